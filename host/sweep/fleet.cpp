#include "sweep/fleet.hpp"

#include <optional>
#include <utility>

#include "base/parallel.hpp"
#include "cpu/device.hpp"
#include "gpu.hpp"
#include "sweep/late_gpus.hpp"

namespace ens {
namespace {

/// A DeviceError from open_gpus() is "cause; remedy".
std::string cause_of(const DeviceError& error) {
  const std::string message = error.what();
  return message.substr(0, message.find(';'));
}

struct GpusTakeOver : std::exception {
  explicit GpusTakeOver(Devices opened) : gpus(std::move(opened)) {}

  Devices gpus;
};

}  // namespace

struct Fleet::Late {
  std::optional<LateGpus> gpus{std::in_place};  // There are none once they have been tried.
};

Fleet Fleet::open(const Hardware& hardware, const Warn& warn) {
  if (hardware.backend != Backend::automatic || !hardware.devices.empty() ||
      describe_gpu_build().empty())
    return open_now(hardware, warn);
  Fleet fleet({open_cpu(hardware.threads)}, {}, warn, hardware.threads);
  fleet.late_ = std::make_shared<Late>();
  return fleet;
}

Fleet Fleet::open_now(const Hardware& hardware, const Warn& warn, LocalRank rank) {
  const unsigned threads =
      hardware.threads != 0
          ? hardware.threads
          : std::min(kMaxThreads, usable_cores(rank.cores.count, rank.machine.count));
  const auto cpu = open_cpu(threads, rank.machine.count);
  if (hardware.backend == Backend::cpu) {
    if (!hardware.devices.empty()) throw InputError("GPUs are named, but the back end is the CPU");
    return Fleet({cpu}, {}, warn, threads);
  }
  const bool may_use_cpu = hardware.backend == Backend::automatic;
  try {
    return Fleet(open_gpus(hardware.devices, {}, rank.gpus), may_use_cpu ? cpu : nullptr, warn,
                 threads);
  } catch (const DeviceError& error) {
    if (!may_use_cpu) throw RunError(std::string(error.what()) + ", or use --backend cpu");
    Fleet fleet({cpu}, {}, warn, threads);
    fleet.remark_ = "; " + cause_of(error);
    return fleet;
  }
}

unsigned Fleet::workers() const {
  unsigned sum = 0;
  for (const auto& device : devices_) sum += device->info().workers;
  return sum;
}

double Fleet::seconds_for(const std::function<double(const ScanCosts&)>& nanoseconds) const {
  double rate = 0;
  for (const auto& device : devices_)
    rate += device->info().cores / nanoseconds(device->info().costs);
  return 1e-9 / rate;
}

std::string Fleet::describe() const {
  constexpr std::size_t kMostNamed = 8;
  std::string names;
  for (std::size_t i = 0; i < devices_.size() && i < kMostNamed; ++i) {
    names += (i == 0 ? "" : ", ") + devices_[i]->info().name;
  }
  if (devices_.size() > kMostNamed) {
    names += " and " + std::to_string(devices_.size() - kMostNamed) + " more";
  }
  return names + (late_ && late_->gpus ? "; any GPUs take over if the work is long" : remark_);
}

void Fleet::consider_gpus(double seconds_left) const {
  if (!late_ || !late_->gpus || !late_->gpus->are_due(seconds_left)) return;
  LateGpus opened = std::move(*late_->gpus);
  late_->gpus.reset();
  try {
    throw GpusTakeOver(opened.take());
  } catch (const DeviceError& error) {
    if (warn_) warn_("staying on the CPU: " + std::string(error.what()));
  }
}

bool Fleet::is_opening_gpus() const { return late_ && late_->gpus && late_->gpus->are_opening(); }

void Fleet::run_with_retries(const std::function<void()>& attempt) {
  while (true) {
    try {
      return attempt();
    } catch (const GpusTakeOver& change) {
      reserve_ = devices_[0];
      devices_ = change.gpus;
      if (warn_) warn_("carrying on with " + describe());
    } catch (const DeviceLost& loss) {
      std::erase_if(devices_, [&](const auto& device) { return device.get() == loss.device(); });
      if (devices_.empty() && !reserve_) throw;
      if (devices_.empty()) devices_.push_back(std::move(reserve_));
      if (warn_) warn_("warning: " + std::string(loss.what()) + "; carrying on with " + describe());
    }
  }
}

std::string describe_backends() {
  const std::string gpu = describe_gpu_build();
  return "cpu (" + describe_cpu_build() + ")" + (gpu.empty() ? "" : ", cuda (" + gpu + ")");
}

}  // namespace ens
