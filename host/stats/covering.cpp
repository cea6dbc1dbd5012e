#include "stats/covering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "stats/distributed_histogram.hpp"
#include "stats/ideal.hpp"

namespace ens::stats {
namespace {

HistogramPlan bitmap_plan(const CoveringTask& task, const DeviceSet& device_set) {
  HistogramPlan plan{.kind = task.kind,
                     .length = task.length,
                     .counter_bytes = 0,
                     .keys = task.last_key() + 1,
                     .seeding = task.region.source.seeding};
  const std::uint64_t needed = 8 * plan.words();
  const auto shortfall = [&](std::uint64_t cap) {
    return fmt::format("{} is too little: a bit for each string takes {}", describe_bytes(cap),
                       describe_bytes(needed));
  };
  std::uint64_t cap = task.memory;
  for (const auto& device : device_set.devices())
    cap = memory_to_use(*device, cap, needed, shortfall);
  // Batches of twice the bitmap's size bring many keys to each of its cache lines at once.
  plan.batch_bytes = std::min(cap - needed, 2 * needed);
  return plan;
}

/// Returns `region` cut down to its lowest `count` seeds.
Region first_seeds(Region region, std::uint64_t count) {
  std::vector<SeedRange> ranges;
  for (const SeedRange& range : region.space.ranges()) {
    if (count == 0) break;
    ranges.push_back({range.first, range.first + std::min(count - 1, range.last - range.first)});
    count -= ranges.back().last - range.first + 1;
  }
  region.space = SearchSpace(ranges, 1, region.source);
  return region;
}

class CoveringSearch {
 public:
  CoveringSearch(const CoveringTask& task, DeviceSet& device_set, const OnProgress& on_progress)
      : task_(task),
        ideal_(task),
        device_set_(device_set),
        on_progress_(on_progress),
        // One sweep finds many byte strings, but only one string of parities or one value.
        strings_to_search_(task.kind == KeyKind::bytes ? 500 : 3) {}

  Covering run() {
    do {
      device_set_.run_attempts([&] { return mark_until_few_are_missing(); });
      strings_to_search_ *= 8;
    } while (has_overshot_);
    while (missing_count_ > 0) search_next_offsets();
    return std::move(covering_);
  }

 private:
  /// Runs the bitmap phase from offset 0. Sets has_overshot_ if a sweep of several offsets marked
  /// all the missing strings, since the bitmap cannot tell which of them came last.
  Attempt mark_until_few_are_missing() {
    const auto max_to_search = static_cast<std::uint64_t>(4 * strings_to_search_);
    const std::uint64_t max_listed = std::max<std::uint64_t>(max_to_search, kMaxLastStrings);
    has_overshot_ = false;
    covering_ = {};
    missing_count_ = task_.last_key() + 1;
    missing_keys_.resize(std::min(missing_count_, max_listed));
    std::iota(missing_keys_.begin(), missing_keys_.end(), 0);
    if (missing_count_ <= max_to_search) return Attempt::ended;

    const HistogramPlan plan = bitmap_plan(task_, device_set_);
    DistributedHistogram bitmap(device_set_, plan);
    while (missing_count_ > max_to_search) {
      const double width_to_goal = ideal_.strings() / ideal_.seeds() *
                                   std::log(to_double(missing_count_) / strings_to_search_);
      const auto width = static_cast<std::uint64_t>(std::clamp(width_to_goal, 1.0, usual_width()));
      std::uint64_t missing = 0;
      for (const Region& region : regions_to_mark()) {
        const Attempt attempt = mark(bitmap, plan, region, width);
        if (attempt == Attempt::gpus_ready) return attempt;
        missing = plan.keys - bitmap.read([](Histogram& table) { return table.covered(); });
        if (missing == 0) break;
      }
      if (missing == 0) {
        has_overshot_ = width > 1;
        break;
      }
      missing_count_ = missing;
      covering_.window += width;
      covering_.missing[covering_.window] = missing;
      const auto keys = bitmap.read([&](Histogram& table) {
        return table.keys_with(0, max_listed, /*only_printable=*/false);
      });
      missing_keys_.assign(keys.begin(), keys.end());
    }
    return Attempt::ended;
  }

  /// Returns the task's region, preceded by its lowest seeds alone if those are all but sure to
  /// print every string. The other seeds then need no sweep.
  [[nodiscard]] std::vector<Region> regions_to_mark() const {
    constexpr double kAmpleSeedsPerString = 40;
    const auto ample = static_cast<std::uint64_t>(kAmpleSeedsPerString * ideal_.strings());
    if (ample >= task_.region.seeds()) return {task_.region};
    return {first_seeds(task_.region, ample), task_.region};
  }

  /// Marks the strings at the next `width` offsets of the seeds of `region`.
  Attempt mark(DistributedHistogram& bitmap, const HistogramPlan& plan, const Region& region,
               std::uint64_t width) {
    const std::uint64_t end = covering_.window + width;
    const auto expected_end = static_cast<std::uint64_t>(ideal_.window());
    const double later_seconds =
        expected_end > end
            ? seconds_to_add(device_set_, plan, region, {.first = end, .width = expected_end - end})
            : 0;
    const auto on_fraction = [&](double fraction) { report(fraction * to_double(width)); };
    return bitmap.add(region, {.first = covering_.window, .width = width}, on_fraction,
                      later_seconds);
  }

  /// Searches the next offset range for the missing strings, and records when each first occurs.
  void search_next_offsets() {
    // More are missing than are listed only if the bitmap showed that the next offset prints all.
    const bool are_all_next = missing_count_ > missing_keys_.size();
    if (are_all_next) missing_keys_.resize(kMaxLastStrings);
    const std::uint64_t width = are_all_next ? 1 : static_cast<std::uint64_t>(usual_width());
    const std::map<std::uint64_t, Occurrence> earliest = find_earliest(width);
    if (are_all_next && earliest.size() != missing_keys_.size())
      throw BackendFault("a string that was marked as printed cannot be found");
    std::erase_if(missing_keys_, [&](std::uint64_t key) { return earliest.contains(key); });

    std::map<std::uint64_t, std::vector<Occurrence>> by_window;
    for (const auto& [key, found] : earliest)
      by_window[Integer(found.offset - task_.region.offset + 1).get_ui()].push_back(found);
    covering_.window += width;
    for (auto& [window, occurrences] : by_window) {
      covering_.last_count = are_all_next ? missing_count_ : occurrences.size();
      missing_count_ -= covering_.last_count;
      covering_.missing[window] = missing_count_;
      occurrences.resize(std::min(occurrences.size(), kMaxLastStrings));
      covering_.last = std::move(occurrences);
      if (missing_count_ == 0) covering_.window = window;
    }
  }

  /// Returns, by key, the earliest occurrence of each missing string in the next `width` offsets.
  std::map<std::uint64_t, Occurrence> find_earliest(std::uint64_t width) {
    Query where;
    where.seeds = task_.region.space.ranges();
    where.offset = task_.region.offset + covering_.window;
    where.window = width;
    // Hits come by seed and then by offset, so the first has the least offset only in these cases.
    where.limit = width == 1 || task_.region.seeds() == 1 ? std::optional(1) : std::nullopt;
    const auto on_fraction = [&](double fraction) { report(fraction * to_double(width)); };
    std::map<std::uint64_t, Occurrence> earliest;
    for (const Occurrence& found :
         find_occurrences(task_, missing_keys_, where, device_set_, on_fraction)) {
      Occurrence& known = earliest.try_emplace(found.key, found).first->second;
      if (found.offset < known.offset) known = found;
    }
    return earliest;
  }

  /// Returns the offsets to take in one sweep: enough for each string to occur about once, or up to
  /// ten times if the sweep would otherwise spend most of its time on seeding.
  [[nodiscard]] double usual_width() const {
    constexpr double kSeedingCostInOffsets = 10;
    constexpr double kMaxMeanOccurrences = 10;
    const double width_for_one = ideal_.strings() / ideal_.seeds();
    return std::max(
        {1.0, width_for_one, std::min(kSeedingCostInOffsets, kMaxMeanOccurrences * width_for_one)});
  }

  /// `offsets_swept` counts from the start of the sweep in progress.
  void report(double offsets_swept) const {
    const double done = to_double(covering_.window) + offsets_swept;
    const double end = std::max({1.0, ideal_.window() + usual_width() / 2,
                                 done + (done > 0 ? ideal_.strings() / ideal_.seeds() : 0)});
    if (on_progress_) on_progress_(done * ideal_.seeds(), end * ideal_.seeds());
  }

  const CoveringTask& task_;
  const IdealCovering ideal_;
  DeviceSet& device_set_;
  const OnProgress& on_progress_;
  double strings_to_search_;  // The number that the bitmap phase aims to leave missing.
  bool has_overshot_ = false;
  Covering covering_;
  std::uint64_t missing_count_ = 0;
  std::vector<std::uint64_t> missing_keys_;  // The lowest of the missing strings.
};

}  // namespace

double seconds_for_covering(const CoveringTask& task, const DeviceSet& device_set) {
  const auto window = static_cast<std::uint64_t>(std::ceil(IdealCovering(task).window()));
  return seconds_to_add(device_set, bitmap_plan(task, device_set), task.region, {.width = window});
}

Covering find_covering(const CoveringTask& task, DeviceSet& device_set,
                       const OnProgress& on_progress) {
  return CoveringSearch(task, device_set, on_progress).run();
}

}  // namespace ens::stats
