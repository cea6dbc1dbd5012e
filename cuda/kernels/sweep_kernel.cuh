// The kernels for the commonest searches: one offset below 227 of every seed, as in `--target Hi`.
// Each thread takes a seed, and nearly all its time goes into the seeding.
//
// A warp waits for its slowest lane. So where several lanes are likely to pass a test, their seeds
// go into a WarpQueue, and the next test waits until it has a seed for every lane.
#pragma once

#include "kernels/shallow_kernels.cuh"

namespace ens::gpu {

/// A warp's queue of seeds that have passed some of a sink's tests, and wait for the next.
template <class Sink>
class StagedTests {
 public:
  /// `offset` is the offset of the block's one position for each seed.
  __device__ StagedTests(Sink& sink, std::uint32_t offset) : sink_(sink), offset_(offset) {}

  __device__ std::uint32_t size() const { return queue_.size(); }

  /// Applies `test` to each lane's seed, whose `cursor` has moved on by `progress.values`. A seed
  /// that passes is queued for its next test, or emitted if there is none. The whole warp must call
  /// this together, with `has_seed` false in idle lanes.
  template <class Test>
  __device__ void apply(const Test& test, bool has_seed, std::uint32_t seed_index,
                        StandardCursor<Mt> cursor, MatchProgress progress) {
    CursorValues<StandardCursor<Mt>> values{cursor, progress.values};
    const auto value_at = [&](std::uint32_t at) { return values.at(at); };
    bool has_next_test = false;
    if (has_seed && sink_.apply_test(test, progress, value_at)) {
      values.skip_to(progress.values);
      has_next_test = sink_.has_next_test(progress);
      if (!has_next_test) sink_.emit(make_candidate(seed_index), sink_.verdict_at_end(progress));
    }
    queue_.push(has_next_test, {.near_word = values.cursor.near_word(),
                                .far_word = values.cursor.far_word(),
                                .seed_index = seed_index,
                                .progress = progress.values << 16 | progress.passed,
                                .slots = progress.slots});
  }

  /// Takes up to one seed for each lane from the queue, and applies its next test.
  __device__ void apply_to_queued() {
    QueuedSeed seed{};
    const bool has_seed = queue_.pop(seed);
    const MatchProgress progress{
        .values = seed.progress >> 16, .passed = seed.progress & 0xFFFF, .slots = seed.slots};
    apply(sink_.test_at(progress.passed), has_seed, seed.seed_index,
          StandardCursor<Mt>::resumed(seed.near_word, seed.far_word, offset_ + progress.values),
          progress);
  }

 private:
  /// Its odd number of words keeps the lanes' accesses free of bank conflicts.
  struct QueuedSeed {
    std::uint32_t near_word, far_word;  ///< The cursor's two seeding words.
    std::uint32_t seed_index;           ///< The seed, less the block's first.
    std::uint32_t progress;             ///< MatchProgress::values << 16 | MatchProgress::passed.
    ItemSlots slots;
  };

  Sink& sink_;
  std::uint32_t offset_;
  WarpQueue<QueuedSeed> queue_;
};

/// Tests one position of each seed, with the standard seeding.
template <class Sink>
__global__ __launch_bounds__(kThreadBlockSize,
                             kMinSeedingBlocks) void sweep_seeds(ShallowBlock block, Sink sink) {
  StagedTests<Sink> staged(sink, block.offset);
  sink.start();
  const auto first_seed = static_cast<std::uint32_t>(block.first_seed);
  // Adding lane() to the bound keeps a whole warp in the loop while its first lane has a seed.
  for (std::uint64_t i = grid_thread_index(); i < block.seeds + lane(); i += grid_stride()) {
    const auto seed_index = static_cast<std::uint32_t>(i);
    const StandardCursor<Mt> cursor(first_seed + seed_index, block.offset);
    if (sink.is_first_test_selective) {
      // Most warps have no survivor of the first test, so a queue would cost more than it saves.
      CursorValues<StandardCursor<Mt>> values{cursor};
      const Verdict verdict = sink.test([&](std::uint32_t at) { return values.at(at); });
      if (verdict != Verdict::fails && i < block.seeds) sink.emit(make_candidate(i), verdict);
    } else {
      staged.apply(sink.first, i < block.seeds, seed_index, cursor, MatchProgress{});
      while (staged.size() >= kWarpSize) staged.apply_to_queued();
    }
  }
  while (staged.size() > 0) staged.apply_to_queued();
  sink.finish();
}

/// Tests one position of each seed, with Python's seeding. Every seed gets the shorter seeding of
/// backend/early_stop.hpp, and only the survivors of `prefilter` get the full one.
template <class Prefilter, class Sink>
__global__ __launch_bounds__(kThreadBlockSize,
                             kMinSeedingBlocks) void sweep_python_seeds(ShallowBlock block,
                                                                        Prefilter prefilter,
                                                                        Sink sink) {
  using Values = CursorValues<PythonCursor>;
  WarpQueue<std::uint64_t> queue;
  const auto seed_in_full = [&] {
    if (std::uint64_t i = 0; queue.pop(i))
      emit_if_passes(sink, i, Values{PythonCursor(block.first_seed + i, block.offset)});
  };
  prefilter.start();
  sink.start();
  for (std::uint64_t i = grid_thread_index(); i < block.seeds + lane(); i += grid_stride()) {
    const PythonCursor early_cursor(block.first_seed + i, block.offset, SeedingLength::early_stop);
    queue.push(prefilter.may_pass(early_cursor) && i < block.seeds, i);
    const bool is_last = i + grid_stride() >= block.seeds + lane();
    while (queue.size() >= (is_last ? 1 : kWarpSize)) seed_in_full();
  }
  sink.finish();
}

}  // namespace ens::gpu
