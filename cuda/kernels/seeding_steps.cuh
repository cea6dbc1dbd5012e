// The standard seeding's step, with its work shared between a multiprocessor's integer pipelines.
//
// A step is a shift, an XOR and a multiply-add. The first two run on the ALU and the third on the
// multiplier, so the ALU sets the pace while the multiplier is half idle. But two byte dot products
// (dp4a), which run on the multiplier, also give x >> 30:
//
//   x                      bytes  C3 .. .. ..
//   4 * byte 3 of x        bytes  00 00 03 0C
//   byte 1 of that         bytes  00 00 00 03
//
// docs/performance.md has the measurements behind the share of shifts that is done in this way.
#pragma once

#include <cstdint>

#include "ens/twister.hpp"
#include "tuning.hpp"

namespace ens::gpu {

/// Returns seed_step<G>(previous, index). `phase` numbers the steps of a loop, and must be a
/// constant once the loop is unrolled.
template <class G>
__device__ WordOf<G> balanced_seed_step(WordOf<G> previous, std::uint32_t index,
                                        [[maybe_unused]] std::uint32_t phase) {
#if __CUDA_ARCH__ >= 610  // Older architectures have no dp4a.
  if constexpr (G::w == 32 && __CUDA_ARCH__ == 10 * kDotProductCapability) {
    if (phase % kDotProductPeriod == 0)
      return G::f * (previous ^ __dp4a(__dp4a(previous, 4U << 24, 0U), 1U << 8, 0U)) + index;
  }
#endif
  return seed_step<G>(previous, index);
}

}  // namespace ens::gpu
