// A workload that is set up on one device, so that its blocks can be timed with no start-up cost.
#pragma once

#include <memory>
#include <vector>

#include "backend/device.hpp"
#include "benchmark/workloads.hpp"

namespace ens {

class Trial {
 public:
  virtual ~Trial() = default;

  /// Describes the values that a position reads.
  [[nodiscard]] virtual ScanInput input() const = 0;

  /// Returns the most positions that one block may have.
  [[nodiscard]] virtual std::uint64_t largest_block() const { return kMaxBlockSize; }

  /// Returns the planner's time for `block`, on one worker of a device with `costs`.
  [[nodiscard]] virtual double planned_ns(const Block& block, const ScanCosts& costs) const = 0;

  /// Processes consecutive `blocks` concurrently, at most one for each worker of the device.
  virtual void run(const std::vector<Block>& blocks) = 0;

  /// Returns whether the device's results for `end` equal those of `oracle`. `block` is the last
  /// block of the last run(), and `end` is a trailing part of it that is small enough for `oracle`.
  virtual bool agrees(const Block& block, const Block& end, Device& oracle) = 0;
};

/// `workload` must outlive the trial. This function and the trial's may throw DeviceError.
std::unique_ptr<Trial> make_trial(const Workload& workload, const std::shared_ptr<Device>& device);

}  // namespace ens
