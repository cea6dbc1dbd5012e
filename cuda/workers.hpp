// What a GPU Device makes, each from its own file of kernels.
#pragma once

#include <memory>

#include "gpu.hpp"
#include "search/probe.hpp"
#include "synth/offset_search.hpp"

namespace ens::gpu {

std::unique_ptr<Scanner> make_scanner(int device, const GpuTuning& tuning);
std::unique_ptr<Sieve> make_sieve(int device, const GpuTuning& tuning);

}  // namespace ens::gpu
