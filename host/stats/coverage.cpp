// Coverage by histogram. A pass sweeps the window in offset ranges that double, and reads the table
// after each, which gives the growth of coverage for little more than the cost of one sweep.
//
// Counters are as narrow as the mean count allows, and nothing guards them against overflow. An
// overflow makes their sum too small, and the count then starts again with wider ones.
#include "stats/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "stats/distributed_histogram.hpp"
#include "stats/sorted_coverage.hpp"

namespace ens::stats {
namespace {

/// Returns the number of possible keys, for a task that does not need sorting.
std::uint64_t table_size(const CoverageTask& task) { return task.last_key() + 1; }

HistogramPlan histogram_from(std::uint64_t first_key, const CoverageTask& task,
                             const PassPlan& passes) {
  const std::uint64_t keys = std::min(passes.key_extent + 1, table_size(task) - first_key);
  const std::uint64_t table_bytes = keys * passes.counter_bytes;
  const std::uint64_t spare_bytes = task.memory - std::min(task.memory, table_bytes);
  return {.kind = task.kind,
          .length = task.length,
          .first_key = static_cast<std::uint32_t>(first_key),
          .counter_bytes = passes.counter_bytes,
          .keys = keys,
          .seeding = task.region.source.seeding,
          .is_dense = task.region.positions() > table_size(task) / 1024,
          .batch_bytes = std::min(table_bytes / 16, std::max(spare_bytes, kBufferAllowance))};
}

/// Estimates the rest of a pass, once its first `swept` offsets are counted.
double seconds_after(std::uint64_t swept, const Region& region, const HistogramPlan& plan,
                     const DeviceSet& device_set) {
  constexpr double kTableReadsPerSummary = 10;
  const double covering_window =
      to_double(plan.all_keys()) * (std::log(to_double(plan.keys)) + 1) / to_double(region.seeds());
  double seconds = kTableReadsPerSummary * seconds_to_read_table(device_set, plan);
  for (const std::uint64_t window : growth_windows(region.window())) {
    if (window <= swept || (window < region.window() && to_double(swept) > covering_window))
      continue;
    seconds += seconds_to_read_table(device_set, plan) +
               seconds_to_add(device_set, plan, region, {.first = swept, .width = window - swept});
    swept = window;
  }
  return seconds;
}

/// All the passes of a count by histogram, with counters of one width.
class TableCount {
 public:
  TableCount(const CoverageTask& task, const PassPlan& passes, DeviceSet& device_set,
             const OnProgress& on_progress, const Warn& warn)
      : task_(task),
        device_set_(device_set),
        on_progress_(on_progress),
        warn_(warn),
        passes_(passes),
        planned_for_(device_set.devices()) {}

  Coverage run() {
    while (first_key_ < table_size(task_)) {
      run_pass_within_memory(
          device_set_, [&] { return count_pass(); }, [&] { return halve_key_ranges(); }, warn_);
    }
    return std::move(all_);
  }

 private:
  /// Counts the key range that starts at first_key_, and merges it into all_.
  Attempt count_pass() {
    if (planned_for_ != device_set_.devices()) {
      passes_ = plan_passes(task_, device_set_, passes_.counter_bytes);
      planned_for_ = device_set_.devices();
    }
    const Region& region = task_.region;
    const HistogramPlan plan = histogram_from(first_key_, task_, passes_);
    const double later_passes_seconds =
        to_double(passes_left() - 1) * seconds_after(0, region, plan, device_set_);
    DistributedHistogram histogram(device_set_, plan);
    Coverage part;
    std::uint64_t swept = 0;
    double seconds_done = 0;
    for (const std::uint64_t window : growth_windows(region.window())) {
      const bool is_last = window == region.window();
      // Once every key has occurred, growth is known, and one sweep takes all the remaining
      // offsets.
      if (part.covered < plan.keys || is_last) {
        const OffsetRange offsets{.first = swept, .width = window - swept};
        const double seconds = seconds_to_add(device_set_, plan, region, offsets);
        const double later_seconds = seconds_after(window, region, plan, device_set_);
        const auto on_fraction = [&](double fraction) {
          report((seconds_done + fraction * seconds) / (seconds_done + seconds + later_seconds));
        };
        const Attempt attempt =
            histogram.add(region, offsets, on_fraction, later_seconds + later_passes_seconds);
        if (attempt == Attempt::gpus_ready) return attempt;
        seconds_done += seconds + seconds_to_read_table(device_set_, plan);
        swept = window;
        if (!is_last)
          part.covered = histogram.read([](Histogram& table) { return table.covered(); });
      }
      part.growth[window] = part.covered;
    }
    histogram.read([&](Histogram& table) { summarise(table, plan.keys, part); });
    report(1);
    merge(all_, part, task_.missing);
    first_key_ += plan.keys;
    return Attempt::ended;
  }

  /// Returns false, and changes nothing, if the count would then take more than kMaxPasses.
  bool halve_key_ranges() {
    const std::uint64_t keys = (passes_.key_extent + 1) / 2;
    if (keys * kMaxPasses < table_size(task_)) return false;
    passes_.key_extent = keys - 1;
    return true;
  }

  /// Completes `part` from a finished `table` of `keys` counters.
  void summarise(Histogram& table, std::uint64_t keys, Coverage& part) const {
    const auto keys_with = [&](std::uint64_t times, std::uint64_t max_keys) {
      if (max_keys == 0) return std::vector<std::uint64_t>();
      const bool only_printable = times == 0 && task_.only_printable;
      const std::vector<std::uint32_t> found =
          table.keys_with(times, std::min(max_keys, part.multiplicity[times]), only_printable);
      return std::vector<std::uint64_t>(found.begin(), found.end());
    };
    part.passes = 1;
    part.multiplicity = table.multiplicity();
    part.covered = covered_by(part.multiplicity);
    part.growth[task_.region.window()] = part.covered;
    if (part.covered > 0) {
      part.rarest.times = part.multiplicity.begin()->first;
      part.commonest.times = part.multiplicity.rbegin()->first;
      for (Extreme* extreme : {&part.rarest, &part.commonest})
        extreme->keys = keys_with(extreme->times, Extreme::kMaxKeys);
    }
    if (part.covered == keys) return;
    part.multiplicity[0] = keys - part.covered;
    part.missing = keys_with(0, task_.missing - all_.missing.size());
  }

  /// Includes the pass in progress.
  [[nodiscard]] std::uint64_t passes_left() const {
    return divide_up(table_size(task_) - first_key_, passes_.key_extent + 1);
  }

  void report(double fraction_of_pass) const {
    if (!on_progress_) return;
    const double positions = to_double(task_.region.positions());
    on_progress_((to_double(all_.passes) + fraction_of_pass) * positions,
                 to_double(all_.passes + passes_left()) * positions);
  }

  const CoverageTask& task_;
  DeviceSet& device_set_;
  const OnProgress& on_progress_;
  const Warn& warn_;
  PassPlan passes_;
  Devices planned_for_;
  std::uint64_t first_key_ = 0;  // The lowest key that is not yet counted.
  Coverage all_;
};

}  // namespace

PassPlan plan_passes(const CoverageTask& task, const DeviceSet& device_set,
                     unsigned min_counter_bytes) {
  if (task.needs_sorting()) return plan_sorting(task, device_set);
  const double mean = to_double(task.region.positions()) / task.strings();
  const double largest_count = mean + 8 * std::sqrt(mean) + 16;
  unsigned counter_bytes = min_counter_bytes;
  while (counter_bytes < 8 && largest_count > std::ldexp(1, static_cast<int>(8 * counter_bytes)))
    counter_bytes *= 2;
  const std::uint64_t table_bytes = table_size(task) * counter_bytes;
  const auto needed = round_up<std::uint64_t>(divide_up(table_bytes, kMaxPasses), 8);
  const auto shortfall = [&](std::uint64_t cap) {
    return fmt::format(
        "{} is too little: {} of counters need at least {}, to take at most {} passes",
        describe_bytes(cap), describe_bytes(table_bytes), describe_bytes(needed),
        with_commas(kMaxPasses));
  };
  std::uint64_t cap = task.memory;
  for (const auto& device : device_set.devices())
    cap = memory_to_use(*device, cap, needed, shortfall);
  const std::uint64_t min_passes = divide_up(table_size(task), cap / 8 * 8 / counter_bytes);
  const std::uint64_t keys = divide_up(table_size(task), min_passes);
  return {.counter_bytes = counter_bytes,
          .key_extent = keys - 1,
          .count = divide_up(table_size(task), keys)};
}

double seconds_for_coverage(const CoverageTask& task, const PassPlan& passes,
                            const DeviceSet& device_set) {
  if (task.needs_sorting()) return seconds_for_sorting(task, passes, device_set);
  return to_double(passes.count) *
         seconds_after(0, task.region, histogram_from(0, task, passes), device_set);
}

Coverage measure_coverage(const CoverageTask& task, PassPlan passes, DeviceSet& device_set,
                          const OnProgress& on_progress, const Warn& warn) {
  if (task.needs_sorting()) return count_by_sorting(task, passes, device_set, on_progress, warn);
  while (true) {
    Coverage coverage = TableCount(task, passes, device_set, on_progress, warn).run();
    const std::uint64_t positions_counted = positions_in(coverage.multiplicity);
    if (positions_counted == task.region.positions()) return coverage;
    if (positions_counted > task.region.positions() || passes.counter_bytes == 8)
      throw_miscount(positions_counted, task.region.positions());
    device_set.run_with_retries(
        [&] { passes = plan_passes(task, device_set, 2 * passes.counter_bytes); });
    if (warn) {
      warn(
          "a string is printed far more often than chance allows, so the count starts again with "
          "counters of " +
          describe_bytes(passes.counter_bytes));
    }
  }
}

}  // namespace ens::stats
