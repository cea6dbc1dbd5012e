// Exact counts of which strings the seeds print, and how often: `ens-stats coverage`.
//
// Keys of up to 32 bits are counted in a histogram, and longer ones are sorted
// (sorted_coverage.hpp). When either does not fit the memory, the keys are cut into ranges, and the
// count takes several passes: each sweeps the whole region, and keeps the keys of one range.
#pragma once

#include "stats/coverage_task.hpp"

namespace ens::stats {

/// Plans the fewest passes that fit the memory. Counters have at least `min_counter_bytes`, and are
/// all but sure not to overflow. Throws InputError if the task's memory cap would take more than
/// kMaxPasses, and DeviceLost if a device's own memory would.
PassPlan plan_passes(const CoverageTask& task, const DeviceSet& device_set,
                     unsigned min_counter_bytes = 1);

/// Estimates the duration of measure_coverage().
double seconds_for_coverage(const CoverageTask& task, const PassPlan& passes,
                            const DeviceSet& device_set);

/// Counts by the plan `passes`. After an overflow, plans again with wider counters or narrower key
/// ranges, and tells `warn` so.
Coverage measure_coverage(const CoverageTask& task, PassPlan passes, DeviceSet& device_set,
                          const OnProgress& on_progress = {}, const Warn& warn = {});

}  // namespace ens::stats
