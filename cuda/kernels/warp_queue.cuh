// Stream compaction within a warp. If one lane has more to do, the other 31 wait for it. So the few
// lanes whose items survive a test queue them in shared memory, and the warp goes on with new items
// until the queue has one for each lane.
#pragma once

#include "runtime/launch.cuh"

namespace ens::gpu {

/// `kQueues` queues, each of up to 63 items in no set order. The whole warp must make each call
/// together, with equal `queue`. A kernel may have one WarpQueue for each type of item, and at most
/// kThreadBlockSize threads in a thread block.
template <class Item, unsigned kQueues = 1>
class WarpQueue {
 public:
  __device__ std::uint32_t size(unsigned queue = 0) const {
    return kQueues == 1 ? sizes_ : sizes_ >> 8 * queue & 0xFF;
  }

  /// Adds `item` for each lane that `survives`. The queue must hold fewer than 32 items beforehand.
  /// A survivor's slot follows those of lower lanes:
  ///   survives   0  1  0  1  1
  ///   slot          0     1  2
  __device__ void push(bool survives, const Item& item, unsigned queue = 0) {
    const std::uint32_t lanes = __ballot_sync(kFullWarpMask, survives);
    if (lanes == 0) return;
    if (survives) items(queue)[size(queue) + __popc(lanes & ((1U << lane()) - 1))] = item;
    sizes_ += __popc(lanes) << 8 * queue;
  }

  /// Removes up to one item for each lane. Returns whether this lane got one.
  __device__ bool pop(Item& item, unsigned queue = 0) {
    const std::uint32_t count = min(size(queue), kWarpSize);
    sizes_ -= count << 8 * queue;
    __syncwarp();
    if (lane() < count) item = items(queue)[size(queue) + lane()];
    __syncwarp();
    return lane() < count;
  }

 private:
  static_assert(kQueues <= 4);

  __device__ static Item* items(unsigned queue) {
    __shared__ Item all[kQueues][2 * kThreadBlockSize];
    return all[queue] + threadIdx.x / kWarpSize * 2 * kWarpSize;
  }

  std::uint32_t sizes_ = 0;  // A byte for each queue.
};

}  // namespace ens::gpu
