// Tests searches for the first items of a shuffle, against the replay of every seed.
// tools/test_shuffles.py compares them with the real libraries.
#include <fmt/format.h>

#include "benchmark/workloads.hpp"
#include "registry/output_models.hpp"
#include "search/active_targets.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

class ShuffleHeads : public OnEachBackend {};
ENS_TEST_ON(ShuffleHeads, true);

TEST_P(ShuffleHeads, AreFoundWhereverAReplayFindsThem) {
  Rng rng(1);
  for (int round = 0; round < (is_simulated() ? 12 : scaled_rounds(60)); ++round) {
    const std::uint64_t items = rng.one_in(2) ? rng.between(2, 12) : rng.between(13, 130);
    const std::string shuffle =
        std::array{fmt::format("np.random.permutation({})", items),
                   fmt::format("random.shuffle(list(range({})))", items),
                   fmt::format("shuffle(range(0,{}))", items - 1)}[round % 3];
    // A second shuffle starts where the first one ends, and tracks other items.
    const bool is_repeated = items <= 12 && round % 3 == 0;
    const std::size_t length =
        (is_repeated ? items : 0) + rng.between(1, std::min<std::uint64_t>(items, 6));
    Query query = call_query(shuffle, "?", rng.one_in(4) ? 3 : 1);
    query.seeds = {{1, 300}};
    query.offset = rng.one_in(2) ? 0 : rng.between(1, 700);
    query.limit.reset();
    std::string wanted;
    for (const Integer& item :
         output_model_of(query).make_replayer()->replay(300, query.offset, length).results)
      wanted += rng.one_in(3) ? "? " : item.get_str() + " ";
    query.results = Results::values(shuffle, wanted);
    std::vector<HitPosition> expected;
    for (std::uint64_t seed = 1; seed <= 300; ++seed) {
      for (Integer offset = query.offset; offset < query.offset + query.window; ++offset) {
        if (matches(query, seed, offset)) expected.push_back({seed, offset.get_ui()});
      }
    }
    ASSERT_EQ(expected.back().seed, 300);
    EXPECT_EQ(find_hits(query, device_set()), expected) << shuffle << ": " << wanted;
  }
}

// NumPy gives 333 of these seeds for the one card, and this seed for the five.
TEST_P(ShuffleHeads, NeedNoReplayOfOtherSeeds) {
  const auto device = device_set().devices()[0];
  const auto scanner = device->make_scanner();
  const auto candidates = [&](std::string_view cards, std::uint64_t first_seed) {
    const Query query = call_query("np.random.choice(52,5,replace=False)", cards);
    return scanner->find(
        ActiveTargets(query).probe(),
        {.first_seed = first_seed, .seeds = 1 << 14, .first_offset = 0, .width = 1});
  };
  EXPECT_EQ(candidates("7", 0).size(), 333);
  EXPECT_EQ(candidates("7 33 2 48 19", 514697339 - 100), std::vector{make_candidate(100)});
}

}  // namespace
}  // namespace ens::test
