#include "search_tool/inventory.hpp"

#include <fmt/ranges.h>

#include <regex>

#include "base/text.hpp"
#include "benchmark/known_answers.hpp"
#include "benchmark/timed_check.hpp"
#include "common/command.hpp"
#include "cpu/device.hpp"
#include "gpu.hpp"
#include "io/output.hpp"
#include "store/json.hpp"
#include "sweep/device_set.hpp"

namespace ens::cli {
namespace {

/// Returns the GPUs and the CPU, as far as `--backend` allows. If there is no GPU, calls `say` with
/// the reason.
Devices all_devices(const Hardware& hardware, const Warn& say) {
  if (hardware.backend != Backend::automatic) return DeviceSet::open(hardware, note).devices();
  Devices devices;
  try {
    devices = open_gpus(hardware.devices, {}, {}, note);
  } catch (const DeviceError& error) {
    say(fmt::format("No GPU: {}", error.what()));
  }
  devices.push_back(open_cpu(hardware.threads));
  return devices;
}

/// Removes the checks and workloads whose names do not contain a match of the regular `expression`.
/// Throws InputError if it is malformed, or if none is left.
void keep_matching(const std::string& expression, std::vector<KnownAnswer>& checks,
                   std::vector<Workload>& workloads) {
  try {
    const auto is_unwanted = [wanted = std::regex(expression)](const auto& item) {
      return !std::regex_search(item.name, wanted);
    };
    std::erase_if(checks, is_unwanted);
    std::erase_if(workloads, is_unwanted);
  } catch (const std::regex_error& error) {
    throw InputError(fmt::format("--benchmark-only: {} is not a regular expression: {}",
                                 quote(expression), error.what()));
  }
  if (checks.empty() && workloads.empty())
    throw InputError(
        fmt::format("--benchmark-only: no name matches {}; --benchmark alone prints them all",
                    quote(expression)));
}

/// Writes each line of `--benchmark` as soon as it is known, as a table or as JSON.
class BenchmarkReport {
 public:
  explicit BenchmarkReport(bool is_json) : is_json_(is_json) {}

  /// Writes text that is not a result. Beside JSON, that goes to standard error.
  void say(const std::string& text) { is_json_ ? note(text) : write(text); }

  void start_device(const std::string& device) {
    device_ = device;
    if (!is_json_) write("\n" + device);
  }

  /// `unit` names the positions of a workload, and is empty for a check that was not timed.
  void add(const std::string& name, const TimedCheck& result, const std::string& unit) {
    all_agree_ &= result.agrees;
    if (is_json_) {
      const std::string rates =
          fmt::format(R"(,"rate":{:.0f},"forecast_rate":{:.0f})", result.rate, result.planned_rate);
      write(fmt::format(R"({{"device":{},"name":{},"agrees":{}{}}})", json_string(device_),
                        json_string(name), result.agrees, unit.empty() ? "" : rates));
    } else {
      const std::string rate =
          unit.empty() ? "" : fmt::format("{} {}/s", with_si_prefix(result.rate), unit);
      write(fmt::format("  {:<44}{:<21}{} {}", name, rate,
                        result.agrees ? "agrees with" : "DIFFERS FROM", result.compared_with));
    }
  }

  [[nodiscard]] bool all_agree() const { return all_agree_; }

 private:
  // The checks continue after the reader closes the pipe, because the exit code still reports them.
  void write(const std::string& line) {
    try {
      out_.write(line + "\n");
      out_.finish();
    } catch (const ClosedPipe&) {
      return;
    }
  }

  OutputFile out_;
  const bool is_json_;
  std::string device_;
  bool all_agree_ = true;
};

}  // namespace

int list_devices(const Hardware& hardware) {
  OutputFile out;
  const auto say = [&](const std::string& line) { out.write(line + "\n"); };
  for (const auto& device : all_devices(hardware, say)) say(device->info().name);
  out.write(fmt::format("CPU instruction sets: {}\n", fmt::join(cpu_targets(), " ")));
  out.finish();
  return kDone;
}

int benchmark(const Hardware& hardware, const Arguments& arguments) {
  // A run is as long as a GPU's block in a search. A workload takes about six runs, with its check.
  constexpr double kSecondsPerRun = 0.05;
  std::vector<KnownAnswer> checks = known_answers();
  std::vector<Workload> workloads = standard_workloads();
  keep_matching(arguments.text("--benchmark-only"), checks, workloads);
  BenchmarkReport report(arguments.text("--format") == "jsonl");
  report.say(fmt::format("ens {}: {}", ENS_VERSION, describe_backends()));
  for (const auto& device :
       all_devices(hardware, [&](const std::string& text) { report.say(text); })) {
    report.start_device(device->info().name);
    for (const KnownAnswer& known : checks) {
      const bool is_found =
          on_device(*device, [&] { return finds(*device->make_scanner(), known); });
      report.add(known.name, {.compared_with = "the known answer", .agrees = is_found}, "");
    }
    for (const Workload& workload : workloads) {
      report.add(workload.name, time_and_check(workload, device, kSecondsPerRun),
                 workload.query.window == 1 ? "seeds" : "positions");
    }
  }
  return report.all_agree() ? kDone : kNothingFound;
}

}  // namespace ens::cli
