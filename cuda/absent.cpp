// The definitions of gpu.hpp for a build without CUDA, which has no GPUs to open.
#include "gpu.hpp"

namespace ens {

Devices open_gpus(const std::vector<int>& /*numbers*/, const GpuTuning& /*tuning*/,
                  RankShare /*share*/, const Warn& /*warn*/) {
  throw NoGpu("this build has no CUDA back end", "install the CUDA toolkit and build again");
}

std::string identify_gpus() { return {}; }

std::optional<int> gpu_number(const Device& /*device*/) { return std::nullopt; }

std::string describe_gpu_build() { return {}; }

}  // namespace ens
