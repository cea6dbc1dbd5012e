// The commonest search: the standard seeding, at one offset. A seed that passes a test goes into a
// queue for the next, so a warp never waits for the one lane whose seed passes many.
#pragma once

#include "kernels/shallow_kernels.cuh"

namespace ens::gpu {

template <class Sink>
__global__ __launch_bounds__(kBlockThreads) void sweep_seeds(ShallowBlock block, Sink sink) {
  WarpQueue<uint4> queue;
  // A seed in the queue is its cursor's two words, its number in the block, and its progress.
  const auto test = [&](bool has_seed, std::uint32_t number, SeedCursor<Mt> cursor, Followed so_far,
                        const auto& next) {
    CursorValues<SeedCursor<Mt>> values{cursor, so_far.values};
    bool goes_on =
        has_seed && sink.test_once(next, so_far, [&](std::uint32_t at) { return values.at(at); });
    if (goes_on) {
      values.skip_to(so_far.values);
      goes_on = sink.can_go_on(so_far);
      if (!goes_on) sink.emit(make_candidate(number));
    }
    queue.put(goes_on, {values.cursor.low(), values.cursor.high(), number,
                        so_far.values << 16 | so_far.passed});
  };
  const auto test_queued = [&] {
    uint4 item{};
    const bool has_seed = queue.take(item);
    const Followed so_far{item.w >> 16, item.w & 0xFFFF};
    test(has_seed, item.z, SeedCursor<Mt>::resumed(item.x, item.y, block.offset + so_far.values),
         so_far, sink.test_number(so_far.passed));
  };
  sink.start();
  const auto first_seed = static_cast<std::uint32_t>(block.first_seed);
  for (std::uint64_t i = first_item(); i < block.seeds + lane(); i += item_stride()) {
    const auto number = static_cast<std::uint32_t>(i);
    const SeedCursor<Mt> cursor(first_seed + number, block.offset);
    if (sink.few_pass_first) {  // The queue would cost more than it saves.
      CursorValues<SeedCursor<Mt>> values{cursor};
      if (sink.passes([&](std::uint32_t at) { return values.at(at); }) && i < block.seeds)
        sink.emit(make_candidate(i));
      continue;
    }
    test(i < block.seeds, number, cursor, {}, sink.first);
    while (queue.size() >= kWarpSize) test_queued();
  }
  while (queue.size() > 0) test_queued();
  sink.finish();
}

}  // namespace ens::gpu
