#include "workers/costs.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "runtime/runtime.hpp"

namespace ens::gpu {

// The factors are fitted to the rates of an H200 in docs/performance.md, and costs_test.cpp holds
// them to those. Their unit is one clock cycle of one of a multiprocessor's 128 lanes, so another
// card is taken to differ only in its number of multiprocessors and its clock.
ScanCosts gpu_costs(const CardSpeed& card, const GpuTuning& tuning) {
  const unsigned multiprocessors = card.multiprocessors;
  const double cycle_ns = 1 / (128 * card.gigahertz * multiprocessors);
  const std::uint64_t warps = std::uint64_t{16} * multiprocessors;
  ScanCosts costs;
  costs.concurrent_seeds = costs.concurrent_mask_seeds =
      std::uint64_t{kThreadBlockSize} * multiprocessors;
  costs.lanes = 32;
  costs.seeding_step_ns = (card.capability == kDotProductCapability ? 3.64 : 4.22) * cycle_ns;
  costs.python_step_factor = 7 * cycle_ns / costs.seeding_step_ns;
  costs.seeded_state_ns = Mt19937::n * costs.seeding_step_ns;
  costs.shallow_value_ns = 45 * cycle_ns;
  costs.shallow_steps_ns = 300 * cycle_ns;
  costs.pinned_position_ns = 170 * cycle_ns;
  costs.stored_state_ns = 25'000 * cycle_ns;
  costs.target_look_up_ns = 60 * cycle_ns;
  costs.mask_bits = 8;
  costs.mask_pass_ns = 18'500 * cycle_ns;
  costs.mask_prefilter_bits = kMaskStages * kBitsPerMaskStage;
  costs.mask_prefilter_ns = 7400 * cycle_ns;
  costs.single_seeding_ns = costs.stored_state_ns;
  costs.jump_ns = 36e6 * cycle_ns;
  costs.batch_seeded = {.concurrent_substreams = warps,
                        .start_ns = 16'000 * cycle_ns,
                        .skipped_value_ns = 19 * cycle_ns,
                        .value_ns = 47 * cycle_ns};
  costs.jumped = costs.batch_seeded;
  // These states reach any offset but 0 by a jump, however near it is.
  costs.jumped.skipped_value_ns = costs.jump_ns;
  costs.step_prefilter_ns = 52 * cycle_ns;
  costs.planes = {.concurrent_substreams = warps,
                  .start_ns = 26'000 * cycle_ns,
                  .skipped_value_ns = 9.5 * cycle_ns,
                  .value_ns = 15 * cycle_ns,
                  .values_per_round = kPlaneValuesPerRound};
  costs.plane_survivor_ns = 2800 * cycle_ns;
  costs.plane_byte_ns = 5 * cycle_ns;
  costs.max_plane_span = kMaxPlaneSpan;
  // The plane kernel leaves no shared memory, in which smaller histograms keep their counters.
  costs.min_plane_key_bits = 17;
  costs.max_cached_keys = 1 << 16;
  costs.count_cached_ns = 38 * cycle_ns;
  costs.count_uncached_ns = 350 * cycle_ns;
  costs.table_byte_ns = 30 * cycle_ns;
  costs.sorted_key_ns = 4500 * cycle_ns;
  // Sorting needs a second array of keys, and a little more.
  costs.bytes_per_sorted_key = 17;
  costs.shortest_substream = tuning.shortest_substream;
  costs.split_ns = std::min(costs.jump_ns,
                            3 * costs.batch_seeded.value_ns * to_double(tuning.shortest_substream));
  costs.substream_bits = 1;
  costs.launch_seeds = kThreadBlockSize * kThreadBlocksPerMultiprocessor * multiprocessors;
  costs.launch_substreams = 8 * kThreadBlocksPerMultiprocessor * multiprocessors;
  costs.preferred = tuning.preferred;
  return costs;
}

ScanCosts gpu_costs(int device, const GpuTuning& tuning) {
  const auto attribute = [&](cudaDeviceAttr name) {
    return static_cast<unsigned>(device_attribute(device, name));
  };
  return gpu_costs({.multiprocessors = attribute(cudaDevAttrMultiProcessorCount),
                    .gigahertz = attribute(cudaDevAttrClockRate) / 1e6,
                    .capability = 10 * attribute(cudaDevAttrComputeCapabilityMajor) +
                                  attribute(cudaDevAttrComputeCapabilityMinor)},
                   tuning);
}

}  // namespace ens::gpu
