// The loops for calls that may reject a value. Included once for each instruction set.
#if defined(ENS_CPU_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_DRAWS_INL
#undef ENS_CPU_DRAWS_INL
#else
#define ENS_CPU_DRAWS_INL
#endif

#include "cpu/matching-inl.hpp"
#include "field/vector_ops.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

HWY_INLINE Words<Mt19937> remainder_of(Words<Mt19937> numbers, std::uint32_t modulus,
                                       std::uint32_t reciprocal) {
  using G = Mt19937;
#if HWY_TARGET == HWY_SCALAR
  const auto quotient =
      splat<G>(static_cast<std::uint32_t>(std::uint64_t{hn::GetLane(numbers)} * reciprocal >> 32));
#else
  const Tag<G> d;
  const auto odd = hn::BitCast(d, hn::ShiftRight<32>(hn::BitCast(Tag<Mt19937x64>(), numbers)));
  const auto quotient =
      hn::OddEven(hn::BitCast(d, hn::MulEven(odd, splat<G>(reciprocal))),
                  hn::BitCast(d, hn::ShiftRight<32>(hn::MulEven(numbers, splat<G>(reciprocal)))));
#endif
  // The quotient is right, or one too small.
  const auto rest = hn::Sub(numbers, hn::Mul(quotient, splat<G>(modulus)));
  return hn::Min(rest, hn::Sub(rest, splat<G>(modulus)));
}

inline void draw_symbols(const std::uint32_t* words, std::size_t count, std::size_t stride,
                         const Draw& given, unsigned lowest, std::uint8_t* symbols) {
  using G = Mt19937;
  const Draw draw = given;
  const auto value = [&](std::size_t at)
                         HWY_ATTR { return temper<G>(hn::LoadU(Tag<G>(), words + at)); };
  if (draw.modulus != 0) {
    const auto reciprocal = static_cast<std::uint32_t>((std::uint64_t{1} << 32) / draw.modulus);
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto number = value(at);
      return hn::IfThenElse(hn::Gt(number, splat<G>(static_cast<std::uint32_t>(draw.limit))),
                            splat<G>(0xFF),
                            hn::ShiftRightSame(remainder_of(number, draw.modulus, reciprocal),
                                               static_cast<int>(lowest)));
    });
  }
  const int bits = std::popcount(draw.mask);
  const std::size_t high = draw.is_high_first ? 0 : (draw.values - 1) * stride;
  const std::size_t low = draw.is_high_first ? stride : high - stride;
  store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
    const auto top = hn::And(hn::ShiftRightSame(value(at + high), static_cast<int>(draw.shift)),
                             splat<G>(draw.mask));
    return bits >= 8 ? hn::ShiftRightSame(top, bits - 8)
                     : hn::Or(hn::ShiftLeftSame(top, 8 - bits),
                              hn::ShiftRightSame(value(at + low), 24 + bits));
  });
}

HWY_INLINE hn::Vec<ByteTag> look_up(const std::array<std::uint8_t, 16>& table,
                                    hn::Vec<ByteTag> nibbles) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(ByteTag(), table[hn::GetLane(nibbles)]);
#else
  return hn::TableLookupBytes(hn::LoadDup128(ByteTag(), table.data()), nibbles);
#endif
}

// Bit j of a position's byte says that it may have passed just j tests. A draw that may be rejected
// keeps it there, and one that may pass moves it up. The top bit always stays.
inline std::size_t follow_draws(const std::uint8_t* symbols, std::size_t count, std::size_t stride,
                                std::size_t draws, const DrawScreen& given, std::uint8_t* room,
                                std::uint32_t* passed) {
  const ByteTag d;
  const DrawScreen screen = given;
  const std::size_t size = count + (draws - 1) * stride;
  std::uint8_t* const staying = room;
  std::uint8_t* const passing = room + (size + kSlack) / 64 * 64;
  for (std::size_t at = 0; at < size; at += kByteLanes) {
    const auto symbol = hn::LoadU(d, symbols + at);
    const auto is_doubtful =
        hn::Gt(hn::And(symbol, hn::Set(d, screen.mask)), hn::Set(d, screen.last_sure));
    hn::Store(hn::IfThenElse(is_doubtful, hn::Set(d, 0xFF), hn::Set(d, 0x80)), d, staying + at);
    hn::Store(hn::And(look_up(screen.by_low, hn::And(symbol, hn::Set(d, 15))),
                      look_up(screen.by_high, hn::ShiftRight<4>(symbol))),
              d, passing + at);
  }
  constexpr std::size_t kVectors = 4;
  std::size_t found = 0;
  for (std::size_t at = 0; at < count; at += kVectors * kByteLanes) {
    std::array<hn::Vec<ByteTag>, kVectors> states;
    for (auto& state : states) state = hn::Set(d, 1);
    for (std::size_t i = at, left = draws; left > 0; i += stride, --left) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kVectors; ++k) {
        const auto moving = hn::And(states[k], hn::LoadU(d, passing + i + k * kByteLanes));
        states[k] = hn::OrAnd(hn::Add(moving, moving), states[k],
                              hn::LoadU(d, staying + i + k * kByteLanes));
      }
    }
    const auto any = hn::Or(hn::Or(states[0], states[1]), hn::Or(states[2], states[3]));
    if (hn::AllTrue(d, hn::Eq(any, hn::Zero(d)))) continue;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kVectors; ++k)
      collect(bits_of(d, hn::Ne(states[k], hn::Zero(d))), at + k * kByteLanes, count, passed,
              found);
  }
  return found;
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
