// The interface that a back end implements. The CPU, each GPU, and each device of another MPI rank
// is one Device.
#pragma once

#include <climits>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "backend/histogram.hpp"
#include "backend/key_list.hpp"
#include "backend/planner.hpp"
#include "backend/scanner.hpp"
#include "backend/sieve.hpp"
#include "ens/error.hpp"

namespace ens {

/// A device has failed and can do no more work. The job can continue on other devices.
class DeviceError : public RunError {
 public:
  using RunError::RunError;
};

/// A device could not allocate memory, and is otherwise sound. Another process may have taken the
/// memory since it was planned for.
class OutOfDeviceMemory : public DeviceError {
 public:
  OutOfDeviceMemory() : DeviceError("out of device memory") {}
};

/// There is no GPU to open: the machine has no card or no driver, or the build has no CUDA. A card
/// that is present but will not open raises a plain DeviceError instead.
class NoGpu : public DeviceError {
 public:
  NoGpu(const std::string& cause, const std::string& remedy)
      : DeviceError(cause + "; " + remedy), cause_size_(cause.size()) {}

  [[nodiscard]] std::string cause() const { return {what(), cause_size_}; }

 private:
  std::size_t cause_size_;
};

/// A device gave an answer that is provably wrong. The job ends, since none of its results can be
/// trusted.
class BackendFault : public RunError {
 public:
  explicit BackendFault(const std::string& what)
      : RunError("back-end fault: " + what + "; try another --backend, and please report this") {}
};

struct DeviceInfo {
  std::string name;
  unsigned workers = 1;      ///< The number of host threads needed to keep the device busy.
  unsigned cores = 1;        ///< The number of workers that make progress simultaneously.
  double block_seconds = 0;  ///< The shortest block that amortises the fixed overhead.
  ScanCosts costs = {};
  bool is_own_cpu = false;  ///< True for this process's CPU, whose workers use up `--threads`.
  /// The most workers that may run while GPUs are opening, which also needs cores.
  unsigned max_workers_while_opening = UINT_MAX;
};

/// A factory of workers. Each Scanner and Sieve is used by one thread at a time. Every method of a
/// device and of its workers may throw DeviceError.
class Device {
 public:
  explicit Device(DeviceInfo info) : info_(std::move(info)) {}
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  [[nodiscard]] const DeviceInfo& info() const { return info_; }

  virtual std::unique_ptr<Scanner> make_scanner() = 0;
  virtual std::unique_ptr<Sieve> make_sieve() = 0;
  virtual std::unique_ptr<Histogram> make_histogram(const HistogramPlan& plan) = 0;
  virtual std::unique_ptr<KeyList> make_key_list(const KeyListPlan& plan) = 0;

  /// Returns the bytes that are free for a histogram or a key list.
  virtual std::uint64_t table_memory() = 0;

 private:
  DeviceInfo info_;
};

using Devices = std::vector<std::shared_ptr<Device>>;

/// This process's index among the MPI ranks that share a resource, and the number of those ranks.
struct RankShare {
  unsigned number = 0;
  unsigned count = 1;
};

}  // namespace ens
