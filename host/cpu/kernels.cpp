#include "cpu/kernels.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/seeding-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

template <class G, Symbol kSymbol>
HWY_INLINE Words<G> symbol_of(Words<G> word) {
  if constexpr (kSymbol == Symbol::top_byte) {
    return hn::ShiftRight<G::w - 8>(temper_top<G>(word));
  } else {
    return hn::And(temper<G>(word), splat<G>(0xFF));
  }
}

/// Stores the lanes of four vectors, each below 256, as bytes.
template <class G>
HWY_INLINE void store_bytes(const std::array<Words<G>, 4>& v, std::uint8_t* out) {
#if HWY_TARGET == HWY_AVX2
  if constexpr (G::w == 32) {
    // Four shuffles for all; TruncateTo takes three for each vector on this instruction set.
    const __m256i mixed = _mm256_packus_epi16(_mm256_packus_epi32(v[0].raw, v[1].raw),
                                              _mm256_packus_epi32(v[2].raw, v[3].raw));
    _mm256_storeu_si256(
        reinterpret_cast<__m256i*>(out),
        _mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
    return;
  }
#endif
  const hn::Rebind<std::uint8_t, Tag<G>> bytes;
  for (std::size_t i = 0; i < 4; ++i)
    hn::StoreU(hn::TruncateTo(bytes, v[i]), bytes, out + i * kLanes<G>);
}

template <class G, Symbol kSymbol>
void twist_rows(const WordOf<G>* first, std::size_t stride, const WordOf<G>* middle,
                std::size_t count, WordOf<G>* out, std::uint8_t* symbols) {
  const Tag<G> d;
  const WordOf<G>* second = first + stride;
  for (std::size_t at = 0; at < count; at += 4 * kLanes<G>) {
    std::array<Words<G>, 4> made;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) {
      const std::size_t i = at + k * kLanes<G>;
      const auto word =
          twist<G>(hn::LoadU(d, first + i), hn::LoadU(d, second + i), hn::LoadU(d, middle + i));
      hn::StoreU(word, d, out + i);
      made[k] = symbol_of<G, kSymbol>(word);
    }
    store_bytes<G>(made, symbols + at);
  }
}

using ByteTag = hn::ScalableTag<std::uint8_t>;
constexpr std::size_t kByteLanes = hn::MaxLanes(ByteTag());

/// A bit for each lane that is zero.
HWY_INLINE std::uint64_t zero_lanes(hn::Vec<ByteTag> v) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(ByteTag(), hn::Eq(v, hn::Zero(ByteTag())),
                    reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

std::size_t filter(const std::uint8_t* symbols, std::size_t count,
                   std::span<const FilterTest> tests, std::uint32_t* passed) {
  const ByteTag d;
  constexpr std::size_t kVectors = 4;
  std::size_t found = 0;
  for (std::size_t at = 0; at < count; at += kVectors * kByteLanes) {
    std::array<hn::Vec<ByteTag>, kVectors> misses;
    for (auto& miss : misses) miss = hn::Zero(d);
    for (const FilterTest& test : tests) {
      const auto mask = hn::Set(d, test.mask);
      const auto bits = hn::Set(d, test.bits);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kVectors; ++k) {
        const auto symbol = hn::LoadU(d, symbols + at + test.distance + k * kByteLanes);
        misses[k] = hn::Or(misses[k], hn::Xor(hn::And(symbol, mask), bits));
      }
    }
    const auto least = hn::Min(hn::Min(misses[0], misses[1]), hn::Min(misses[2], misses[3]));
    if (HWY_LIKELY(zero_lanes(least) == 0)) continue;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kVectors; ++k) {
      const std::size_t base = at + k * kByteLanes;
      std::uint64_t lanes = base < count ? zero_lanes(misses[k]) : 0;
      if (count - base < kByteLanes) lanes &= (std::uint64_t{1} << (count - base)) - 1;
      if (passed == nullptr) found += hwy::PopCount(lanes);
      for (; passed != nullptr && lanes != 0; lanes &= lanes - 1) {
        passed[found++] =
            static_cast<std::uint32_t>(base) + static_cast<std::uint32_t>(std::countr_zero(lanes));
      }
    }
  }
  return found;
}

void join(const std::uint8_t* symbols, std::size_t count, std::size_t stride, unsigned length,
          unsigned bits, std::uint32_t* keys) {
  const Tag<Mt19937> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  constexpr std::size_t kWidth = kLanes<Mt19937>;
  const auto mask = hn::Set(d, (1U << bits) - 1);
  for (std::size_t at = 0; at < count; at += 4 * kWidth) {
    std::array<Words<Mt19937>, 4> joined;
    for (auto& key : joined) key = hn::Zero(d);
    for (std::size_t row = 0; row < length; ++row) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < 4; ++k) {
        const auto symbol =
            hn::PromoteTo(d, hn::LoadU(bytes, symbols + at + row * stride + k * kWidth));
        joined[k] =
            hn::Or(hn::ShiftLeftSame(joined[k], static_cast<int>(bits)), hn::And(symbol, mask));
      }
    }
    for (std::size_t k = 0; k < 4; ++k) hn::StoreU(joined[k], d, keys + at + k * kWidth);
  }
}

template <class G>
GeneratorKernels<G> generator_kernels() {
  return {kLanes<G>,
          SeedChains<G>::kSeeds,
          seed_rows<G>,
          seed_states<G>,
          {twist_rows<G, Symbol::top_byte>, twist_rows<G, Symbol::low_bits>}};
}

const Kernels* kernels() {
  static const Kernels table{hwy::TargetName(HWY_TARGET), generator_kernels<Mt19937>(),
                             generator_kernels<Mt19937x64>(), filter, join};
  return &table;
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ens {

HWY_EXPORT(kernels);

const Kernels& cpu_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels)(); }

}  // namespace ens
#endif
