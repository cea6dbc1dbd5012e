#include "stats/coverage_task.hpp"

#include <algorithm>
#include <functional>

namespace ens::stats {
namespace {

/// `is_more_extreme` compares two values of Extreme::times.
template <class Order>
void merge_extreme(Extreme& all, const Extreme& later, Order is_more_extreme) {
  if (later.times == 0) return;
  if (all.times == 0 || is_more_extreme(later.times, all.times)) all = {later.times, {}};
  if (later.times == all.times)
    all.keys.insert(all.keys.end(), later.keys.begin(), later.keys.end());
  all.keys.resize(std::min(all.keys.size(), Extreme::kMaxKeys));
}

}  // namespace

std::vector<std::uint64_t> growth_windows(std::uint64_t window) {
  std::vector<std::uint64_t> windows;
  for (std::uint64_t power = 1; power < window; power *= 2) windows.push_back(power);
  windows.push_back(window);
  return windows;
}

void merge(Coverage& all, const Coverage& later, std::uint64_t max_missing) {
  const auto add = [](auto& sums, const auto& more) {
    for (const auto& [at, count] : more) sums[at] += count;
  };
  all.covered += later.covered;
  all.passes += later.passes;
  add(all.multiplicity, later.multiplicity);
  add(all.growth, later.growth);
  for (const auto& [length, multiplicity] : later.shorter) add(all.shorter[length], multiplicity);
  merge_extreme(all.rarest, later.rarest, std::less());
  merge_extreme(all.commonest, later.commonest, std::greater());
  all.missing.insert(all.missing.end(), later.missing.begin(), later.missing.end());
  all.missing.resize(std::min(all.missing.size(), max_missing));
}

}  // namespace ens::stats
