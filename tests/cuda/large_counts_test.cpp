// The paths for counts that do not fit an `int`, reached by lowering GpuTuning's limits,
// and the memory that a count is offered.
#include <gtest/gtest.h>

#include "cpu/device.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

class GpuLargeCounts : public OnEachBackend {};

// CUB sorts the short list in one thread block and leaves it in the second array. The long list
// takes eight passes, and ends in the first.
TEST_P(GpuLargeCounts, ListsTooLongForThrustAreSorted) {
  GpuTuning tuning;
  tuning.max_thrust_sort_keys = 100;
  for (const std::uint64_t seeds : {101, 20'001}) {
    const auto sorted_keys = [&](Device& device) {
      const auto list = device.make_key_list(
          {.length = 8, .room = capacity_for(static_cast<double>(seeds)), .seeds = {1, seeds}});
      list->add(0, 0, {.first_seed = 1, .seeds = seeds, .first_offset = 0, .width = 1});
      return list->keys_from(0, seeds);
    };
    const std::vector<std::uint64_t> expected = sorted_keys(*open_cpu(1));
    EXPECT_EQ(expected.size(), seeds);
    EXPECT_EQ(sorted_keys(*open_gpus({}, tuning)[0]), expected);
  }
}

TEST_P(GpuLargeCounts, TablesAreReducedInChunks) {
  GpuTuning tuning;
  tuning.max_reduced_words = 100;
  const auto histogram =
      open_gpus({}, tuning)[0]->make_histogram({.counter_bytes = 8, .keys = 256});
  // These counters lie at the ends of chunks, and the least of them is in neither end chunk.
  for (const auto& [key, count] :
       std::map<std::uint64_t, std::uint64_t>{{0, 9000}, {99, 70'000}, {100, 3}, {255, 9000}})
    histogram->absorb(key, {count});
  EXPECT_EQ(histogram->covered(), 4);
  EXPECT_EQ(histogram->multiplicity(), (Multiplicity{{3, 1}, {9000, 2}, {70'000, 1}}));
}

TEST_P(GpuLargeCounts, RanksThatShareACardShareItsMemory) {
  const auto memory_of = [](RankShare share) {
    return static_cast<double>(open_gpus({0}, {}, share)[0]->table_memory());
  };
  const double alone = memory_of({.number = 0, .count = 1});
  // On a real card, the tests that run beside this one change the free memory.
  const double slack = is_simulated() ? 1 : 4;
  for (const unsigned rank : {0, 7}) {
    EXPECT_LT(memory_of({.number = rank, .count = 8}), alone / 8 * slack);
    EXPECT_GT(memory_of({.number = rank, .count = 8}), alone / 24 / slack);
  }
}

INSTANTIATE_TEST_SUITE_P(On, GpuLargeCounts, testing::Values("cuda"),
                         [](const auto& backend) { return backend.param; });

}  // namespace
}  // namespace ens::test
