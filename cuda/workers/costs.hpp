// What each kind of work costs on a GPU, for the planner.
#pragma once

#include "tuning.hpp"

namespace ens::gpu {

/// What each kind of work takes on this card, if it issues as many instructions as it can.
ScanCosts gpu_costs(int device, const GpuTuning& tuning);

}  // namespace ens::gpu
