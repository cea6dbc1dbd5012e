#include "sweep/device_set.hpp"

#include <utility>

#include "base/parallel.hpp"
#include "cpu/device.hpp"
#include "gpu.hpp"
#include "sweep/background_gpu_opener.hpp"

namespace ens {
namespace {

std::string warning_for(const DeviceError& error) {
  return std::string("warning: the GPU will not open, so the CPU does the work: ") + error.what();
}

}  // namespace

DeviceSet DeviceSet::open(const Hardware& hardware, const Warn& warn) {
  if (hardware.backend != Backend::automatic || !hardware.devices.empty() ||
      describe_gpu_build().empty())
    return open_now(hardware, warn);
  DeviceSet device_set({open_cpu(hardware.threads)}, {}, warn, hardware.threads);
  device_set.open_in_background(
      [](const Warn& deferred) { return open_gpus({}, {}, {}, deferred); });
  return device_set;
}

DeviceSet DeviceSet::open_now(const Hardware& hardware, const Warn& warn, LocalRank rank) {
  const unsigned threads =
      hardware.threads != 0
          ? hardware.threads
          : std::min(kMaxThreads, usable_cores(rank.cores.count, rank.machine.count));
  const auto cpu = open_cpu(threads, rank.machine.count);
  if (hardware.backend == Backend::cpu) {
    if (!hardware.devices.empty()) throw InputError("GPUs are named, but the back end is the CPU");
    return DeviceSet({cpu}, {}, warn, threads);
  }
  const bool may_use_cpu = hardware.backend == Backend::automatic;
  DeviceSet cpu_alone({cpu}, {}, warn, threads);
  try {
    return DeviceSet(open_gpus(hardware.devices, {}, rank.gpus, warn), may_use_cpu ? cpu : nullptr,
                     warn, threads);
  } catch (const DeviceError& error) {
    if (!may_use_cpu) throw RunError(std::string(error.what()) + ", or use --backend cpu");
    if (const auto* const absent = dynamic_cast<const NoGpu*>(&error)) {
      cpu_alone.why_no_gpu_ = "; " + absent->cause();
    } else if (warn) {
      warn(warning_for(error));
    }
    return cpu_alone;
  }
}

unsigned DeviceSet::workers() const {
  unsigned sum = 0;
  for (const auto& device : devices_) sum += device->info().workers;
  return sum;
}

double DeviceSet::seconds_for(const std::function<double(const ScanCosts&)>& nanoseconds) const {
  double rate = 0;
  for (const auto& device : devices_)
    rate += device->info().cores / nanoseconds(device->info().costs);
  return 1e-9 / rate;
}

std::string DeviceSet::describe() const {
  constexpr std::size_t kMaxNamed = 8;
  std::string names;
  for (std::size_t i = 0; i < devices_.size() && i < kMaxNamed; ++i) {
    names += (i == 0 ? "" : ", ") + devices_[i]->info().name;
  }
  if (devices_.size() > kMaxNamed) {
    names += " and " + std::to_string(devices_.size() - kMaxNamed) + " more";
  }
  return names + (gpu_opener_ ? "; any GPUs take over if the work is long" : why_no_gpu_);
}

void DeviceSet::open_in_background(std::function<Devices(const Warn&)> open) {
  gpu_opener_ = std::make_shared<BackgroundGpuOpener>(std::move(open));
}

bool DeviceSet::poll_gpus(double seconds_left) {
  if (gpu_opener_ && gpu_opener_->poll(seconds_left)) {
    try {
      opened_gpus_ = std::exchange(gpu_opener_, nullptr)->take(warn_);
    } catch (const NoGpu& absent) {
      if (warn_) warn_("staying on the CPU: " + absent.cause());
    } catch (const DeviceError& error) {
      if (warn_) warn_(warning_for(error));
    }
  }
  return !opened_gpus_.empty();
}

bool DeviceSet::is_opening_gpus() const { return gpu_opener_ && gpu_opener_->is_opening(); }

void DeviceSet::move_to_gpus() {
  fallback_ = devices_[0];
  devices_ = std::exchange(opened_gpus_, {});
  if (warn_) warn_("carrying on with " + describe());
}

void DeviceSet::run_attempts(const std::function<Attempt()>& attempt) {
  while (true) {
    try {
      if (attempt() == Attempt::ended) return;
      move_to_gpus();
    } catch (const DeviceLost& loss) {
      std::erase_if(devices_, [&](const auto& device) { return device.get() == loss.device(); });
      if (devices_.empty() && !fallback_) throw;
      if (devices_.empty()) devices_.push_back(std::move(fallback_));
      if (warn_) warn_("warning: " + std::string(loss.what()) + "; carrying on with " + describe());
    }
  }
}

void DeviceSet::run_with_retries(const std::function<void()>& work) {
  run_attempts([&] {
    work();
    return Attempt::ended;
  });
}

std::string describe_backends() {
  const std::string gpu = describe_gpu_build();
  return "cpu (" + describe_cpu_build() + ")" + (gpu.empty() ? "" : ", cuda (" + gpu + ")");
}

}  // namespace ens
