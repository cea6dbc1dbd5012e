// Tests that `--benchmark` checks the hits of the searches that it times.
#include "benchmark/timed_check.hpp"

#include <utility>

#include "benchmark/workloads.hpp"
#include "cpu/device.hpp"
#include "support/backends.hpp"
#include "support/faulty_cpu.hpp"
#include "support/tampered_device.hpp"

namespace ens::test {
namespace {

TEST(TimedCheck, PassesTheCpuAndFailsOneThatMissesAFewHits) {
  for (const Work work : {Work::scan, Work::listing}) {
    const Workload workload{"H", text_query("H", 1), work};
    const TimedCheck honest = time_and_check(workload, open_cpu(1), 0.02);
    EXPECT_TRUE(honest.agrees);
    EXPECT_EQ(honest.compared_with, "the reference");
    // The device keeps each block's last candidate, which the self-test looks for. It loses too few
    // for the number of hits to look wrong.
    const auto lose_one = [](int, const Block&, std::vector<Candidate>& found) {
      if (found.size() > 1) found.erase(found.end() - 2);
    };
    EXPECT_FALSE(time_and_check(workload,
                                std::make_shared<TamperedDevice>(lose_one, open_cpu(1)->info()),
                                0.02)
                     .agrees);
  }
}

// The model is a GPU that tests 170 G positions a second, so that all 2^32 take 25 ms. A launch
// costs 20 microseconds, and the first one 0.3 s more.
TEST(TimedCheck, ASlowStartDoesNotSpoilTheRateOfAShortSweep) {
  std::uint64_t last_size = 0;
  const auto seconds_for = [&](std::uint64_t size) {
    const double start = std::exchange(last_size, size) == 0 ? 0.3 : 0;
    return start + 20e-6 + static_cast<double>(size) / 170e9;
  };
  const double seconds = median_seconds(seconds_for, std::uint64_t{1} << 32, 0.05);
  EXPECT_NEAR(static_cast<double>(last_size) / seconds, 170e9, 1e9);
}

TEST(TimedCheck, FailsEveryCountAndSieveOfAFaultyCpu) {
  for (Workload workload : standard_workloads()) {
    if (workload.work == Work::scan || workload.work == Work::listing || workload.length == 4)
      continue;
    if (workload.work == Work::sieve) workload.length = 1;  // A short block then has survivors.
    EXPECT_FALSE(time_and_check(workload, std::make_shared<FaultyCpu>(), 0.01).agrees)
        << workload.name;
  }
}

}  // namespace
}  // namespace ens::test
