// Coverage of strings that are too long for a histogram.
//
// The keys are cut into ranges by their first 32 bits. A device takes one range at a time: it
// sweeps the whole region, lists the keys that fall in the range, sorts the list, and counts the
// runs of equal keys. Only counts ever travel between devices or ranks.
#pragma once

#include "stats/coverage_task.hpp"

namespace ens::stats {

// plan_passes(), seconds_for_coverage() and measure_coverage(), for a task that needs sorting.
PassPlan plan_sorting(const CoverageTask& task, const DeviceSet& device_set);
double seconds_for_sorting(const CoverageTask& task, const PassPlan& passes,
                           const DeviceSet& device_set);
Coverage count_by_sorting(const CoverageTask& task, PassPlan passes, DeviceSet& device_set,
                          const OnProgress& on_progress, const Warn& warn);

}  // namespace ens::stats
