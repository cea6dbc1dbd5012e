// Runs a grid: a block at a time, its threads as fibers, both in a seeded random order.
#pragma once

#include <cuda_runtime_api.h>

#include <string>
#include <vector>

#include "device.h"

namespace sim {

struct Launch {
  std::string name;
  const Kernel* kernel;
  dim3 grid, block;
  size_t dynamic_shared;
  std::vector<u8> parameters;
  int device;
};

struct Instructions {
  u64 executed = 0;  ///< by all threads
  u64 in_step = 0;   ///< the same if each thread took as many as the slowest of its warp
};

/// Adds to the `counts`. One grid at a time.
cudaError_t run(Launch& launch, Instructions& counts);

}  // namespace sim
