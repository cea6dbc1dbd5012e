// The loops of the screen for steps. Included once for each instruction set.
#if defined(ENS_CPU_STEPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_STEPS_INL
#undef ENS_CPU_STEPS_INL
#else
#define ENS_CPU_STEPS_INL
#endif

#include "cpu/simd/bytes-inl.hpp"
#include "cpu/simd/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

/// Returns (number % modulus) / modulus in units of 2^-32, or up to kFractionError more.
/// Multiplying by 1 / modulus leaves the remainder after the point, with no division:
///   20 * (1 / 6) = 3.333...    and 0.333... is 2 / 6
/// The `reciprocal` is 2^64 / modulus. The low halves of the two low words add little, and are left
/// out.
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
                 hn::Add(carried, splat<G>(kFractionError)));
}

inline void draw_symbols(const std::uint32_t* words, std::size_t count, std::size_t stride,
                         const Draw& given, std::uint8_t* symbols) {
  using G = Mt19937;
  const Draw draw = given;  // Stores of bytes could alias the original.
  const std::uint32_t* const high = words + draw.high_at() * stride;
  const std::uint32_t* const low = words + draw.low_at() * stride;
  const auto value = [&](std::size_t at)
                         HWY_ATTR { return temper<G>(hn::LoadU(Tag<G>(), high + at)); };
  if (draw.modulus != 0) {
    const std::uint64_t reciprocal = UINT64_MAX / draw.modulus;
    const auto limit = static_cast<std::uint32_t>(std::min(draw.limit, draw.largest()));
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto number = hn::ShiftRightSame(value(at), static_cast<int>(draw.shift));
      return hn::IfThenElse(hn::Gt(number, splat<G>(limit)), splat<G>(0xFF),
                            hn::ShiftRight<24>(fraction_of(number, reciprocal)));
    });
  }
  // One shift takes the number's top bit up to bit 31, and another brings the top byte down.
  const int high_bits = std::popcount(draw.mask);
  const int up = (32 - static_cast<int>(draw.shift) - high_bits) % 32;
  const auto top_byte = [&](std::size_t at) HWY_ATTR {
    return hn::ShiftRight<24>(hn::ShiftLeftSame(value(at), up));
  };
  if (high_bits >= 8 || draw.low_bits == 0) return store_each_byte(count, symbols, top_byte);
  store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
    const auto rest =
        hn::ShiftRightSame(temper_top<G>(hn::LoadU(Tag<G>(), low + at)), 24 + high_bits);
    return hn::Or(hn::And(top_byte(at), splat<G>(0xFF00 >> high_bits & 0xFF)), rest);
  });
}

/// A bit for each of 64 symbols that is in the range.
HWY_INLINE std::uint64_t in_range(const std::uint8_t* symbols, ByteRange range) {
  const ByteTag d;
  std::uint64_t bits = 0;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < 64; k += kByteLanes) {
    const Bytes above_low = hn::Sub(hn::LoadU(d, symbols + k), hn::Set(d, range.low));
    bits |= zero_lanes(hn::SaturatedSub(above_low, hn::Set(d, range.extent))) << k;
  }
  return bits;
}

inline void screen_by_step(const std::uint8_t* symbols, std::size_t count, const StepSymbols& step,
                           std::size_t distance, std::uint64_t* alive) {
  const ByteRange right_range = step.right;
  const std::span<const ByteRange> rejected_ranges = step.rejected;
  const std::size_t words_on = distance / 64;
  const std::size_t bits_on = distance % 64;
  for (std::size_t word = (count + 63) / 64; word-- > 0;) {
    const std::uint64_t past_the_end = count - 64 * word >= 64 ? 0 : UINT64_MAX << count % 64;
    std::uint64_t passing =
        (in_range(symbols + 64 * word, right_range) & alive[word]) | past_the_end;
    std::uint64_t rejected = 0;
    for (const ByteRange range : rejected_ranges) rejected |= in_range(symbols + 64 * word, range);
    // A rejected draw fares as the next one does. Some of those are in the words that are done.
    const std::uint64_t near = words_on == 0 ? 0 : alive[word + words_on] >> bits_on;
    passing |= rejected & (near | alive[word + words_on + 1] << 1 << (63 - bits_on));
    // The others are in this word. Each turn reaches across twice as many rejections in a row.
    for (std::size_t reach = distance; reach < 64; reach *= 2) {
      passing |= rejected & passing >> reach;
      rejected &= rejected >> reach;
    }
    alive[word] = passing;
  }
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
