#include "bench/versus.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>

#include "base/numeric.hpp"
#include "base/stopwatch.hpp"
#include "cpu/device.hpp"
#include "ens/error.hpp"
#include "sweep/rate_meter.hpp"

namespace ens::bench {
namespace {

double quartile(std::vector<double> values, std::size_t which) {
  std::sort(values.begin(), values.end());
  return values[values.size() * which / 4];
}

double median(const std::vector<double>& values) { return quartile(values, 2); }

/// Keeps the calling thread, and any threads that it starts, on its current core until destroyed.
/// Cores can differ in speed, and new threads often take them in turn, which would give the
/// baseline the same core in every round.
class PinToCurrentCore {
 public:
  PinToCurrentCore() {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    if (sched_getaffinity(0, sizeof original_cpus_, &original_cpus_) != 0 ||
        sched_setaffinity(0, sizeof one, &one) != 0)
      throw RunError("cannot keep the benchmark on one core");
  }
  PinToCurrentCore(const PinToCurrentCore&) = delete;
  PinToCurrentCore& operator=(const PinToCurrentCore&) = delete;
  ~PinToCurrentCore() { sched_setaffinity(0, sizeof original_cpus_, &original_cpus_); }

 private:
  cpu_set_t original_cpus_{};
};

}  // namespace

std::string cpu_target() {
  const char* chosen = std::getenv("ENS_CPU_TARGET");
  return chosen == nullptr ? cpu_targets().front() : chosen;
}

int versus(const char* name, Rate ours, Rate baseline, double target, int rounds) {
  const auto compare = [ours = std::move(ours), baseline = std::move(baseline),
                        target](benchmark::State& state) {
    use_cpu_target(cpu_target());
    std::vector<double> our_rates;
    std::vector<double> baseline_rates;
    std::vector<double> ratios;
    while (state.KeepRunning()) {
      baseline_rates.push_back(baseline());
      our_rates.push_back(ours());
      ratios.push_back(our_rates.back() / baseline_rates.back());
    }
    state.counters["ours"] = median(our_rates);
    state.counters["baseline"] = median(baseline_rates);
    state.counters["ratio"] = median(ratios);
    state.counters["ratio_q1"] = quartile(ratios, 1);
    state.counters["ratio_q3"] = quartile(ratios, 3);
    if (target != kNoTarget)
      state.SetLabel(
          fmt::format("target {:.3g}: {}", target, median(ratios) >= target ? "met" : "MISSED"));
  };
  benchmark::RegisterBenchmark(name, compare)->Iterations(rounds)->Unit(benchmark::kMillisecond);
  return 0;
}

Rate timed(double amount, std::function<void()> action) {
  return [amount, action = std::move(action)] {
    const Stopwatch stopwatch;
    action();
    return amount / stopwatch.seconds();
  };
}

Rate counting(Query query, unsigned threads, double seconds, std::optional<Method> method) {
  return [query = std::move(query), threads, seconds, method] {
    std::optional<PinToCurrentCore> pinned;
    if (threads == 1) pinned.emplace();
    DeviceSet device_set({open_cpu(threads, 1, method)});
    RateMeter meter(seconds / 4);
    run_search(SearchTask(query, /*count_only=*/true), device_set, {}, [&](const SearchState& now) {
      meter.update(to_double(now.position), now.finished);
      return meter.seconds() < seconds;
    });
    return meter.rate();
  };
}

void run_tool(const std::string& command) {
  const std::string line = fmt::format("export PATH='{}':\"$PATH\" TARGET={}; {} >/dev/null",
                                       ENS_BIN, cpu_target(), command);
  if (std::system(line.c_str()) != 0) throw RunError("this failed: " + command);
}

Rate tool_counting(const std::string& options, unsigned seeds) {
  return timed(seeds, [=] {
    run_tool(
        fmt::format("ens-gpu-search -q --backend cpu --cpu-target $TARGET --count --seeds 1..{} {}",
                    seeds, options));
  });
}

}  // namespace ens::bench
