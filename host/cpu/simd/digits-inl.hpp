// A DigitScreen on planes. Included once for each instruction set.
//
// It goes from the last test to the first, and backwards in time. The tests from one on fail at a
// position if its digit is wrong or the later tests fail at the next draw, unless this draw may be
// rejected and these tests do not fail at the next. Times are dealt to eight vectors, so that the
// next draw is nearly always in the same lane of another. Past the last lane nothing fails.
#if defined(ENS_CPU_DIGITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_DIGITS_INL
#undef ENS_CPU_DIGITS_INL
#else
#define ENS_CPU_DIGITS_INL
#endif

#include "cpu/simd/transposing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

using Dealt = std::array<Bytes, 8>;

/// Which run of eight times a lane has, when eight vectors of times have been dealt.
constexpr std::size_t run_of(std::size_t lane) {
  return lane % 16 / 2 * (kByteLanes / 8) + lane / 16 * 2 + lane % 2;
}

/// Each lane takes the byte of the lane with the next run, and the last takes zero.
HWY_INLINE Bytes from_next_run([[maybe_unused]] Bytes bytes) {
  const ByteTag d;
#if HWY_TARGET == HWY_SCALAR
  return hn::Zero(d);
#else
  if constexpr (kByteLanes == 16) return hn::ShiftRightBytes<1>(d, bytes);
  // An odd lane's is in an even lane of the next block, or after the last block, of the first.
  struct Moves {
    alignas(64) std::array<std::int32_t, kLanes<Mt19937>> blocks;
    alignas(64) std::array<std::uint8_t, kByteLanes> in_block;
  };
  static constexpr Moves kMoves = [] {
    Moves moves{};
    for (std::size_t i = 0; i < kByteLanes; ++i) {
      moves.blocks[i / 4] = static_cast<std::int32_t>((i + 16) % kByteLanes / 4);
      moves.in_block[i] = i + 16 < kByteLanes ? i % 16 ^ 1 : i % 16 + 1;
    }
    moves.in_block.back() = 0x80;
    return moves;
  }();
  const Tag<Mt19937> wide;
  const auto next_blocks = hn::TableLookupLanes(hn::BitCast(wide, bytes),
                                                hn::SetTableIndices(wide, kMoves.blocks.data()));
  const Bytes mixed =
      blend(hn::BitCast(d, hn::Set(wide, 0x00FF00FF)), hn::BitCast(d, next_blocks), bytes);
  return hn::TableLookupBytesOr0(mixed, hn::Load(d, kMoves.in_block.data()));
#endif
}

/// The digits of 8 * kByteLanes times.
struct DealtDigits {
  HWY_INLINE DealtDigits(const Planes& planes, std::size_t time, const DigitScreen& screen) {
    const ByteTag d;
    Dealt doubtful;  // by the bits so far
    for (Bytes& bits : doubtful) bits = hn::Zero(d);
    const auto read = [&](unsigned b, Dealt& set) HWY_ATTR {
      const std::uint8_t* const plane = &planes.bits[(screen.lowest + b) % 8][time];
#pragma GCC unroll 8
      for (std::size_t r = 0; r < 8; ++r) set[r] = hn::Load(d, plane + r * kByteLanes);
      deal(set);
      if ((screen.last_sure >> b & 1) != 0) {
#pragma GCC unroll 8
        for (std::size_t r = 0; r < 8; ++r) doubtful[r] = both(doubtful[r], set[r]);
      } else {
#pragma GCC unroll 8
        for (std::size_t r = 0; r < 8; ++r) doubtful[r] = either(doubtful[r], set[r]);
      }
    };
#pragma GCC unroll 1
    for (unsigned pair = 0; 2 * pair < screen.bits; ++pair) {
      Dealt low;
      read(2 * pair, low);
      auto& others = other_than[pair];
      if (2 * pair + 1 == screen.bits) {
#pragma GCC unroll 8
        for (std::size_t r = 0; r < 8; ++r) others[0][r] = low[r], others[1][r] = hn::Not(low[r]);
        break;
      }
      Dealt high;
      read(2 * pair + 1, high);
#pragma GCC unroll 8
      for (std::size_t r = 0; r < 8; ++r) {
        others[0][r] = either(high[r], low[r]);
        others[3][r] = hn::Not(both(high[r], low[r]));
        others[1][r] = hn::Xor(others[3][r], low[r]);
        others[2][r] = hn::Xor(others[3][r], high[r]);
      }
    }
    if (screen.doubt_bits != 0) {
#pragma GCC unroll 8
      for (std::size_t r = 0; r < 8; ++r) {
        const auto top = [&](unsigned b) HWY_ATTR {
          return hn::Load(d, &planes.bits[7 - b][time + r * kByteLanes]);
        };
        doubtful[r] = both(both(top(0), top(1)), both(top(2), top(3)));
      }
      deal(doubtful);
    }
#pragma GCC unroll 8
    for (std::size_t r = 0; r < 8; ++r) sure[r] = hn::Not(doubtful[r]);
  }

  std::array<std::array<Dealt, 4>, 4> other_than;  ///< where a pair of bits is not 0, 1, 2 and 3
  Dealt sure;                                      ///< where the draw is sure to be accepted
};

/// Where the tests fail, for draws of kValues.
template <std::size_t kValues>
HWY_INLINE void fail_digits(const DealtDigits& digits, const DigitScreen& screen,
                            std::array<Bytes, 8 + kValues>& fails) {
  const ByteTag d;
  for (Bytes& bits : fails) bits = hn::Zero(d);
  for (auto digit = screen.digits.rbegin(); digit != screen.digits.rend(); ++digit) {
    Dealt here;
#pragma GCC unroll 8
    for (std::size_t r = 0; r < 8; ++r) here[r] = fails[r + kValues];
    if (HWY_LIKELY(digit->has_value())) {
#pragma GCC unroll 1
      for (unsigned pair = 0; 2 * pair < screen.bits; ++pair) {
        const Dealt& wrong = digits.other_than[pair][**digit >> 2 * pair & 3];
#pragma GCC unroll 8
        for (std::size_t r = 0; r < 8; ++r) here[r] = either(here[r], wrong[r]);
      }
    }
    // What a run decides by itself, or with the next, is handed to the run before.
#pragma GCC unroll 2
    for (std::size_t first = 0; first < kValues; ++first) {
      Bytes own = hn::Zero(d);
      Bytes all = hn::Set(d, 0xFF);
#pragma GCC unroll 8
      for (std::size_t r = first + 8; r >= first + kValues; r -= kValues) {
        own = both(here[r - kValues], either(digits.sure[r - kValues], own));
        all = both(all, here[r - kValues]);
      }
      fails[8 + first] = from_next_run(either(own, both(all, from_next_run(own))));
    }
#pragma GCC unroll 8
    for (std::size_t r = 8; r > 0; --r)
      fails[r - 1] = both(here[r - 1], either(digits.sure[r - 1], fails[r - 1 + kValues]));
  }
}

template <std::size_t kValues>
HWY_NOINLINE std::size_t follow_digits_of(const Planes& planes, const DigitScreen& screen,
                                          std::uint32_t* passed) {
  // The last of the eight vectors only looks ahead.
  constexpr std::size_t kTimes = kByteLanes == 1 ? 8 : 7 * kByteLanes;
  constexpr std::uint64_t kOwnLanes = 0x3FFF3FFF3FFF3FFF;
  static_assert(Planes::kChunk % kTimes == 0 && DigitScreen::kLag == 64);
  const ByteTag d;
  std::size_t found = 0;
  for (std::size_t time = 0; time < Planes::kChunk; time += kTimes) {
    std::array<Bytes, 8 + kValues> fails;  // the last few are the first, a run on
    fail_digits<kValues>(DealtDigits(planes, time, screen), screen, fails);
    Bytes all = fails[0];
#pragma GCC unroll 8
    for (std::size_t r = 1; r < 8; ++r) all = both(all, fails[r]);
    std::uint64_t lanes = bits_of(d, hn::Ne(all, hn::Set(d, 0xFF))) & kOwnLanes;
    if (HWY_LIKELY(lanes == 0)) continue;
    alignas(64) std::array<std::array<std::uint8_t, kByteLanes>, 8> bytes;
#pragma GCC unroll 8
    for (std::size_t r = 0; r < 8; ++r) hn::Store(fails[r], d, bytes[r].data());
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      std::uint64_t places = 0;
      for (std::size_t r = 0; r < 8; ++r) places |= std::uint64_t{bytes[r][lane]} << 8 * r;
      collect(~places, 8 * (time + 8 * run_of(lane)), SIZE_MAX, passed, found);
    }
  }
  return found;
}

inline std::size_t follow_digits(const Planes& planes, const DigitScreen& screen,
                                 std::uint32_t* passed) {
  return screen.values == 1 ? follow_digits_of<1>(planes, screen, passed)
                            : follow_digits_of<2>(planes, screen, passed);
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
