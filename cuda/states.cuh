// Whole states in device memory, for strands that start too deep to step to.
#pragma once

#include <cstdint>
#include <vector>

#include "buffer.cuh"
#include "ens/integer.hpp"

namespace ens::gpu {

class StateBank {
 public:
  /// Queues the making of seeds * parts states. State p * seeds + s is seed first_seed + s,
  /// advanced by all the legs and then by p * stride.
  const std::uint32_t* prepare(std::uint32_t first_seed, std::uint32_t seeds,
                               const std::vector<Integer>& legs, std::uint32_t parts,
                               std::uint64_t stride, const Stream& stream);

 private:
  void jump(const Integer& distance, std::uint32_t count, std::uint32_t to, const Stream& stream);

  Buffer<std::uint32_t> states_;
  Buffer<std::uint32_t> program_;
};

}  // namespace ens::gpu
