#include "cpu/device.hpp"

#include <fmt/ranges.h>
#include <hwy/targets.h>

#include <algorithm>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "cpu/costs.hpp"
#include "cpu/simd/kernels.hpp"
#include "cpu/tuning.hpp"
#include "cpu/workers.hpp"

namespace ens {
namespace {

class CpuDevice : public Device {
 public:
  CpuDevice(DeviceInfo info, unsigned ranks) : Device(std::move(info)), ranks_(ranks) {}

  std::unique_ptr<Scanner> make_scanner() override { return make_cpu_scanner(info().costs); }
  std::unique_ptr<Sieve> make_sieve() override { return make_cpu_sieve(info().costs); }
  std::unique_ptr<Histogram> make_histogram(const HistogramPlan& plan) override {
    return make_cpu_histogram(plan, info());
  }
  std::unique_ptr<KeyList> make_key_list(const KeyListPlan& plan) override {
    return make_cpu_key_list(plan, info());
  }
  /// Offers three quarters of the available memory, divided among this machine's ranks.
  std::uint64_t table_memory() override { return available_memory() / 4 * 3 / ranks_; }

 private:
  unsigned ranks_;
};

/// Splits a mask of Highway's targets (instruction sets) into its bits, lowest and so best first.
std::vector<std::int64_t> split_targets(std::int64_t targets) {
  std::vector<std::int64_t> each;
  for (; targets != 0; targets &= targets - 1) each.push_back(targets & -targets);
  return each;
}

std::vector<std::string> names_of(std::int64_t targets) {
  std::vector<std::string> names;
  for (const std::int64_t target : split_targets(targets))
    names.emplace_back(hwy::TargetName(target));
  return names;
}

/// Returns the mask of usable targets. It is cached because use_cpu_target() narrows what Highway
/// reports.
std::int64_t available_targets() {
  static const std::int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  return targets;
}

}  // namespace

std::shared_ptr<Device> open_cpu(unsigned threads, unsigned ranks,
                                 std::optional<Method> preferred) {
  if (threads > kMaxThreads)
    throw InputError("more than the limit of " + format_count(kMaxThreads, "thread"));
  threads = resolve_thread_count(threads);
  const unsigned cores = usable_cores();
  const Kernels& kernels = cpu_kernels();
  ScanCosts costs = cpu_costs();
  costs.preferred = preferred;
  DeviceInfo info{
      .name = fmt::format("CPU ({}, {})", kernels.target, format_count(threads, "thread")),
      .workers = threads,
      .cores = std::min(threads, cores),
      .block_seconds = cpu::kMinBlockSeconds,
      .costs = costs,
      .is_own_cpu = true};
  if (cores >= 2 * cpu::kCoresToOpenGpus)
    info.max_workers_while_opening = cores - cpu::kCoresToOpenGpus;
  return std::make_shared<CpuDevice>(std::move(info), ranks);
}

std::string describe_cpu_build() {
  return fmt::format("{}", fmt::join(names_of(HWY_TARGETS), " "));
}

std::vector<std::string> cpu_targets() { return names_of(available_targets()); }

void use_cpu_target(const std::string& name) {
  for (const std::int64_t target : split_targets(available_targets())) {
    if (to_lower(name) != to_lower(hwy::TargetName(target))) continue;
    hwy::SetSupportedTargetsForTest(target);
    return;
  }
  throw InputError(fmt::format("{} is not one of this processor's instruction sets: {}",
                               quote(name), fmt::join(cpu_targets(), ", ")));
}

}  // namespace ens
