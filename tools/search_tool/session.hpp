// One run of ens-gpu-search. It connects the driver (search/driver.hpp) to the output and the
// checkpoint, and adds the messages, the progress line, signals and the time limit.
#pragma once

#include "common/command.hpp"
#include "search/driver.hpp"
#include "store/search_output.hpp"

namespace ens::cli {

struct SessionLimits {
  double time_limit_seconds;
  double checkpoint_interval_seconds;
};

/// Searches until `task` is finished, a signal arrives or the time limit passes. Returns the exit
/// code, except that the time limit throws RunError.
int run_session(const Arguments& arguments, const SearchTask& task, SearchOutput& output,
                DeviceSet& device_set, const SessionLimits& limits);

/// Reports on a search that its checkpoint shows to be finished. Returns the exit code.
int report_finished(const Arguments& arguments, const SearchTask& task, SearchOutput& output);

}  // namespace ens::cli
