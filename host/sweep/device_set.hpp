// The devices that a job runs on, and the two ways in which that set changes while the job runs:
// a device fails, or the GPUs finish opening and replace the CPU. In both cases the job's current
// attempt ends, and the job resumes from its last committed position with the new set.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "backend/device.hpp"
#include "base/warn.hpp"
#include "ens/search.hpp"

namespace ens {

class BackgroundGpuOpener;

/// A DeviceError together with the device that raised it.
class DeviceLost : public RunError {
 public:
  DeviceLost(const Device& device, const DeviceError& error)
      : RunError(device.info().name + " failed: " + error.what()),
        device_(&device),
        is_out_of_memory_(dynamic_cast<const OutOfDeviceMemory*>(&error) != nullptr) {}

  [[nodiscard]] const Device* device() const { return device_; }
  [[nodiscard]] bool is_out_of_memory() const { return is_out_of_memory_; }

 private:
  const Device* device_;
  bool is_out_of_memory_;
};

/// Returns `action()`, and turns any DeviceError from it into a DeviceLost for `device`.
template <class Action>
auto on_device(const Device& device, const Action& action) {
  try {
    return action();
  } catch (const DeviceError& error) {
    throw DeviceLost(device, error);
  }
}

/// This process's RankShare in three groups of MPI ranks: those on its machine, those on its cores,
/// and those on its GPUs. The groups differ when a batch system binds each rank to cores or GPUs of
/// its own.
struct LocalRank {
  RankShare machine, cores, gpus;
};

/// Why one attempt at a job returned.
enum class [[nodiscard]] Attempt{
    ended,       ///< The work is complete, or the job chose to stop.
    gpus_ready,  ///< DeviceSet::poll_gpus() returned true, and the job must resume on the GPUs.
};

class DeviceSet {
 public:
  /// With Backend::automatic and no GPU named, starts with the CPU and leaves the GPUs to
  /// poll_gpus(). Otherwise acts as open_now().
  static DeviceSet open(const Hardware& hardware, const Warn& warn = {});

  /// Opens the devices before returning. Throws RunError if `hardware` demands CUDA and no GPU can
  /// be used.
  static DeviceSet open_now(const Hardware& hardware, const Warn& warn = {}, LocalRank rank = {});

  /// `fallback` takes over if all of `devices` fail. `warn` is told of every change to the set.
  explicit DeviceSet(Devices devices, std::shared_ptr<Device> fallback = {}, Warn warn = {},
                     unsigned threads = 0)
      : devices_(std::move(devices)),
        fallback_(std::move(fallback)),
        warn_(std::move(warn)),
        threads_(threads) {}

  void add(std::shared_ptr<Device> device) { devices_.push_back(std::move(device)); }

  /// Lets poll_gpus() call `open` on a background thread, for devices that replace the present one.
  /// The warnings of `open` are passed on by the thread that polls.
  void open_in_background(std::function<Devices(const Warn&)> open);

  [[nodiscard]] const Devices& devices() const { return devices_; }

  /// The number of worker threads of all devices together.
  [[nodiscard]] unsigned workers() const;

  /// The number of host threads that the user allows; 0 means one for each core.
  [[nodiscard]] unsigned threads() const { return threads_; }

  /// Estimates the seconds that all devices together need for work that takes one worker of a
  /// device `nanoseconds(that device's costs)`.
  [[nodiscard]] double seconds_for(
      const std::function<double(const ScanCosts&)>& nanoseconds) const;

  /// Returns the devices' names, and the reason if GPUs were looked for and none is among them.
  [[nodiscard]] std::string describe() const;

  /// Starts opening the GPUs if `seconds_left`, the estimated remaining time on the CPU, is long.
  /// Returns true once they are open; the caller should then return Attempt::gpus_ready.
  [[nodiscard]] bool poll_gpus(double seconds_left);
  [[nodiscard]] bool may_open_gpus() const { return gpu_opener_ != nullptr; }
  [[nodiscard]] bool is_opening_gpus() const;

  /// Calls `attempt` until it returns Attempt::ended. Before each repeat, moves to the GPUs or
  /// drops the device that threw DeviceLost. Rethrows DeviceLost when no device is left.
  void run_attempts(const std::function<Attempt()>& attempt);

  /// Acts as run_attempts(), for `work` that never polls the GPUs.
  void run_with_retries(const std::function<void()>& work);

 private:
  void move_to_gpus();

  Devices devices_;
  std::shared_ptr<Device> fallback_;
  Warn warn_;
  unsigned threads_;
  std::string why_no_gpu_;
  std::shared_ptr<BackgroundGpuOpener> gpu_opener_;  // Null unless GPUs may still be opened.
  Devices opened_gpus_;                              // Held until the attempt ends.
};

/// Returns the back ends and instruction sets that this build contains, for `--version`.
std::string describe_backends();

}  // namespace ens
