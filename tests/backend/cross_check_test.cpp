// Tests the cross-check of every kernel: every back end passes it, and a tampered CPU does not.
#include "support/cross_check.hpp"

#include "cpu/device.hpp"
#include "support/backends.hpp"
#include "support/faulty_cpu.hpp"
#include "support/tampered_device.hpp"

namespace ens::test {
namespace {

class EachKernel : public OnEachBackend {};
ENS_TEST_ON(EachKernel, true);

TEST_P(EachKernel, PassesTheCrossCheck) {
  const std::vector<CheckResult> results = cross_check(device_set().devices()[0]);
  EXPECT_GT(results.size(), 130);
  for (const CheckResult& result : results) {
    EXPECT_TRUE(result.agrees) << result.name;
    if (GetParam() != "cuda") {
      EXPECT_NE(result.compared_with, "the CPU") << result.name;
    }
  }
}

TEST(CrossCheck, ATamperedCpuFailsEveryCheck) {
  const auto device = std::make_shared<FaultyCpu>();
  ASSERT_TRUE(device->info().is_own_cpu);
  const std::vector<CheckResult> results = cross_check(device);
  EXPECT_GT(results.size(), 130);
  for (const CheckResult& result : results) EXPECT_FALSE(result.agrees) << result.name;
}

}  // namespace
}  // namespace ens::test
