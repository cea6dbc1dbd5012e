// Helpers for launching kernels, and for their grid-stride loops: a thread takes the items
// grid_thread_index(), that plus grid_stride(), and so on.
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/numeric.hpp"
#include "runtime/runtime.hpp"
#include "tuning.hpp"

namespace ens::gpu {

inline constexpr unsigned kWarpSize = 32;
inline constexpr unsigned kFullWarpMask = 0xFFFFFFFF;

struct LaunchShape {
  std::uint64_t thread_blocks;
  unsigned threads;              ///< In each thread block.
  std::size_t shared_bytes = 0;  ///< The dynamic shared memory of each thread block.
};

/// Returns the shape for a grid-stride loop over `items`: at most a few waves of thread blocks.
inline LaunchShape grid_stride_shape(std::uint64_t items, const Stream& stream,
                                     unsigned threads = kThreadBlockSize) {
  const std::uint64_t max_thread_blocks =
      std::uint64_t{stream.multiprocessors()} * kThreadBlocksPerMultiprocessor;
  return {std::min(max_thread_blocks, divide_up<std::uint64_t>(items, threads)), threads};
}

__device__ inline std::uint32_t lane() { return threadIdx.x % kWarpSize; }
__device__ inline std::uint64_t grid_thread_index() {
  return blockIdx.x * blockDim.x + threadIdx.x;
}
__device__ inline std::uint32_t grid_stride() { return gridDim.x * blockDim.x; }

/// Queues `kernel` on `stream`. Throws DeviceError if the launch is refused.
template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), LaunchShape shape, const Stream& stream,
            Arguments... arguments) {
  kernel<<<static_cast<unsigned>(shape.thread_blocks), shape.threads, shape.shared_bytes,
           stream.get()>>>(arguments...);
  check(cudaGetLastError(), "launching a kernel");
}

}  // namespace ens::gpu
