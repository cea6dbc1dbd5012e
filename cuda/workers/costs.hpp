// The cost model of a GPU, from which the planner chooses a method for each block.
#pragma once

#include "tuning.hpp"

namespace ens::gpu {

/// The properties of a card on which its costs depend.
struct CardSpeed {
  unsigned multiprocessors;
  double gigahertz;
  unsigned capability;  ///< 90 for compute capability 9.0.
};

ScanCosts gpu_costs(const CardSpeed& card, const GpuTuning& tuning);

/// Returns the costs of the card with the CUDA device number `device`.
ScanCosts gpu_costs(int device, const GpuTuning& tuning);

}  // namespace ens::gpu
