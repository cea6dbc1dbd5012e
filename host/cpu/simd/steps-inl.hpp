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
  const std::uint64_t reciprocal = draw.modulus == 0 ? 0 : UINT64_MAX / draw.modulus;
  if (draw.modulus != 0 && draw.low_bits > 0) {
    // The high value counts 2^32 times, and only what is after the point of 2^32 / modulus matters.
    __extension__ const auto for_high =
        static_cast<std::uint64_t>((static_cast<unsigned __int128>(1) << 96) / draw.modulus);
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto top = hn::ShiftRightSame(value(at), static_cast<int>(draw.shift));
      return hn::ShiftRight<24>(
          hn::Add(fraction_of(top, for_high),
                  fraction_of(temper<G>(hn::LoadU(Tag<G>(), low + at)), reciprocal)));
    });
  }
  if (draw.modulus != 0) {
    const auto limit = static_cast<std::uint32_t>(std::min(draw.limit, draw.largest()));
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto number = hn::ShiftRightSame(value(at), static_cast<int>(draw.shift));
      return hn::IfThenElse(hn::Gt(number, splat<G>(limit)), splat<G>(0xFF),
                            hn::ShiftRight<24>(fraction_of(number, reciprocal)));
    });
  }
  if (draw.least_product > 0) {
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      const auto number = value(at);
      const auto product = hn::Mul(number, splat<G>(draw.factor));
      return hn::IfThenElse(hn::Lt(product, splat<G>(draw.least_product)), splat<G>(0xFF),
                            hn::ShiftRight<24>(number));
    });
  }
  // One shift takes the number's top bit up to bit 31, and another brings the top byte down.
  // Tempering's last step can be left out if it changes no bit of that byte.
  const int high_bits = std::popcount(draw.mask);
  const auto up = splat<G>((32 - draw.shift - high_bits) % 32);
  if (draw.low_bits == 0 && draw.shift + std::max(high_bits - 8, 0) >= 32 - G::l) {
    return store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
      return hn::ShiftRight<24>(hn::Shl(temper_top<G>(hn::LoadU(Tag<G>(), high + at)), up));
    });
  }
  const auto top_byte = [&](std::size_t at)
                            HWY_ATTR { return hn::ShiftRight<24>(hn::Shl(value(at), up)); };
  if (high_bits >= 8 || draw.low_bits == 0) return store_each_byte(count, symbols, top_byte);
  store_each_byte(count, symbols, [&](std::size_t at) HWY_ATTR {
    const auto rest =
        hn::ShiftRightSame(temper_top<G>(hn::LoadU(Tag<G>(), low + at)), 24 + high_bits);
    return hn::Or(hn::And(top_byte(at), splat<G>(0xFF00 >> high_bits & 0xFF)), rest);
  });
}

/// Returns a bit for each of 64 symbols whose vector `is_wanted`.
template <class Test>
HWY_INLINE std::uint64_t bits_where(const std::uint8_t* symbols, const Test& is_wanted) {
  std::uint64_t bits = 0;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < 64; k += kByteLanes)
    bits |= bits_of(ByteTag(), is_wanted(hn::LoadU(ByteTag(), symbols + k))) << k;
  return bits;
}

inline void mark_draws(const std::uint8_t* symbols, std::size_t words, const StepSymbols& step,
                       std::uint64_t* right, std::uint64_t* rejected) {
  const ByteTag d;
  const Bytes low = hn::Set(d, step.right.low);
  const Bytes extent = hn::Set(d, step.right.extent);
  // The symbols that may be rejected are the highest ones. If there are none, this is 255.
  const Bytes last_accepted =
      hn::Set(d, static_cast<std::uint8_t>(step.rejected.value_or(ByteRange{}).low - 1));
#pragma GCC unroll 2
  for (std::size_t word = 0; word < words; ++word) {
    const std::uint64_t are_wrong = bits_where(symbols + 64 * word, [&](Bytes bytes) HWY_ATTR {
      return hn::Gt(hn::Sub(bytes, low), extent);
    });
    rejected[word] = bits_where(symbols + 64 * word,
                                [&](Bytes bytes) HWY_ATTR { return hn::Gt(bytes, last_accepted); });
    right[word] = ~are_wrong;
  }
  if (step.rejected && step.rejected->low == 0) std::fill_n(rejected, words, UINT64_MAX);
}

inline void screen_by_step(const std::uint64_t* right, std::uint64_t* rejected, std::size_t words,
                           std::size_t distance, std::size_t longest_run, std::uint64_t* alive) {
  const hn::ScalableTag<std::uint64_t> d;
  constexpr std::size_t kAtOnce = hn::MaxLanes(d);
  for (std::size_t i = 0; i < words; i += kAtOnce)
    hn::StoreU(hn::And(hn::LoadU(d, alive + i), hn::LoadU(d, right + i)), d, alive + i);
  // A rejected draw fares as the next one does. Each turn reaches across twice as many rejections
  // in a row as the last, and leaves in `rejected` the draws that start a longer run.
  for (std::size_t reach = distance; reach < longest_run * distance && reach < 64 * words;
       reach *= 2) {
    const auto down = hn::Set(d, reach % 64);
    const auto up = hn::Set(d, 63 - reach % 64);
    const auto later = [&](const std::uint64_t* here) HWY_ATTR {
      const auto low = hn::LoadU(d, here + reach / 64);
      if (reach % 64 == 0) return low;
      return hn::Or(hn::Shr(low, down),
                    hn::Shl(hn::ShiftLeft<1>(hn::LoadU(d, here + reach / 64 + 1)), up));
    };
    for (std::size_t i = 0; i < words; i += kAtOnce) {
      const auto runs = hn::LoadU(d, rejected + i);
      hn::StoreU(hn::Or(hn::LoadU(d, alive + i), hn::And(runs, later(alive + i))), d, alive + i);
      hn::StoreU(hn::And(runs, later(rejected + i)), d, rejected + i);
    }
  }
  for (std::size_t i = 0; i < words; i += kAtOnce)
    hn::StoreU(hn::Or(hn::LoadU(d, alive + i), hn::LoadU(d, rejected + i)), d, alive + i);
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
