// Tests that a count of a call's results, for which the back ends decide nearly every position,
// equals the number of hits that are listed, each of which is replayed.
#include "benchmark/workloads.hpp"
#include "search/active_targets.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

class CallCounts : public OnEachBackend {};
ENS_TEST_ON(CallCounts, true);

TEST_P(CallCounts, EqualTheHitsThatAreListed) {
  int counted_on_the_device = 0;
  for (const auto& [call, values] : std::vector<std::pair<std::string, std::string>>{
           {"np.random.randint(1,7)", "6"},
           {"np.random.randint(1,7)", "6 ? 1..2 3 4"},
           {"np.random.randint(0,10**10)", "0..999999999 ?"},
           {"random.randint(1,6)", "2..3 5"},
           {"random.randrange(0,100,7)", "14..30"},
           {"random.randrange(2**70+5)", "0..100000000000000000000"},
           {"random.choice([1,2,1,3,1])", "1 2"},
           {"random.randint(1,6);random.random()", "3 0.4"},
           {"random.sample(range(1,50),3)", "24 1..20"},
           {"np.random.permutation(9)", "2 ? 7"},
           {"mt_rand(1,7)", "4 1..3"},
           {"mt19937()%100", "6..20"},
           {"std::uniform_int_distribution<int>(1,7)", "4 1"},
           {"Random.rand(36**8)", "0..123456789012"},
           {"sample(1:6,2,replace=TRUE)", "1 5"},
           {"sample(100000,1)", "1..9999"}}) {
    for (const std::uint64_t window : {1, 300}) {
      Query query = call_query(call, values, window);
      query.seeds = {{1, 6000 / window}};
      query.limit.reset();
      const std::size_t listed = find_hits(query, device_set()).size();
      EXPECT_GT(listed, 0) << call;
      EXPECT_EQ(count_hits(query, device_set()), std::vector<std::uint64_t>{listed})
          << call << ": " << values;
      counted_on_the_device += ActiveTargets(query).is_countable() ? 1 : 0;
    }
  }
  EXPECT_GE(counted_on_the_device, 16);
}

// With a span of one value, a die is undecided exactly if its first draw, the low three bits, is 6
// or 7.
TEST_P(CallCounts, ListTheUndecidedPositions) {
  Probe probe = *ActiveTargets(call_query("np.random.randint(1,7)", "6")).probe();
  probe.span = 1;
  const auto device = device_set(small_tuning()).devices()[0];
  for (const auto& [offset, width] : {std::pair{0, 1}, {0, 20}, {100'000, 1}, {500, 700}}) {
    const Block block{.first_seed = 1,
                      .seeds = 50,
                      .first_offset = static_cast<std::uint64_t>(offset),
                      .width = static_cast<std::uint64_t>(width)};
    const Tally tally = device->make_scanner()->count(std::make_shared<const Probe>(probe), block);
    std::uint64_t position = 0;
    std::uint64_t sixes = 0;
    for (std::uint64_t seed = 1; seed <= block.seeds; ++seed) {
      const std::vector<std::uint32_t> values = true_values(seed, offset, width + 100);
      for (auto value = values.begin(); value < values.begin() + width; ++value, ++position) {
        const bool is_listed =
            std::ranges::binary_search(tally.undecided, make_candidate(position));
        const bool is_six = *std::find_if(value, values.end(), [](std::uint32_t drawn) {
          return drawn % 8 < 6;
        }) % 8 == 5;
        sixes += *value % 8 == 5 ? 1 : 0;
        // A prefilter may drop an undecided position that later values fail.
        EXPECT_TRUE(*value % 8 < 6 ? !is_listed : is_listed || !is_six) << position;
      }
    }
    EXPECT_EQ(tally.passed, sixes);
  }
}

}  // namespace
}  // namespace ens::test
