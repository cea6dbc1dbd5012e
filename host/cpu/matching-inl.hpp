// The loops that test symbols and keys. Included once for each instruction set.
#if defined(ENS_CPU_MATCHING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_MATCHING_INL
#undef ENS_CPU_MATCHING_INL
#else
#define ENS_CPU_MATCHING_INL
#endif

#include <algorithm>
#include <bit>

#include "cpu/kernels.hpp"
#include "field/twister-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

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

/// Stores the lanes of four vectors, each below 256, as bytes.
template <class G>
HWY_INLINE void store_bytes(const std::array<Words<G>, 4>& v, std::uint8_t* out) {
// On x86 a few shuffles serve all four, where TruncateTo takes two or three for each.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  if constexpr (G::w == 32) {
    const hn::Repartition<std::int32_t, Tag<G>> d;
    alignas(64) constexpr std::array kOrder{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    const hn::Vec<decltype(d)> packed{_mm512_packus_epi16(_mm512_packus_epi32(v[0].raw, v[1].raw),
                                                          _mm512_packus_epi32(v[2].raw, v[3].raw))};
    _mm512_storeu_si512(out,
                        hn::TableLookupLanes(packed, hn::SetTableIndices(d, kOrder.data())).raw);
    return;
  }
#endif
#if HWY_TARGET == HWY_AVX2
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
#elif HWY_TARGET == HWY_SSE4
  const __m128i first = _mm_packus_epi32(v[0].raw, v[1].raw);
  const __m128i second = _mm_packus_epi32(v[2].raw, v[3].raw);
  if constexpr (G::w == 32) {
    _mm_storeu_si128(reinterpret_cast<__m128i*>(out), _mm_packus_epi16(first, second));
  } else {
    _mm_storeu_si64(out, _mm_packus_epi16(_mm_packus_epi32(first, second), first));
  }
#else
  const hn::Rebind<std::uint8_t, Tag<G>> bytes;
  for (std::size_t i = 0; i < 4; ++i)
    hn::StoreU(hn::TruncateTo(bytes, v[i]), bytes, out + i * kLanes<G>);
#endif
}

/// Stores so many bytes, from the vectors that `bytes_at(index)` gives.
template <class BytesAt>
HWY_INLINE void store_each_byte(std::size_t count, std::uint8_t* out, const BytesAt& bytes_at) {
  using G = Mt19937;
  for (std::size_t at = 0; at < count; at += 4 * kLanes<G>) {
    std::array<Words<G>, 4> made;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) made[k] = bytes_at(at + k * kLanes<G>);
    store_bytes<G>(made, out + at);
  }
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

/// Tests with kOneMask need it only once.
template <bool kOneMask>
HWY_NOINLINE std::size_t filter_with(const std::uint8_t* symbols, std::size_t count,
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
        misses[k] = or_xor(misses[k], bits, kOneMask ? symbol : hn::And(symbol, mask));
      }
    }
    if constexpr (kOneMask) {
      for (auto& miss : misses) miss = hn::And(miss, hn::Set(d, tests[0].mask));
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

inline std::size_t filter(const std::uint8_t* symbols, std::size_t count,
                          std::span<const FilterTest> tests, std::uint32_t* passed) {
  const auto is_alike = [&](const FilterTest& test) { return test.mask == tests[0].mask; };
  return tests.size() > 2 && std::all_of(tests.begin(), tests.end(), is_alike)
             ? filter_with<true>(symbols, count, tests, passed)
             : filter_with<false>(symbols, count, tests, passed);
}

/// As collect(), for lanes that pass too often for a branch to be predicted: it lists four at a
/// time, and those that are not there are overwritten later.
HWY_INLINE void collect_often(std::uint64_t lanes, std::size_t base, std::uint32_t* passed,
                              std::size_t& found) {
  std::uint32_t* next = passed + found;
  found += hwy::PopCount(lanes);
  do {
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k, lanes &= lanes - 1) {
      *next++ = static_cast<std::uint32_t>(base + std::countr_zero(lanes));
    }
  } while (lanes != 0);
}

inline std::size_t screen(const std::uint8_t* symbols, std::size_t count, std::size_t stride,
                          std::span<const ByteRange> ranges, std::uint32_t* passed) {
  const ByteTag d;
  constexpr std::size_t kInAWord = 64 / kByteLanes;
  constexpr std::size_t kWords = kInAWord > 2 ? 1 : 4;
  const bool is_rare = chance_of(ranges) * 64 * kWords < 0.125;  // so a branch is well predicted
  std::size_t found = 0;
  for (std::size_t at = 0; at < count; at += 64 * kWords) {
    std::array<hn::Vec<ByteTag>, kWords * kInAWord> excesses;
    for (auto& excess : excesses) excess = hn::Zero(d);
    const std::uint8_t* row = symbols + at;
    for (const ByteRange& range : ranges) {
      const auto low = hn::Set(d, range.low);
      const auto extent = hn::Set(d, range.extent);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kWords * kInAWord; ++k) {
        const auto symbol = hn::LoadU(d, row + k * kByteLanes);
        excesses[k] = hn::Or(excesses[k], hn::SaturatedSub(hn::Sub(symbol, low), extent));
      }
      row += stride;
    }
    auto least = excesses[0];
    for (const auto& excess : excesses) least = hn::Min(least, excess);
    if (is_rare && zero_lanes(least) == 0) continue;
#pragma GCC unroll 4
    for (std::size_t word = 0; word < kWords; ++word) {
      std::uint64_t lanes = 0;
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kInAWord; ++k)
        lanes |= zero_lanes(excesses[word * kInAWord + k]) << k * kByteLanes;
      collect_often(lanes, at + 64 * word, passed, found);
    }
  }
  while (found > 0 && passed[found - 1] >= count) --found;
  return found;
}

inline void join(const std::uint8_t* symbols, std::size_t count, std::size_t stride,
                 unsigned length, unsigned bits, std::uint32_t* keys) {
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

inline void value_keys(const std::uint32_t* words, std::size_t count, std::uint32_t* keys) {
  const Tag<Mt19937> d;
  for (std::size_t at = 0; at < count; at += kLanes<Mt19937>) {
    const auto value = temper<Mt19937>(hn::LoadU(d, words + at));
    hn::StoreU(hn::Or(hn::ShiftLeft<1>(hn::ShiftRight<24>(value)), hn::And(value, hn::Set(d, 1))),
               d, keys + at);
  }
}

// PrefixView::may_match(), a vector at a time.
inline std::size_t sift(const std::uint32_t* keys, std::size_t count, unsigned length,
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

inline void strike_out(const std::uint8_t* symbols, std::size_t count, FilterTest test,
                       std::uint64_t* alive) {
  const ByteTag d;
  const auto mask = hn::Set(d, test.mask);
  const auto bits = hn::Set(d, test.bits);
  for (std::size_t at = 0; at < count; at += 64) {
    std::uint64_t passing = 0;
    for (std::size_t k = 0; k < 64; k += kByteLanes) {
      passing |= bits_of(d, hn::Eq(hn::And(hn::LoadU(d, symbols + at + k), mask), bits)) << k;
    }
    alive[at / 64] &= passing;
  }
}

// Bit 0 of a lane of `fits` says that no branch is wronged at that offset.
inline std::size_t first_fit(std::span<const FitTest> tests, std::size_t from, std::size_t to,
                             unsigned least) {
  const ByteTag d;
  constexpr std::size_t kVectors = 4;
  const auto one = hn::Set(d, 1);
  for (std::size_t at = from; at < to; at += kVectors * kByteLanes) {
    std::array<hn::Vec<ByteTag>, kVectors> fits, acting;
    for (std::size_t k = 0; k < kVectors; ++k) fits[k] = one, acting[k] = hn::Zero(d);
    const auto* test = tests.data();
    const auto* const end = test + tests.size();
    for (; test != end && test->role == FitTest::Role::never; ++test) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kVectors; ++k)
        fits[k] = hn::And(fits[k], hn::LoadU(d, test->guards + at + k * kByteLanes));
    }
    const auto any_fits = [&]() HWY_ATTR {
      return !hn::AllTrue(
          d, hn::Eq(hn::Or(hn::Or(fits[0], fits[1]), hn::Or(fits[2], fits[3])), hn::Zero(d)));
    };
    if (!any_fits()) continue;
    for (; test != end; ++test) {
      const auto mask = hn::Set(d, test->mask);
      const auto bits = hn::Set(d, test->bits);
      const auto may_pass = hn::Set(d, test->role == FitTest::Role::may ? 1 : 0);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kVectors; ++k) {
        const std::size_t i = at + k * kByteLanes;
        const auto odd = test->guards == nullptr ? hn::Zero(d) : hn::LoadU(d, test->guards + i);
        const auto suits = hn::Eq(hn::And(hn::LoadU(d, test->bytes + i), mask), bits);
        const auto acts = hn::AndNot(odd, hn::IfThenElseZero(suits, one));
        acting[k] = hn::Add(acting[k], acts);
        fits[k] = hn::And(fits[k], hn::Or(acts, hn::And(odd, may_pass)));
      }
    }
    if (!any_fits()) continue;
    for (std::size_t k = 0; k < kVectors; ++k) {
      const auto shortfall =
          hn::SaturatedSub(hn::Set(d, static_cast<std::uint8_t>(least)), acting[k]);
      const std::uint64_t lanes = zero_lanes(hn::Or(shortfall, hn::Xor(fits[k], one)));
      if (lanes != 0) return std::min(to, at + k * kByteLanes + std::countr_zero(lanes));
    }
  }
  return to;
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
