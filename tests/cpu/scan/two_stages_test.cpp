// Tests the CPU's two-stage scans, in which a prefilter runs on a piece of the block's seeds and
// only its survivors are seeded again. The blocks are large enough to have several pieces.
#include "base/numeric.hpp"
#include "cpu/device.hpp"
#include "support/backends.hpp"
#include "support/random_steps.hpp"

namespace ens::test {
namespace {

TEST(TwoStages, NumberTheirHitsAcrossPieces) {
  const auto hits = [](const Pattern& pattern, const Integer& offset, const Block& block,
                       Method method) {
    const auto device = open_cpu(1, 1, method);
    const SharedProbe probe = probe_for(pattern, offset, {}).probe;
    const ScanPlan plan = plan_scan(*probe, block, device->info().costs);
    EXPECT_EQ(plan.method, method);
    // Without a prefilter, `masks` has only one stage.
    EXPECT_TRUE(method != Method::masks || !plan.prefilter.empty());
    return device->make_scanner()->find(probe, block);
  };
  const auto parities =
      hits(Pattern::parity("1011001110001111"), 0, {0, 1 << 20, 0, 1}, Method::shallow);
  ASSERT_EQ(parities.size(), 19);
  EXPECT_EQ(parities.back(), make_candidate(1'045'117));
  const auto texts =
      hits(Pattern::text("Hi"), 1'000'000'000, {15 << 20, 1 << 20, 0, 1}, Method::masks);
  ASSERT_FALSE(texts.empty());
  EXPECT_EQ(texts.back(), make_candidate(16'769'465 - (15 << 20)));
  const auto values = true_values(UINT32_MAX, 2, 2);
  EXPECT_EQ(hits(Pattern({{0, 0, values[0], values[0]}, {kTopByte, values[1] & kTopByte}}), 0,
                 {UINT32_MAX - 999'999, 1'000'000, 0, 3}, Method::pinned),
            std::vector{make_candidate(2'999'999)});
}

class StagesOfSteps : public OnEachBackend {};
ENS_TEST_ON(StagesOfSteps, false);

// The first stage leaves many groups of survivors. `words` has only one stage, so it is the
// reference.
TEST_P(StagesOfSteps, TwoFindWhatOneDoesInALargeBlock) {
  const std::vector<Step> ten_digits{
      {{.values = 2, .mask = 3, .low_bits = 32, .limit = 9'999'999'999}, 5, 9'999'999}};
  const SharedProbe probe = probe_for(ten_digits, 3, 1, {});
  const Block block{77, 1'000'003, 0, 1};
  const auto find_by = [&](Method method) {
    const auto device = device_set(small_tuning(method)).devices()[0];
    EXPECT_EQ(plan_scan(*probe, block, device->info().costs).method, method);
    return device->make_scanner()->find(probe, block);
  };
  const std::vector<Candidate> found = find_by(Method::shallow);
  ASSERT_FALSE(found.empty());
  ASSERT_EQ(found, find_by(Method::words));
  EXPECT_NEAR(to_double(found.size()), 1000, 150);
  EXPECT_TRUE(truly_pass(ten_digits, true_values(77 + position_of(found.back()), 3, 200), 0));
}

}  // namespace
}  // namespace ens::test
