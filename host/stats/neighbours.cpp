#include "stats/neighbours.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/numeric.hpp"
#include "ens/error.hpp"

namespace ens::stats {
namespace {

PairPlan pair_plan_for(const NeighboursTask& task) {
  return {.origin = task.region.offset,
          .length = task.length,
          .distance = task.distance,
          .seeding = task.region.source.seeding};
}

}  // namespace

SearchSpace NeighboursTask::lower_seeds() const {
  std::vector<SeedRange> moved_down;
  for (const auto& [first, last] : region.space.ranges()) {
    if (last >= distance)
      moved_down.push_back({std::max(first, distance) - distance, last - distance});
  }
  const std::vector<SeedRange> lower = intersect(region.space.ranges(), moved_down);
  if (lower.empty()) {
    throw InputError(fmt::format(
        "no two of the seeds are {} apart; give more --seeds, or another --distance", distance));
  }
  return {lower, 1, region.source};
}

std::uint64_t neighbours_bytes(const NeighboursTask& task, unsigned threads) {
  return task.length * sizeof(PairSums) + threads * pair_counter_bytes(pair_plan_for(task));
}

double seconds_for_neighbours(const NeighboursTask& task, const DeviceSet& cpu) {
  return to_double(task.pairs()) * cpu.seconds_for([&](const ScanCosts& costs) {
    return nanoseconds_per_pair(pair_plan_for(task), costs);
  });
}

std::vector<PairSums> measure_neighbours(const NeighboursTask& task, DeviceSet& cpu,
                                         const OnProgress& on_progress) {
  const PairPlan plan = pair_plan_for(task);
  const SearchSpace space = task.lower_seeds();
  std::vector<std::unique_ptr<PairCounter>> counters(cpu.workers());
  const auto add_block = [&](CountingWorker& worker, const Block& block) {
    std::unique_ptr<PairCounter>& counter = counters[worker.index];
    if (!counter) counter = make_pair_counter(plan, cpu.devices()[0]->info().costs);
    counter->add(block.first_seed, block.seeds);
  };
  const auto report = [&](double pairs_done) {
    if (on_progress) on_progress(pairs_done * task.length, to_double(space.size()) * task.length);
    return true;
  };
  const ScanInput input{.origin = plan.origin, .span = task.length, .source = task.region.source};
  sweep_fixed_devices(space, input, cpu, {.add_block = add_block, .should_continue = report});

  std::vector<PairSums> columns(task.length);
  for (const auto& counter : counters) {
    for (std::size_t i = 0; counter && i < columns.size(); ++i) columns[i] += counter->sums()[i];
  }
  for (const PairSums& sums : columns) {
    if (sums.pairs != space.size()) throw_miscount(sums.pairs, task.pairs());
  }
  return columns;
}

}  // namespace ens::stats
