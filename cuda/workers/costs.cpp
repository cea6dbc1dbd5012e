#include "workers/costs.hpp"

#include <algorithm>

#include "base/number.hpp"
#include "runtime/runtime.hpp"

namespace ens::gpu {

// The factors are instruction counts from tests/bench/gpu_instructions.py. A multiprocessor is
// taken to run 128 of them in each clock cycle. Nothing here is measured on a card.
ScanCosts gpu_costs(int device, const GpuTuning& tuning) {
  const auto multiprocessors =
      static_cast<unsigned>(device_attribute(device, cudaDevAttrMultiProcessorCount));
  const double gigahertz = device_attribute(device, cudaDevAttrClockRate) / 1e6;
  const double instruction_ns = 1 / (128 * gigahertz * multiprocessors);
  const std::uint64_t warps = 16 * multiprocessors;
  ScanCosts costs;
  costs.concurrent_seeds = costs.concurrent_mask_seeds = kThreadBlockSize * multiprocessors;
  costs.lanes = 32;
  costs.seeding_step_ns = 3 * instruction_ns;
  costs.seeded_state_ns = Mt19937::n * costs.seeding_step_ns;
  costs.shallow_value_ns = 43 * instruction_ns;
  costs.mask_bits = 8;
  costs.mask_pass_ns = 8500 * instruction_ns;
  // A whole state is written to global memory and read back.
  costs.single_seeding_ns = 20'000 * instruction_ns;
  costs.jump_ns = 23e6 * instruction_ns;
  costs.batch_seeded = {.concurrent_substreams = warps,
                        .start_ns = 9000 * instruction_ns,
                        .skipped_value_ns = 11 * instruction_ns,
                        .value_ns = 27 * instruction_ns};
  costs.jumped = costs.batch_seeded;
  // These states reach any offset but 0 by a jump, however near it is.
  costs.jumped.skipped_value_ns = costs.jump_ns;
  costs.step_prefilter_ns = 30 * instruction_ns;
  costs.planes = {.concurrent_substreams = warps,
                  .start_ns = 17'000 * instruction_ns,
                  .skipped_value_ns = 5.5 * instruction_ns,
                  .value_ns = 9 * instruction_ns,
                  .values_per_round = kPlaneValuesPerRound};
  costs.plane_survivor_ns = 1600 * instruction_ns;
  costs.plane_byte_ns = 3 * instruction_ns;
  costs.max_plane_span = kMaxPlaneSpan;
  // The plane kernel leaves no shared memory, in which smaller histograms keep their counters.
  costs.min_plane_key_bits = 17;
  costs.max_cached_keys = 1 << 16;
  costs.count_cached_ns = 24 * instruction_ns;
  // A byte of memory traffic takes about as long as 30 instructions.
  costs.table_byte_ns = 30 * instruction_ns;
  costs.count_uncached_ns = 64 * costs.table_byte_ns;
  // A radix sort reads and writes each 8-byte key eight times.
  costs.sorted_key_ns = 150 * costs.table_byte_ns;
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

}  // namespace ens::gpu
