// Python's seeding, in registers. Included once for each instruction set.
#if defined(ENS_CPU_PYTHON_SEEDING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_PYTHON_SEEDING_INL
#undef ENS_CPU_PYTHON_SEEDING_INL
#else
#define ENS_CPU_PYTHON_SEEDING_INL
#endif

#include "cpu/simd/seeding-inl.hpp"
#include "field/python_seeding.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

/// One step of the first pass for several vectors of seeds, whose addends lie side by side.
template <std::size_t kCount>
HWY_INLINE void python_first_pass(std::array<Words<Mt19937>, kCount>& chains, std::size_t i,
                                  const std::uint32_t* addends) {
  using G = Mt19937;
  multiply_folded<G>(chains, python::kFirstFactor);
  const auto base = splat<G>(python::kBase.at[i]);
#pragma GCC unroll 20
  for (std::size_t k = 0; k < kCount; ++k) {
    chains[k] = hn::Add(hn::Xor(chains[k], base), hn::Load(Tag<G>(), addends + k * kLanes<G>));
    keep_in_order(chains[k]);
  }
}

// The second pass needs the first one's words again. Making them twice is cheaper than storing
// them, but takes twice the registers, so it goes half a group at a time.
inline void seed_python(const std::uint64_t* seeds, const WordPlaces& places, std::size_t last,
                        std::size_t pitch) {
  using G = Mt19937;
  constexpr std::size_t kChains = SeedChains<G>::kChains;
  constexpr std::size_t kHalf = kChains / 2;
  constexpr std::size_t kSeeds = SeedChains<G>::kSeeds;
  const Tag<G> d;
  alignas(64) std::array<std::array<std::uint32_t, kSeeds>, 2> addends;  // by the parity of i
  for (std::size_t s = 0; s < kSeeds; ++s) {
    addends[0][s] = python::even_addend(seeds[s]);
    addends[1][s] = static_cast<std::uint32_t>(seeds[s]);
  }
  alignas(64) std::array<std::uint32_t, kSeeds> ends;
  {
    std::array<Words<G>, kChains> p;
#pragma GCC unroll 20
    for (auto& word : p) word = splat<G>(python::kBaseSeed);
    for (std::size_t i = 1; i < G::n; ++i) python_first_pass(p, i, addends[i % 2].data());
#pragma GCC unroll 20
    for (std::size_t k = 0; k < kChains; ++k) hn::Store(p[k], d, &ends[k * kLanes<G>]);
  }
  for (std::size_t half = 0; half < kChains; half += kHalf) {
    const std::size_t first = half * kLanes<G>;
    const auto store = [&](std::size_t i, const std::array<Words<G>, kHalf>& words) HWY_ATTR {
      std::uint32_t* const out = places[i];
      if (out == nullptr) return;
#pragma GCC unroll 10
      for (std::size_t k = 0; k < kHalf; ++k) hn::StoreU(words[k], d, out + (half + k) * pitch);
    };
    std::array<Words<G>, kHalf> p, q;
#pragma GCC unroll 10
    for (std::size_t k = 0; k < kHalf; ++k) p[k] = splat<G>(python::kFirstWord);
    store(0, p);
#pragma GCC unroll 10
    for (std::size_t k = 0; k < kHalf; ++k) {
      p[k] = splat<G>(python::kBaseSeed);
      q[k] = hn::Load(d, &ends[first + k * kLanes<G>]);
    }
    python_first_pass(p, 1, &addends[1][first]);
    multiply_folded<G>(q, python::kFirstFactor);
#pragma GCC unroll 10
    for (std::size_t k = 0; k < kHalf; ++k) {
      q[k] = hn::Add(hn::Xor(q[k], p[k]), hn::Load(d, &addends[0][first + k * kLanes<G>]));
      hn::Store(q[k], d, &ends[first + k * kLanes<G>]);  // the first pass's word 1, on going round
    }
    for (std::size_t i = 2; i <= last; ++i) {
      python_first_pass(p, i, &addends[i % 2][first]);
      multiply_folded<G>(q, python::kSecondFactor);
      const auto index = splat<G>(SeedChains<G>::kIndices[i]);
#pragma GCC unroll 10
      for (std::size_t k = 0; k < kHalf; ++k) {
        q[k] = hn::Sub(hn::Xor(q[k], p[k]), index);
        keep_in_order(q[k]);
      }
      store(i, q);
    }
    multiply_folded<G>(q, python::kSecondFactor);
#pragma GCC unroll 10
    for (std::size_t k = 0; k < kHalf; ++k)
      q[k] = hn::Sub(hn::Xor(q[k], hn::Load(d, &ends[first + k * kLanes<G>])), splat<G>(1));
    store(1, q);
  }
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
