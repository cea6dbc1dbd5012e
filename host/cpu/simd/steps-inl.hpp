// The kernels of the prefilter for steps, which scan/step_prefilter.hpp explains. Included once for
// each instruction set.
#if defined(ENS_CPU_STEPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_STEPS_INL
#undef ENS_CPU_STEPS_INL
#else
#define ENS_CPU_STEPS_INL
#endif

#include <cstring>

#include "cpu/simd/bytes-inl.hpp"
#include "cpu/simd/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

/// Returns (number % modulus) / modulus for each of `numbers`, in units of 2^-32, and too large by
/// at most kFractionError. `reciprocal` is 2^64 / modulus. Multiplying by 1 / modulus leaves the
/// remainder in the fractional part, with no division:
///
///   20 * (1 / 6) = 3.333...    and 0.333... is 2 / 6
///
/// See Lemire, Kaser and Kurz, "Faster Remainder by Direct Computation", 2019. The product with the
/// low word of `reciprocal` is approximated from the top 16 bits of both factors.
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

// Has a loop for each kind of draw, so that no loop branches on the kind.
inline void draw_signatures(const std::uint32_t* words, std::size_t count, std::size_t stride,
                            const Draw& given, std::uint8_t* signatures) {
  using G = Mt19937;
  const Draw draw = given;  // A copy, since stores of bytes could alias `given`.
  const std::uint32_t* const high = words + draw.high_index() * stride;
  const std::uint32_t* const low = words + draw.low_index() * stride;
  const auto value = [&](std::size_t at)
                         HWY_ATTR { return temper<G>(hn::LoadU(Tag<G>(), high + at)); };
  const std::uint64_t reciprocal = draw.modulus == 0 ? 0 : UINT64_MAX / draw.modulus;
  if (draw.is_polar) {
    const auto square = [](Words<G> coordinate) HWY_ATTR {
      const auto centred = hn::Sub(hn::ShiftRight<16>(coordinate), splat<G>(32768));
      return hn::Mul(centred, centred);
    };
    return store_each_byte(count, signatures, [&](std::size_t at) HWY_ATTR {
      // This is polar_signature().
      const auto squares =
          hn::Add(square(value(at)), square(temper<G>(hn::LoadU(Tag<G>(), low + at))));
      const auto steps = hn::ShiftRight<22>(hn::Add(squares, splat<G>(1 << 21)));
      return hn::Sub(hn::Min(hn::Max(steps, splat<G>(2)), splat<G>(257)), splat<G>(2));
    });
  }
  if (draw.modulus != 0 && draw.low_bits > 0) {
    // A remainder of two values. The high one has the weight 2^32, so it is multiplied by the
    // fractional part of 2^32 / modulus.
    __extension__ const auto high_reciprocal =
        static_cast<std::uint64_t>((static_cast<unsigned __int128>(1) << 96) / draw.modulus);
    return store_each_byte(count, signatures, [&](std::size_t at) HWY_ATTR {
      const auto top = hn::ShiftRightSame(value(at), static_cast<int>(draw.shift));
      return hn::ShiftRight<24>(
          hn::Add(fraction_of(top, high_reciprocal),
                  fraction_of(temper<G>(hn::LoadU(Tag<G>(), low + at)), reciprocal)));
    });
  }
  if (draw.modulus != 0) {
    // A remainder of one value.
    const auto limit = static_cast<std::uint32_t>(std::min(draw.limit, draw.largest()));
    return store_each_byte(count, signatures, [&](std::size_t at) HWY_ATTR {
      const auto number = hn::ShiftRightSame(value(at), static_cast<int>(draw.shift));
      return hn::IfThenElse(hn::Gt(number, splat<G>(limit)), splat<G>(0xFF),
                            hn::ShiftRight<24>(fraction_of(number, reciprocal)));
    });
  }
  if (draw.min_product > 0) {
    // A draw that is rejected by the low half of a product.
    return store_each_byte(count, signatures, [&](std::size_t at) HWY_ATTR {
      const auto number = value(at);
      const auto product = hn::Mul(number, splat<G>(draw.factor));
      return hn::IfThenElse(hn::Lt(product, splat<G>(draw.min_product)), splat<G>(0xFF),
                            hn::ShiftRight<24>(number));
    });
  }
  // For all other draws the signature is the top of the number. One shift takes its top bit up to
  // bit 31, and another brings the top byte down. Tempering's last step is left out if it changes
  // none of the number's bits in that byte.
  const int high_bits = std::popcount(draw.mask);
  const auto up = splat<G>((32 - draw.shift - high_bits) % 32);
  if (draw.low_bits == 0 && draw.shift + std::max(high_bits - 8, 0) >= 32 - G::l) {
    return store_each_byte(count, signatures, [&](std::size_t at) HWY_ATTR {
      return hn::ShiftRight<24>(hn::Shl(temper_top<G>(hn::LoadU(Tag<G>(), high + at)), up));
    });
  }
  const auto top = [&](std::size_t at) HWY_ATTR { return hn::Shl(value(at), up); };
  if (high_bits >= 8 || draw.low_bits == 0)
    return store_each_byte(count, signatures,
                           [&](std::size_t at) HWY_ATTR { return hn::ShiftRight<24>(top(at)); });
  // The high value gives fewer than 8 bits, so the top of the low value fills up the byte.
  const auto down = splat<G>(high_bits);
  const auto high_mask = splat<G>(~(UINT32_MAX >> high_bits));
  store_each_byte(count, signatures, [&](std::size_t at) HWY_ATTR {
    const auto rest = hn::Shr(temper_top<G>(hn::LoadU(Tag<G>(), low + at)), down);
    return hn::ShiftRight<24>(xor_and(rest, top(at), high_mask));
  });
}

// Does Swap::apply() in every lane. Rejections put the lanes at different slots, so each lane
// gathers its own draw.
inline std::size_t prefilter_by_swaps(const std::uint32_t* words, std::size_t count,
                                      std::size_t stride, std::size_t span,
                                      const SwapPrefilter& swaps, std::uint32_t* passed) {
  using G = Mt19937;
  const Tag<G> d;
  const hn::RebindToSigned<Tag<G>> indices;
  std::size_t kept = 0;
  for (std::size_t first = 0; first < count; first += kLanes<G>) {
    auto slot = splat<G>(swaps.first_slot);
    auto slots = splat<G>(swaps.start);
    auto has_failed = hn::FirstN(d, 0);
    const auto bytes_equal_to = [&](Words<G> byte) HWY_ATTR {
      const auto differences = hn::Xor(slots, hn::Mul(byte, splat<G>(kEachByte)));
      return hn::AndNot(hn::Add(differences, splat<G>(0x7F * kEachByte)),
                        splat<G>(0x80 * kEachByte));
    };
    for (std::size_t at = 0; at < span; ++at) {
      const auto is_open = hn::AndNot(has_failed, hn::Ne(slot, splat<G>(swaps.end_slot)));
      if (hn::AllFalse(d, is_open)) break;
      const auto draw = hn::GatherIndex(d, swaps.draws.data(), hn::BitCast(indices, slot));
      const auto value = temper<G>(hn::LoadU(d, words + first + at * stride));
      const auto drawn =
          hn::And(hn::Shr(value, hn::ShiftRight<8>(draw)), hn::And(draw, splat<G>(0xFF)));
      const auto is_accepted = hn::AndNot(hn::Gt(drawn, slot), is_open);
      has_failed =
          hn::Or(has_failed, hn::And(is_accepted, hn::Ne(bytes_equal_to(drawn), hn::Zero(d))));
      const auto change = hn::Mul(hn::ShiftRight<7>(bytes_equal_to(slot)), hn::Xor(slot, drawn));
      slots = hn::Xor(slots, hn::IfThenElseZero(is_accepted, change));
      slot = hn::Add(slot, hn::VecFromMask(d, is_accepted));
    }
    for (std::uint64_t lanes = mask_to_bits(d, hn::Not(has_failed)); lanes != 0;
         lanes &= lanes - 1) {
      const std::size_t index = first + std::countr_zero(lanes);
      if (index < count) passed[kept++] = static_cast<std::uint32_t>(index);
    }
  }
  return kept;
}

inline void mark_in_range(const std::uint8_t* signatures, std::size_t words, ByteRange range,
                          std::uint64_t* marks) {
  if (range.extent == 255) {
    std::fill_n(marks, words, UINT64_MAX);
    return;
  }
  // Most instruction sets compare only signed bytes, so the range is biased to start at -128.
  const hn::RebindToSigned<ByteTag> d;
  const Bytes bias = hn::Set(ByteTag(), static_cast<std::uint8_t>(128 - range.low));
  const auto end = hn::Set(d, static_cast<std::int8_t>(range.extent - 127));
  constexpr std::size_t kSignaturesPerStore = std::max<std::size_t>(kByteLanes, 8);
  auto* out = reinterpret_cast<std::uint8_t*>(marks);
  for (const std::uint8_t* const last = signatures + 64 * words; signatures != last;) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kBitmapWordMultiple;
         ++i, signatures += kSignaturesPerStore, out += kSignaturesPerStore / 8) {
      std::uint64_t bits = 0;
      for (std::size_t k = 0; k < kSignaturesPerStore; k += kByteLanes) {
        const Bytes biased = hn::Add(hn::LoadU(ByteTag(), signatures + k), bias);
        bits |= mask_to_bits(d, hn::Lt(hn::BitCast(d, biased), end)) << k;
      }
      std::memcpy(out, &bits, kSignaturesPerStore / 8);
    }
  }
}

inline void propagate_back(const std::uint64_t* base, const std::uint64_t* gate,
                           const std::uint64_t* source, std::size_t distance, std::size_t words,
                           std::uint64_t* out) {
  const hn::ScalableTag<std::uint64_t> d;
  source += distance / 64;
  const auto store_each = [&](const auto& source_at) HWY_ATTR {
    for (std::size_t first = 0; first < words; first += kBitmapWordMultiple) {
#pragma GCC unroll 4
      for (std::size_t k = 0, i = first; k < kBitmapWordMultiple;
           k += hn::MaxLanes(d), i += hn::MaxLanes(d))
        hn::StoreU(hn::Or(hn::LoadU(d, base + i), hn::And(hn::LoadU(d, gate + i), source_at(i))), d,
                   out + i);
    }
  };
  if (distance % 64 == 0)
    return store_each([&](std::size_t i) HWY_ATTR { return hn::LoadU(d, source + i); });
  const auto down = hn::Set(d, distance % 64);
  const auto up = hn::Set(d, 64 - distance % 64);
  store_each([&](std::size_t i) HWY_ATTR {
    return hn::Or(hn::Shr(hn::LoadU(d, source + i), down),
                  hn::Shl(hn::LoadU(d, source + i + 1), up));
  });
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
