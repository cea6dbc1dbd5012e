// Times a workload of `--benchmark` on a device, and checks the results of the work that was timed.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "backend/device.hpp"
#include "benchmark/workloads.hpp"

namespace ens {

struct TimedCheck {
  double rate = 0;          ///< Measured, in positions per second.
  double planned_rate = 0;  ///< What the device's ScanCosts predict, in positions per second.
  std::string compared_with;
  bool agrees = false;
};

/// Measures the median rate of a few runs of about `seconds` each. The end of the last block is
/// compared with the reference device, or with the CPU back end if `device` is a GPU. Throws
/// DeviceLost.
TimedCheck time_and_check(const Workload& workload, const std::shared_ptr<Device>& device,
                          double seconds);

/// Returns the median seconds of three consecutive calls `seconds_for(size)` with equal `size`.
/// Whenever a call takes much less than `seconds`, `size` grows, up to `max_size`, and the three
/// start again. One call that is slow by chance, as a kernel's first is, therefore cannot stop the
/// growth.
double median_seconds(const std::function<double(std::uint64_t)>& seconds_for,
                      std::uint64_t max_size, double seconds);

}  // namespace ens
