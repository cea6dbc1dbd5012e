// The loops for calls that may reject a value. Included once for each instruction set.
#if defined(ENS_CPU_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_DRAWS_INL
#undef ENS_CPU_DRAWS_INL
#else
#define ENS_CPU_DRAWS_INL
#endif

#include "base/number.hpp"
#include "cpu/simd/transposing-inl.hpp"
#include "field/vector_ops.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

/// In 2^32, the fraction of number / modulus, and up to DrawScreen::kFractionError more. It is the
/// middle word of number * (2^64 / modulus), to which the low halves of the low words add little.
HWY_INLINE Words<Mt19937> fraction_of(Words<Mt19937> numbers, std::uint64_t reciprocal) {
  using G = Mt19937;
  const auto low = static_cast<std::uint32_t>(reciprocal);
#if HWY_TARGET == HWY_SCALAR
  const auto carried = hn::Mul(hn::ShiftRight<16>(numbers), splat<G>(low >> 16));
#else
  const hn::Repartition<std::uint16_t, Tag<G>> halves;
  const auto carried = hn::BitCast(
      Tag<G>(),
      hn::MulHigh(hn::BitCast(halves, numbers), hn::BitCast(halves, splat<G>(low & 0xFFFF0000))));
#endif
  return hn::Add(hn::Mul(numbers, splat<G>(static_cast<std::uint32_t>(reciprocal >> 32))),
                 hn::Add(carried, splat<G>(DrawScreen::kFractionError)));
}

inline void draw_symbols(const std::uint32_t* words, std::size_t count, std::size_t stride,
                         const Draw& given, std::uint8_t* symbols) {
  using G = Mt19937;
  const Draw draw = given;
  const auto value = [&](std::size_t at)
                         HWY_ATTR { return temper<G>(hn::LoadU(Tag<G>(), words + at)); };
  if (draw.modulus != 0) {
    const std::uint64_t reciprocal = UINT64_MAX / draw.modulus;
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto number = value(at);
      return hn::IfThenElse(hn::Gt(number, splat<G>(static_cast<std::uint32_t>(draw.limit))),
                            splat<G>(0xFF), hn::ShiftRight<24>(fraction_of(number, reciprocal)));
    });
  }
  const int bits = std::popcount(draw.mask);
  const std::size_t high = draw.high_at() * stride;
  const auto shift = static_cast<int>(draw.shift) + bits - 8;
  if (bits >= 8) {
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      return hn::And(hn::ShiftRightSame(value(at + high), shift), splat<G>(0xFF));
    });
  }
  const std::size_t low = draw.low_at() * stride;
  const auto join = [&](const auto& top_of) HWY_ATTR {
    store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto top = hn::And(top_of(value(at + high)), splat<G>(draw.mask << (8 - bits)));
      const auto rest = temper_top<G>(hn::LoadU(Tag<G>(), words + at + low));
      return hn::Or(top, hn::ShiftRightSame(rest, 24 + bits));
    });
  };
  if (shift < 0) return join([&](Words<G> top) HWY_ATTR { return hn::ShiftLeftSame(top, -shift); });
  join([&](Words<G> top) HWY_ATTR { return hn::ShiftRightSame(top, shift); });
}

HWY_INLINE Bytes look_up(const std::array<std::uint8_t, 16>& table, Bytes nibbles) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(ByteTag(), table[hn::GetLane(nibbles)]);
#else
  return hn::TableLookupBytes(hn::LoadDup128(ByteTag(), table.data()), nibbles);
#endif
}

HWY_INLINE Bytes failing_tests(const DrawScreen::Failing& failing, Bytes symbols) {
  return either(look_up(failing.by_low, hn::And(symbols, hn::Set(ByteTag(), 15))),
                look_up(failing.by_high, hn::ShiftRight<4>(symbols)));
}

HWY_INLINE hn::Mask<ByteTag> is_doubtful(const DrawScreen& screen, Bytes symbols) {
  const ByteTag d;
  return hn::Gt(hn::And(symbols, hn::Set(d, screen.mask)), hn::Set(d, screen.last_sure));
}

/// One step back in time. A test's bit says that the tests from it on fail from a draw on: this
/// draw is `failing` it or the `later` tests fail from the next, and unless this draw is `sure` to
/// be accepted, `these` also fail from the next. Beyond what is read nothing fails.
HWY_INLINE Bytes fails_from(Bytes failing, Bytes sure, Bytes these, Bytes later) {
  return both(either(later, failing), either(these, sure));
}

HWY_INLINE hn::Mask<ByteTag> has_top_bit(Bytes bytes) {
  const hn::RebindToSigned<ByteTag> d;
  return hn::RebindMask(ByteTag(), hn::Lt(hn::BitCast(d, bytes), hn::Zero(d)));
}

/// For one stream. Each lane follows one position's draws, and the first eight tests.
inline std::size_t follow_each_position(const std::uint8_t* symbols, std::size_t count,
                                        std::size_t stride, std::size_t draws,
                                        const DrawScreen& given, std::uint8_t* room,
                                        std::uint32_t* passed) {
  const ByteTag d;
  const DrawScreen screen = given;
  const std::size_t size = count + (draws - 1) * stride;
  std::uint8_t* const sure = room;
  std::uint8_t* const failing = room + (size + kSlack) / 64 * 64;
  for (std::size_t at = 0; at < size; at += kByteLanes) {
    const Bytes symbol = hn::LoadU(d, symbols + at);
    hn::Store(hn::IfThenZeroElse(is_doubtful(screen, symbol), hn::Set(d, 0xFF)), d, sure + at);
    hn::Store(failing_tests(screen.failing[0], symbol), d, failing + at);
  }
  constexpr std::size_t kVectors = 4;
  std::size_t found = 0;
  for (std::size_t at = 0; at < count; at += kVectors * kByteLanes) {
    std::array<Bytes, kVectors> fails;
    for (Bytes& bits : fails) bits = hn::Zero(d);
    for (std::size_t i = at + draws * stride; i > at;) {
      i -= stride;
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kVectors; ++k) {
        fails[k] = fails_from(hn::LoadU(d, failing + i + k * kByteLanes),
                              hn::LoadU(d, sure + i + k * kByteLanes), fails[k],
                              hn::Add(fails[k], fails[k]));
      }
    }
    if (hn::AllTrue(d, has_top_bit(both(both(fails[0], fails[1]), both(fails[2], fails[3])))))
      continue;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kVectors; ++k)
      collect(bits_of(d, hn::Not(has_top_bit(fails[k]))), at + k * kByteLanes, count, passed,
              found);
  }
  return found;
}

/// For streams side by side, kPiece at a time. Each lane follows one stream, for all its positions
/// at once; so that vectors are full, a stream is cut into stretches.
template <std::size_t kPiece, bool kHasMoreTests>
HWY_NOINLINE std::size_t follow_each_stream(const std::uint8_t* symbols, std::size_t count,
                                            std::size_t stride, std::size_t draws,
                                            const DrawScreen& given, std::uint32_t* passed) {
  constexpr std::size_t kStretches = kByteLanes / kPiece;
  const ByteTag d;
  const DrawScreen screen = given;
  std::size_t found = 0;
  for (std::size_t column = 0; column < std::min(stride, count); column += kPiece) {
    const std::size_t rows = divide_up(count - column, stride);
    const std::size_t pitch = rows / kStretches * stride;
    // The last stretch is the longest, and the others run on into the next.
    const std::size_t end = column + rows * stride - (kStretches - 1) * pitch;
    Bytes fails = hn::Zero(d);
    Bytes later_fails = hn::Zero(d);
    for (std::size_t at = end + (draws - 1) * stride; at > column;) {
      at -= stride;
      const Bytes symbol = load_pieces<kPiece>(d, symbols + at, pitch);
      const Bytes sure = hn::VecFromMask(d, hn::Not(is_doubtful(screen, symbol)));
      Bytes next = hn::Add(fails, fails);
      if constexpr (kHasMoreTests) {
        next = hn::Sub(next, hn::VecFromMask(d, has_top_bit(later_fails)));
        later_fails = fails_from(failing_tests(screen.failing[1], symbol), sure, later_fails,
                                 hn::Add(later_fails, later_fails));
      }
      fails = fails_from(failing_tests(screen.failing[0], symbol), sure, fails, next);
      if (HWY_LIKELY(hn::AllTrue(d, has_top_bit(fails))) || at >= end) continue;
      for (std::uint64_t lanes = bits_of(d, hn::Not(has_top_bit(fails))); lanes != 0;
           lanes &= lanes - 1) {
        const std::size_t lane = std::countr_zero(lanes);
        if (at < pitch || lane / kPiece == kStretches - 1)
          passed[found++] = static_cast<std::uint32_t>(at + lane / kPiece * pitch + lane % kPiece);
      }
    }
  }
  return found;
}

inline std::size_t follow_draws(const std::uint8_t* symbols, std::size_t count, std::size_t stride,
                                std::size_t draws, const DrawScreen& screen, std::uint8_t* room,
                                std::uint32_t* passed) {
  constexpr std::size_t kSeeds = kLanes<Mt19937>;
  const auto come_in = [&](std::size_t piece) { return stride % piece == 0 && count % piece == 0; };
  if (!come_in(kSeeds))
    return follow_each_position(symbols, count, stride, draws, screen, room, passed);
  static constexpr std::array kForms{
      follow_each_stream<kSeeds, false>, follow_each_stream<kSeeds, true>,
      follow_each_stream<kByteLanes, false>, follow_each_stream<kByteLanes, true>};
  return kForms[(come_in(kByteLanes) ? 2 : 0) + (screen.tests > 8 ? 1 : 0)](symbols, count, stride,
                                                                            draws, screen, passed);
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
