// What a GPU Device makes, each from its own file of kernels.
#pragma once

#include <memory>

#include "gpu.hpp"

namespace ens::gpu {

/// Two workers take turns: one's kernel runs while the other verifies its candidates.
inline constexpr unsigned kWorkers = 2;

/// Starts the device. Throws DeviceError if this build has no kernels for it.
void load_kernels(int device);

std::unique_ptr<Scanner> make_scanner(int device, const GpuTuning& tuning);
std::unique_ptr<Sieve> make_sieve(int device, const GpuTuning& tuning);
std::unique_ptr<Tally> make_tally(int device, const GpuTuning& tuning, const TallyPlan& plan);

}  // namespace ens::gpu
