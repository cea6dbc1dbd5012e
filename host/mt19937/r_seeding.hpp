// R's seeding, `set.seed(s)`, for host and device code. It models RNG_Init() in R's src/main/RNG.c.
//
// R runs the linear congruential generator s = 69069 s + 1 (mod 2^32), drops 51 outputs, and takes
// the next 624 as the state. Affine maps compose, so every word is factor * seed + addend, and can
// be computed without the word before it:
//
//   after   1 seeding step   2 seeding steps
//   word    69069 s + 1      69069^2 s + 69070
#pragma once

#include "ens/twister.hpp"

namespace ens::r {

/// R scrambles the seed 50 times, and overwrites the next output with its index into the state.
inline constexpr unsigned kDiscardedSeedingSteps = 51;

inline constexpr std::uint32_t kFactor = 69069;

/// Applies one seeding step.
ENS_HOST_DEVICE constexpr std::uint32_t step(std::uint32_t word) { return kFactor * word + 1; }

/// One seeding word as a function of the seed.
struct Formula {
  std::uint32_t factor, addend;

  [[nodiscard]] ENS_HOST_DEVICE constexpr std::uint32_t word_for(std::uint32_t seed) const {
    return factor * seed + addend;
  }
};

/// The Formula of each seeding word. Seed 0's word is the addend, and seed 1's is factor + addend.
struct Formulas {
  constexpr Formulas() {
    std::uint32_t of_zero = 0;
    std::uint32_t of_one = 1;
    for (unsigned i = 0; i < kDiscardedSeedingSteps + Mt19937::n; ++i) {
      of_zero = step(of_zero);
      of_one = step(of_one);
      if (i >= kDiscardedSeedingSteps) at[i - kDiscardedSeedingSteps] = {of_one - of_zero, of_zero};
    }
  }
  Formula at[Mt19937::n] = {};
};

inline constexpr Formulas kFormulas;

/// Writes the 624 seeding words for `seed` to `state`. As the reference for the kernels, it takes
/// every seeding step and does not use kFormulas.
inline void seed_state(std::uint32_t seed, std::uint32_t* state) {
  for (unsigned i = 0; i < kDiscardedSeedingSteps; ++i) seed = step(seed);
  for (unsigned i = 0; i < Mt19937::n; ++i) state[i] = seed = step(seed);
}

}  // namespace ens::r
