#include "search/inventory.hpp"

#include <fmt/ranges.h>

#include "base/text.hpp"
#include "benchmark/cross_check.hpp"
#include "benchmark/timed_check.hpp"
#include "common/command.hpp"
#include "cpu/device.hpp"
#include "gpu.hpp"
#include "io/output.hpp"

namespace ens::cli {
namespace {

/// Returns the GPUs and the CPU, as far as `--backend` allows. Writes the reason to `out` if there
/// is no GPU.
Devices all_devices(const Hardware& hardware, OutputFile& out) {
  if (hardware.backend != Backend::automatic) return DeviceSet::open(hardware, note).devices();
  Devices devices;
  try {
    devices = open_gpus(hardware.devices, {}, {}, note);
  } catch (const DeviceError& error) {
    out.write(fmt::format("No GPU: {}\n", error.what()));
  }
  devices.push_back(open_cpu(hardware.threads));
  return devices;
}

}  // namespace

int list_devices(const Hardware& hardware) {
  OutputFile out;
  for (const auto& device : all_devices(hardware, out)) out.write(device->info().name + "\n");
  out.write(fmt::format("CPU instruction sets: {}\n", fmt::join(cpu_targets(), " ")));
  out.finish();
  return kDone;
}

int benchmark(const Hardware& hardware) {
  constexpr double kSecondsEach = 0.6;
  OutputFile out;
  // The checks continue after the reader closes the pipe, because the exit code still reports them.
  const auto say = [&](const std::string& line) {
    try {
      out.write(line + "\n");
      out.finish();
    } catch (const ClosedPipe&) {
      return;
    }
  };
  say(fmt::format("ens {}: {}", ENS_VERSION, describe_backends()));
  bool all_agree = true;
  const auto verdict = [&](const auto& check) {
    all_agree &= check.agrees;
    return (check.agrees ? "agrees with " : "DIFFERS FROM ") + check.compared_with;
  };
  const auto time = [&](const Workload& workload, const std::shared_ptr<Device>& device) {
    const TimedCheck timed = time_and_check(workload, device, kSecondsEach);
    const std::string rate = fmt::format("{} {}/s", with_si_prefix(timed.rate),
                                         workload.query.window == 1 ? "seeds" : "values");
    const std::string share =
        gpu_number(*device)
            ? fmt::format("{:3.0f}% of its limit  ", 100 * timed.rate / timed.planned_rate)
            : "";
    say(fmt::format("  {:<52}{:<17}{}{}", workload.name, rate, share, verdict(timed)));
  };
  for (const auto& device : all_devices(hardware, out)) {
    say("\n" + device->info().name);
    for (const CheckResult& check : cross_check(device))
      say(fmt::format("  {:<52}{}", check.name, verdict(check)));
    for (const Workload& workload : standard_workloads()) time(workload, device);
  }
  return all_agree ? kDone : kNothingFound;
}

}  // namespace ens::cli
