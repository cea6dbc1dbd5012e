#include "search/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "search/active_targets.hpp"
#include "search/solved_search.hpp"

namespace ens {

SearchEstimate::SearchEstimate(const SearchTask& task, const SearchState& state)
    : positions(to_double(task.interval().end - state.position)) {
  const Query& query = task.query();
  const double limit = query.limit ? to_double(*query.limit) : HUGE_VAL;
  const std::vector<double> chances = chances_of(query);
  for (std::size_t target = 0; target < chances.size(); ++target) {
    const double wanted = std::max(0.0, limit - to_double(state.counts[target]));
    hits += chances[target] * positions;
    listed += std::min(wanted, chances[target] * positions);
    if (wanted > 0) needed = std::max(needed, std::min(positions, wanted / chances[target]));
  }
}

namespace {

double sweep_seconds(const SearchTask& task, const SearchEstimate& estimate,
                     const DeviceSet& device_set) {
  const Query& query = task.query();
  const ValueSource source = task.model().traits.source;
  const Block block = task.space().typical_block();
  SharedProbe probe;
  double replays = task.count_only() ? 0 : estimate.listed;
  if (query.targets.empty()) {
    const ActiveTargets targets(query);
    probe = targets.probe();
    // Every candidate is replayed. For a partly known shuffle, that can be every seed.
    if (!targets.is_countable()) replays = targets.density() * estimate.needed;
  }
  const double seconds = device_set.seconds_for([&](const ScanCosts& costs) {
    return (probe ? plan_scan(*probe, block, costs)
                  : plan_target_list({.origin = query.offset, .span = 3, .source = source}, block,
                                     costs))
        .nanoseconds;
  });
  return seconds * estimate.needed / to_double(block.size()) +
         replays * task.model().replay_seconds(query) / resolve_thread_count(device_set.threads());
}

}  // namespace

std::optional<SeedSolver> solver_if_faster(const SearchTask& task, const SearchEstimate& estimate,
                                           const DeviceSet& device_set) {
  // A test or a benchmark that forces a scan method wants the sweep.
  if (device_set.devices()[0]->info().costs.preferred) return std::nullopt;
  std::optional<SeedSolver> solver = solver_for(task);
  // Rewinding ends at the seed, where a sweep would go on, and it also tells why there is no hit.
  if (solver && solver->whole_state() == nullptr &&
      solver->seconds() >= sweep_seconds(task, estimate, device_set))
    solver.reset();
  return solver;
}

double estimate_seconds(const SearchTask& task, const SearchEstimate& estimate,
                        const DeviceSet& device_set) {
  const std::optional<SeedSolver> solver = solver_if_faster(task, estimate, device_set);
  return solver ? solver->seconds() : sweep_seconds(task, estimate, device_set);
}

}  // namespace ens
