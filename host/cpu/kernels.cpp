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
  // A few shuffles for all four; TruncateTo takes three for each on this instruction set.
  const __m256i first = _mm256_packus_epi32(v[0].raw, v[1].raw);
  const __m256i second = _mm256_packus_epi32(v[2].raw, v[3].raw);
  if constexpr (G::w == 32) {
    const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out),
                        _mm256_permutevar8x32_epi32(_mm256_packus_epi16(first, second), order));
  } else {
    const __m256i pairs = _mm256_packus_epi16(_mm256_packus_epi32(first, second), first);
    _mm_storeu_si128(
        reinterpret_cast<__m128i*>(out),
        _mm_unpacklo_epi16(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256(pairs, 1)));
  }
#else
  const hn::Rebind<std::uint8_t, Tag<G>> bytes;
  for (std::size_t i = 0; i < 4; ++i)
    hn::StoreU(hn::TruncateTo(bytes, v[i]), bytes, out + i * kLanes<G>);
#endif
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

template <class D>
HWY_INLINE std::uint64_t bits_of(D d, hn::Mask<D> mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

HWY_INLINE std::uint64_t zero_lanes(hn::Vec<ByteTag> v) {
  return bits_of(ByteTag(), hn::Eq(v, hn::Zero(ByteTag())));
}

/// Counts the set bits of `lanes` that stand for indices, from `base`, below `count`. Lists those
/// indices too, after the `found` earlier ones, unless `passed` is null.
HWY_INLINE void collect(std::uint64_t lanes, std::size_t base, std::size_t count,
                        std::uint32_t* passed, std::size_t& found) {
  if (base >= count) return;
  if (count - base < 64) lanes &= (std::uint64_t{1} << (count - base)) - 1;
  if (passed == nullptr) found += hwy::PopCount(lanes);
  for (; passed != nullptr && lanes != 0; lanes &= lanes - 1) {
    passed[found++] = static_cast<std::uint32_t>(base + std::countr_zero(lanes));
  }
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
      collect(zero_lanes(misses[k]), at + k * kByteLanes, count, passed, found);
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

// PrefixView::may_match(), a vector at a time.
std::size_t sift(const std::uint32_t* keys, std::size_t count, unsigned length,
                 const PrefixView& table, std::uint32_t* passed) {
  const Tag<Mt19937> d;
  const hn::RebindToSigned<decltype(d)> indices;
  const auto up = static_cast<int>(32 - 8 * length);
  const auto down = static_cast<int>(table.shift);
  const auto case_mask = hn::Set(d, table.case_mask);
  std::size_t found = 0;
  for (std::size_t at = 0; at < count; at += 64) {
    std::uint64_t lanes = 0;
    for (std::size_t k = 0; k < 64; k += kLanes<Mt19937>) {
      const auto key = hn::ShiftLeftSame(hn::LoadU(d, keys + at + k), up);
      const auto bit = hn::ShiftRightSame(hn::And(key, case_mask), down);
      const auto word =
          hn::GatherIndex(d, table.bitmap, hn::BitCast(indices, hn::ShiftRight<5>(bit)));
      lanes |= bits_of(d, hn::TestBit(hn::Shr(word, hn::And(bit, hn::Set(d, 31))), hn::Set(d, 1)))
               << k;
    }
    collect(lanes, at, count, passed, found);
  }
  return found;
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
  static const Kernels table{hwy::TargetName(HWY_TARGET),
                             generator_kernels<Mt19937>(),
                             generator_kernels<Mt19937x64>(),
                             filter,
                             join,
                             sift};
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
