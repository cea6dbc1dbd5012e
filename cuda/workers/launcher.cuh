// Turns a ScanPlan and a sink into kernel launches, for the scanner, the histogram and the key
// list.
#pragma once

#include "kernels/plane_kernel.cuh"
#include "kernels/staged_mask_kernel.cuh"
#include "kernels/states.hpp"
#include "kernels/word_kernel.cuh"
#include "workers/costs.hpp"

namespace ens::gpu {

/// Reports a plan that the planner never makes for this `kind_of_scan`.
[[noreturn]] inline void throw_wrong_method(const std::string& kind_of_scan) {
  throw BackendFault("the plan's method does not apply to " + kind_of_scan);
}

/// Queues launches on one stream, and owns the start states and masks that they read.
class Launcher {
 public:
  Launcher(const Stream& stream, const GpuTuning& tuning)
      : stream_(stream),
        costs_(gpu_costs(stream.device(), tuning)),
        states_per_batch_(tuning.states_per_batch) {}

  [[nodiscard]] const ScanCosts& costs() const { return costs_; }

  /// Feeds the key of every position to `sink`, by the method `shallow`, `masks` or `words`.
  template <class Sink>
  void scan_keys(const ScanPlan& plan, const ScanInput& input, const Block& block,
                 const Sink& sink) {
    switch (plan.method) {
      case Method::shallow: return launch_shallow(input, block, sink);
      case Method::masks:
        return with_cursor(input.source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
          launch_masks(scan_masked<Cursor, Sink>, plan, input, block, sink);
        });
      case Method::words: return launch_word_keys(plan, input, block, sink);
      case Method::planes:
      case Method::pinned: throw_wrong_method("keys");
    }
  }

  /// Feeds keys to `sink` by the method `shallow`.
  template <class Sink>
  void launch_shallow(const ScanInput& input, const Block& block, const Sink& sink) {
    with_cursor(input.source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
      launch_per_seed(scan_shallow<Cursor, Sink>, input, block, sink);
    });
  }

  /// Feeds keys to `sink` by the method `words`.
  template <class Sink>
  void launch_word_keys(const ScanPlan& plan, const ScanInput& input, const Block& block,
                        const Sink& sink) {
    launch_words(plan, input, block, WordKeyReader<typename Sink::Key, Sink::kSymbol>(), sink);
  }

  /// Tests every position against the steps of `sink`, or lists its key, by the method `masks`.
  template <class Sink>
  void test_by_masks(const ScanPlan& plan, const ScanInput& input, const Block& block,
                     const Sink& sink) {
    with_cursor(input.source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
      launch_masks(scan_masked_pattern<Cursor, Sink>, plan, input, block, sink);
    });
  }

  /// Tests every position against the terms of `sink`, by the method `masks`.
  template <class Sink>
  void test_by_staged_masks(const ScanPlan& plan, const ScanInput& input, const Block& block,
                            const Sink& sink) {
    with_cursor(input.source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
      launch(scan_masks_in_stages<Cursor, Sink>,
             grid_stride_shape(divide_up(block.size(), kMinStagedMaskTurns), stream_), stream_,
             shallow_block(input, block), masks_for_block(plan, input, block),
             MaskStages(plan.prefilter), sink);
    });
  }

  /// Launches `kernel(ShallowBlock, arguments...)` with a grid-stride loop over the seeds of
  /// `block`.
  template <class Kernel, class... Arguments>
  void launch_per_seed(Kernel kernel, const ScanInput& input, const Block& block,
                       const Arguments&... arguments) {
    launch(kernel, grid_stride_shape(block.seeds, stream_), stream_, shallow_block(input, block),
           arguments...);
  }

  template <class Kernel, class Sink>
  void launch_masks(Kernel kernel, const ScanPlan& plan, const ScanInput& input, const Block& block,
                    const Sink& sink) {
    launch_per_seed(kernel, input, block, masks_for_block(plan, input, block), sink);
  }

  /// Launches the word kernel, in which `reader` passes each round to `sink`.
  template <class Reader, class Sink>
  void launch_words(const ScanPlan& plan, const ScanInput& input, const Block& block,
                    const Reader& reader, const Sink& sink) {
    const std::uint32_t ring = ring_words(input.span);
    for_each_batch(plan, input, block, [&](const Substreams& substreams) {
      launch(scan_words<Reader, Sink>,
             warp_per_substream_shape(substreams.count, kMaxRingWarpsFor<Sink>,
                                      padded_ring_words(ring), stream_),
             stream_, substreams, ring, reader, sink);
    });
  }

  /// Launches the plane kernel, in which `reader` passes each round to `sink`.
  template <class Reader, class Sink>
  void launch_planes(const ScanPlan& plan, const ScanInput& input, const Block& block,
                     const Reader& reader, const Sink& sink) {
    for_each_batch(plan, input, block, [&](const Substreams& substreams) {
      launch(scan_planes<Reader, Sink>,
             warp_per_substream_shape(substreams.count, LanePlanes::kWarpsPerThreadBlock,
                                      LanePlanes::kSharedWords, stream_),
             stream_, substreams, reader, sink);
    });
  }

 private:
  static ShallowBlock shallow_block(const ScanInput& input, const Block& block) {
    return {.first_seed = block.first_seed,
            .seeds = block.seeds,
            .offset = static_cast<std::uint32_t>(input.start_of(block).get_ui()),
            .width = static_cast<std::uint32_t>(block.width),
            .span = input.span};
  }

  MaskTable masks_for_block(const ScanPlan& plan, const ScanInput& input, const Block& block) {
    return masks_.prepare(input.start_of(block), block.width + input.span - 1, plan.packed_bits,
                          stream_);
  }

  /// Cuts `block` into batches whose start states fit a small buffer. For each batch it queues the
  /// making of those states, and calls `launch_for(substreams)`.
  template <class Launch>
  void for_each_batch(const ScanPlan& plan, const ScanInput& input, const Block& block,
                      const Launch& launch_for) {
    const auto parts = static_cast<std::uint32_t>(divide_up(block.width, plan.substream_length));
    const bool is_sparse = plan.is_batch_seeded && is_single_recurrence(input.source.seeding);
    const std::uint64_t batch =
        is_sparse ? kMaxSparseStatesPerBatch : std::max(1U, states_per_batch_ / parts);
    for (std::uint64_t done = 0; done < block.seeds; done += batch) {
      const std::uint64_t first_seed = block.first_seed + done;
      Substreams substreams{};
      substreams.seeds = static_cast<std::uint32_t>(std::min(batch, block.seeds - done));
      substreams.count = substreams.seeds * parts;
      substreams.length = static_cast<std::uint32_t>(plan.substream_length);
      substreams.span = input.span;
      substreams.first_position = done * block.width;
      substreams.width = block.width;
      if (plan.is_batch_seeded)
        substreams.discarded_values = static_cast<std::uint32_t>(input.start_of(block).get_ui());
      if (is_sparse) {
        substreams.sparse_states = states_.prepare_sparse(static_cast<std::uint32_t>(first_seed),
                                                          substreams.seeds, stream_);
      } else {
        substreams.states = states_.prepare(
            input.source.seeding, first_seed, substreams.seeds,
            plan.is_batch_seeded ? std::vector<Integer>() : input.jump_distances_to(block), parts,
            plan.substream_length, stream_);
      }
      launch_for(substreams);
    }
  }

  const Stream& stream_;
  ScanCosts costs_;
  std::uint32_t states_per_batch_;
  StartStates states_;
  MaskCache masks_;
};

/// The stream and launcher of one of the threads that add to a shared histogram or key list.
struct WorkerContext {
  WorkerContext(int device, const GpuTuning& tuning) : stream(device), launcher(stream, tuning) {}

  Stream stream;
  Launcher launcher;
};

}  // namespace ens::gpu
