#include "search/outlook.hpp"

#include <algorithm>
#include <cmath>

#include "base/number.hpp"
#include "search/wanted_targets.hpp"

namespace ens {

Outlook::Outlook(const SearchTask& task, const SearchState& state)
    : positions(real(task.interval().end - state.position)) {
  const Query& query = task.query();
  const double limit = query.limit ? real(*query.limit) : HUGE_VAL;
  const std::vector<double> chances = chances_of(query);
  for (std::size_t target = 0; target < chances.size(); ++target) {
    const double wanted = std::max(0.0, limit - real(state.counts[target]));
    hits += chances[target] * positions;
    listed += std::min(wanted, chances[target] * positions);
    if (wanted > 0) needed = std::max(needed, std::min(positions, wanted / chances[target]));
  }
}

double guess_seconds(const SearchTask& task, const Outlook& outlook, const Fleet& fleet) {
  const Query& query = task.query();
  const Source source = task.reading().facts.source;
  const Block block = task.space().typical_block();
  SharedProbe probe;
  double replays = task.count_only() ? 0 : outlook.listed;
  if (query.targets.empty()) {
    const WantedTargets wanted(query, {});
    probe = wanted.probe();
    // Every candidate is replayed, and for a shuffle that must be made whole, every seed is one.
    if (!wanted.is_countable()) replays = wanted.density() * outlook.needed;
  }
  const double seconds = fleet.seconds_for([&](const ScanCosts& costs) {
    return (probe ? plan_scan(*probe, block, costs)
                  : plan_scan({query.offset, 3, source}, kTopByte, block, costs))
        .nanoseconds;
  });
  return seconds * outlook.needed / real(block.size()) +
         replays * task.reading().replay_seconds(query) / fleet.workers();
}

}  // namespace ens
