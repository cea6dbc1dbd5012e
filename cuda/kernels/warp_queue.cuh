#pragma once

#include "runtime/launch.cuh"

namespace ens::gpu {

/// A few threads' survivors would keep their whole warp waiting, so they wait until there is one
/// for each lane. The whole warp makes each call.
template <class Item>
class WarpQueue {
 public:
  __device__ std::uint32_t size() const { return size_; }

  /// Only while there is less than one for each lane.
  __device__ void put(bool survives, const Item& item) {
    const std::uint32_t lanes = __ballot_sync(kWholeWarp, survives);
    if (lanes == 0) return;
    if (survives) items()[size_ + __popc(lanes & ((1U << lane()) - 1))] = item;
    size_ += __popc(lanes);
  }

  /// Up to one for each lane. Returns whether this lane has one.
  __device__ bool take(Item& item) {
    const std::uint32_t count = min(size_, kWarpSize);
    size_ -= count;
    __syncwarp();
    if (lane() < count) item = items()[size_ + lane()];
    __syncwarp();
    return lane() < count;
  }

 private:
  __device__ static Item* items() {
    __shared__ Item all[2 * kBlockThreads];
    return all + threadIdx.x / kWarpSize * 2 * kWarpSize;
  }

  std::uint32_t size_ = 0;
};

}  // namespace ens::gpu
