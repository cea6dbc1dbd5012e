// Tests the rewinding of a whole state against the standard library's generator and plain loops.
#include "solve/whole_state.hpp"

#include "cpu/device.hpp"
#include "ens/field.hpp"
#include "mt19937/value_source.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

constexpr std::size_t kStateValues = 624;

/// Returns the pattern of `wildcards` values that may be anything, followed by exactly `values`.
Pattern whole_values(const std::vector<std::uint32_t>& values, std::size_t wildcards = 0) {
  std::vector<ValueTest> tests(wildcards);
  for (const std::uint32_t value : values) tests.push_back({.low = value, .high = value});
  return Pattern(tests);
}

WholeState state_of(const Pattern& pattern) {
  if (const std::optional<WholeState> state = WholeState::of(pattern)) return *state;
  throw Error("the pattern has no whole state");
}

Solutions rewound(const Pattern& pattern, const Integer& offset, std::uint64_t window) {
  return state_of(pattern).rewind(offset, window, [](const Solutions&) { return true; });
}

/// Returns a state's worth of values, for offsets that the standard library cannot discard quickly.
Pattern far_values(Seeding seeding, std::uint64_t seed, const Integer& offset) {
  Field field(seeding, seed);
  field.advance(offset);
  std::vector<std::uint32_t> values(kStateValues);
  for (std::uint32_t& value : values) value = field.next();
  return whole_values(values);
}

class Rewinding : public OnEachBackend {};
ENS_TEST_ON(Rewinding, false);

TEST_P(Rewinding, FindsTheSeedOfEachSeedingAnywhereInTheWindow) {
  Rng rng(8);
  for (int i = 0; i < scaled_rounds(72); ++i) {
    const Seeding seeding = kSeedings[i % 3];
    const std::uint64_t last = last_seed({.seeding = seeding});
    const std::uint64_t seed = i < 3 ? 0 : i < 6 ? last : rng.between(1, last - 1) >> i % 25;
    const std::uint64_t offset = rng.one_in(2) ? 0 : rng.between(1, 2000);
    const std::uint64_t window = rng.between(1, rng.one_in(2) ? 20 : 12'000);
    const std::uint64_t column =
        std::array{std::uint64_t{0}, window - 1, rng.between(0, window - 1)}[i / 3 % 3];
    const std::size_t wildcards = rng.one_in(2) ? 0 : rng.between(1, 700);
    const Pattern pattern = whole_values(
        seeded_values(seeding, seed, offset + column + wildcards, kStateValues + i % 2), wildcards);
    SCOPED_TRACE(testing::Message() << name_of(seeding) << " " << seed << "@" << offset + column);
    const std::vector<Solution> found = rewound(pattern, offset, window).found;
    ASSERT_FALSE(found.empty());
    // A seed of Python's below 2^32 has the state of a larger one, which comes second.
    EXPECT_EQ(found[0], (Solution{seeding, seed, column}));
    EXPECT_LE(found.size(), seeding == Seeding::python ? 2 : 1);
    EXPECT_TRUE(rewound(pattern, offset + column + 1, window).found.empty());
    EXPECT_TRUE(rewound(pattern, offset, column).found.empty());
  }
}

TEST(WholeState, IsRewoundAcrossBatchesAndFromAnyOffset) {
  constexpr std::uint64_t kBatch = 1 << 24;
  for (const Integer& offset : {Integer(0), Integer(Integer(1) << 128), Integer(period() - 300)}) {
    for (const std::uint64_t column : {kBatch - 1, kBatch}) {
      const Solutions solutions =
          rewound(far_values(Seeding::standard, 77, offset + column), offset, UINT64_MAX);
      EXPECT_EQ(solutions.found, (std::vector<Solution>{{Seeding::standard, 77, column}}));
      EXPECT_TRUE(solutions.is_complete);
    }
  }
}

// Of all R's seeds, only 404595693 has a word 624 that continues its seeding recurrence. Its stream
// is therefore that of the seed 69069 * 404595693 + 1, one value later.
TEST(WholeState, GivesBothOfRsSeedsThatShareAStream) {
  ASSERT_EQ(seeded_values(Seeding::r, 404595693, 1, 700),
            seeded_values(Seeding::r, 1962692042, 0, 700));
  DeviceSet cpu({open_cpu(1)});
  for (const std::uint64_t offset : {0, (1 << 24) - 1}) {
    Query query = query_for(far_values(Seeding::r, 1962692042, offset), {0, UINT32_MAX}, 0, 1e12);
    query.seeding = Seeding::r;
    EXPECT_EQ(find_hits(query, cpu),
              (std::vector<HitPosition>{{404595693, offset + 1}, {1962692042, offset}}));
  }
}

TEST(WholeState, NeedsAnUnbrokenRun) {
  std::vector<ValueTest> tests = whole_values(true_values(1, 0, 2 * kStateValues - 1)).tests();
  tests[kStateValues - 1].low -= 1;
  EXPECT_FALSE(WholeState::of(Pattern(tests)));
  tests.push_back({.mask = UINT32_MAX, .bits = true_values(1, tests.size(), 1)[0]});
  EXPECT_EQ(state_of(Pattern(tests)).run_start(), kStateValues);
  EXPECT_EQ(state_of(Pattern(tests)).misfit(), std::nullopt);
}

TEST(WholeState, NoticesAnyOneWrongBitAmongTwoStatesOfValues) {
  Rng rng(9);
  const std::vector<std::uint32_t> values = true_values(5, 999, 2 * kStateValues);
  EXPECT_EQ(state_of(whole_values(values)).misfit(), std::nullopt);
  for (std::size_t i = 0; i < values.size(); i += rng.between(1, 20)) {
    std::vector<std::uint32_t> wrong = values;
    wrong[i] ^= 1U << rng.between(0, 31);
    const std::optional<std::size_t> misfit = state_of(whole_values(wrong)).misfit();
    EXPECT_TRUE(i < kStateValues ? misfit.has_value() : misfit == i) << i;
  }
  EXPECT_EQ(state_of(whole_values(std::vector<std::uint32_t>(700))).misfit(), 0);
}

TEST(WholeState, StopsWhenItsListenerSaysSo) {
  const Solutions solutions =
      state_of(far_values(Seeding::standard, 1, Integer(1) << 40))
          .rewind(0, UINT64_MAX, [](const Solutions& so_far) { return so_far.columns_done == 0; });
  EXPECT_FALSE(solutions.is_complete);
  EXPECT_GT(solutions.columns_done, 0);
}

TEST(WholeState, GivesTheHitsOfAPlainLoopAndOfASweepInEveryShard) {
  Rng rng(10);
  DeviceSet rewinding({open_cpu(1)});
  DeviceSet sweeping({open_cpu(1, 1, Method::words)});
  for (int i = 0; i < scaled_rounds(36); ++i) {
    SCOPED_TRACE(i);
    const std::uint64_t first_seed = rng.word() / 2 + 1;
    Query query =
        query_for({}, {first_seed, first_seed + 9}, rng.between(1, 900), rng.between(1, 20));
    query.seeding = kSeedings[i % 3];
    // The values are planted up to one seed and one offset outside the search.
    const std::uint64_t seed = rng.between(first_seed - 1, first_seed + 10);
    const std::uint64_t offset = query.offset.get_ui() - 1 + rng.between(0, query.window + 1);
    const Seeding seeding = rng.one_in(8) ? kSeedings[(i + 1) % 3] : query.seeding;
    query.pattern = whole_values(seeded_values(seeding, seed, offset, 630));
    std::vector<HitPosition> hits;
    for (std::uint64_t shard = 1; shard <= 3; ++shard) {
      for (const HitPosition& hit : find_hits(query, rewinding, {shard, 3})) hits.push_back(hit);
    }
    EXPECT_EQ(hits, true_hits(query));
    EXPECT_EQ(hits, find_hits(query, sweeping));
  }
}

}  // namespace
}  // namespace ens::test
