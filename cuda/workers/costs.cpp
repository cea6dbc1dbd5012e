#include "workers/costs.hpp"

#include <algorithm>

#include "base/number.hpp"
#include "runtime/runtime.hpp"

namespace ens::gpu {

// Calculated from the instructions that tests/bench/gpu_instructions.py counts, at 128 a clock on
// each multiprocessor.
ScanCosts gpu_costs(int device, const GpuTuning& tuning) {
  const auto multiprocessors =
      static_cast<unsigned>(attribute_of(device, cudaDevAttrMultiProcessorCount));
  const double gigahertz = attribute_of(device, cudaDevAttrClockRate) / 1e6;
  const double instruction = 1 / (128 * gigahertz * multiprocessors);
  const std::uint64_t warps = 16 * multiprocessors;
  ScanCosts costs;
  costs.seeds = costs.mask_seeds = kBlockThreads * multiprocessors;
  costs.lanes = 32;
  costs.seeding_step = 3 * instruction;
  costs.seeded_state = Mt19937::n * costs.seeding_step;
  costs.shallow_value = 43 * instruction;
  costs.mask_bits = 8;
  costs.mask_pass = 8500 * instruction;
  costs.lone_seeding = 20'000 * instruction;  // a state goes out to memory and back
  costs.jump = 23e6 * instruction;
  costs.together = {warps, 9000 * instruction, 11 * instruction, 27 * instruction};
  costs.apart = {warps, costs.together.start, costs.jump, costs.together.value};
  costs.step_value = 30 * instruction;
  costs.planes = {warps, 17'000 * instruction, 5.5 * instruction, 9 * instruction, kPlaneRound};
  costs.plane_survivor = 1600 * instruction;
  costs.plane_byte = 3 * instruction;
  costs.plane_span = kPlaneSpan;
  costs.count_cached = 24 * instruction;
  costs.table_byte = 30 * instruction;  // memory is about so much slower than arithmetic
  costs.count_uncached = 64 * costs.table_byte;
  costs.sorted_key = 150 * costs.table_byte;  // A radix sort reads and writes it eight times.
  costs.key_bytes = 17;                       // It needs a second list, and a little more.
  costs.shortest_strand = tuning.shortest_strand;
  costs.split = std::min(costs.jump, 3 * costs.together.value * real(tuning.shortest_strand));
  costs.strand_bits = 1;
  costs.launch_seeds = kBlockThreads * kBlocksAMultiprocessor * multiprocessors;
  costs.launch_strands = 8 * kBlocksAMultiprocessor * multiprocessors;
  costs.preferred = tuning.preferred;
  return costs;
}

}  // namespace ens::gpu
