// The sums of `ens-stats neighbours`, against plain loops over the reference generator.
#include "stats/neighbours.hpp"

#include <algorithm>
#include <map>

#include "base/numeric.hpp"
#include "cpu/device.hpp"
#include "cpu/simd/kernels.hpp"
#include "stats/significance.hpp"
#include "support/backends.hpp"

namespace ens::stats {
namespace {

NeighboursTask neighbours_of(Seeding seeding, const std::vector<SeedRange>& seeds, unsigned length,
                             std::uint64_t distance = 1, std::uint64_t offset = 0) {
  Query query;
  query.seeding = seeding;
  query.seeds = seeds;
  query.offset = offset;
  return {.region = Region(query), .length = length, .distance = distance};
}

std::vector<PairSums> true_pair_sums(const NeighboursTask& task) {
  std::map<std::uint64_t, std::vector<std::uint32_t>> values;
  for (const auto& [first, last] : task.region.space.ranges()) {
    for (std::uint64_t i = 0; i <= last - first; ++i) {
      values[first + i] = test::seeded_values(task.region.source.seeding, first + i,
                                              task.region.offset.get_ui(), task.length);
    }
  }
  std::vector<PairSums> columns(task.length);
  for (const auto& [seed, lower] : values) {
    const auto higher = values.find(seed + task.distance);
    if (higher == values.end() || higher->first < seed) continue;
    for (std::size_t i = 0; i < task.length; ++i) {
      const std::uint64_t x = lower[i];
      const std::uint64_t y = higher->second[i];
      PairSums pair{.x = x, .y = y, .xx = x * x, .yy = y * y, .xy = x * y, .pairs = 1};
      for (unsigned bit = 0; bit < 32; ++bit) pair.differing.at(bit) = (x ^ y) >> bit & 1;
      columns[i] += pair;
    }
  }
  return columns;
}

class Neighbours : public test::OnEachBackend {};

TEST_P(Neighbours, SumsAreThoseOfAPlainLoop) {
  DeviceSet cpu({open_cpu(3)});
  const std::vector<NeighboursTask> tasks{
      neighbours_of(Seeding::standard, {{0, 9000}}, 2),
      neighbours_of(Seeding::standard, {{5, 6}}, 3),
      neighbours_of(Seeding::standard, {{UINT32_MAX - 500, UINT32_MAX}}, 227, 7),
      neighbours_of(Seeding::standard, {{0, 450}}, 300, 192),
      neighbours_of(Seeding::standard, {{1, 20}}, 2100, 15, 700),
      neighbours_of(Seeding::standard, {{1, 40}}, 2, 1, 100'000),
      neighbours_of(Seeding::r, {{0, 30}, {33, 90}, {1000, 1700}, {5000, 5050}}, 200, 4),
      neighbours_of(Seeding::r, {{0, 500}, {1'000'100, 1'000'700}}, 250, 1'000'000),
      neighbours_of(Seeding::python, {{kMaxU32 - 60, kMaxU32 + 60}}, 5, 3),
      neighbours_of(Seeding::python, {{0, 50}, {UINT64_MAX - 50, UINT64_MAX}}, 5, 20)};
  for (std::size_t i = 0; i < tasks.size(); ++i)
    EXPECT_TRUE(measure_neighbours(tasks[i], cpu) == true_pair_sums(tasks[i])) << "task " << i;
}

// Values that differ in every bit, and the largest products, strain the kernel the most.
TEST_P(Neighbours, TheKernelsCountersDoNotOverflow) {
  constexpr std::size_t kPairs = 10'001;
  const std::vector<std::uint32_t> ones(kPairs + 64, UINT32_MAX);
  const std::vector<std::uint32_t> zeros(kPairs + 64, 0);
  PairSums sums;
  cpu_kernels().add_pairs(ones.data(), zeros.data(), kPairs, sums);
  EXPECT_EQ(std::ranges::count(sums.differing, kPairs), 32);
  EXPECT_TRUE(sums.xx == ProductSum{kPairs} * UINT32_MAX * UINT32_MAX);
}

ENS_TEST_ON(Neighbours, /*with_cuda=*/false);

TEST(NeighbourPairs, SeedsWithNoPartnerAreRefused) {
  EXPECT_REFUSED(neighbours_of(Seeding::standard, {{1, 5}}, 1, 5).pairs(), "5 apart");
  EXPECT_REFUSED(neighbours_of(Seeding::python, {{1, UINT64_MAX / 4}}, 1, UINT64_MAX).pairs(),
                 "apart");
}

TEST(NeighbourPairs, OnePairHasNoCorrelation) {
  DeviceSet cpu({open_cpu(1)});
  const NeighboursFit fit =
      fit_neighbours(measure_neighbours(neighbours_of(Seeding::standard, {{1, 2}}, 1), cpu), 1);
  EXPECT_FALSE(fit.columns[0].correlation);
  EXPECT_EQ(fit.verdict.conclusion, Conclusion::too_few_positions);
}

}  // namespace
}  // namespace ens::stats
