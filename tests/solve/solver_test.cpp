// Tests the seed solver against the standard library's generator, and searches that it serves
// against plain loops.
#include "solve/solver.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "cpu/device.hpp"
#include "search/solved_search.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

/// Returns a pattern that pins the `values` at `indices`, apart from their lowest `lost_bits`.
Pattern pinning(const std::vector<std::uint32_t>& values, const std::vector<std::size_t>& indices,
                unsigned lost_bits = 0) {
  std::vector<ValueTest> tests(indices.back() + 1);
  const std::uint32_t lost = (1U << lost_bits) - 1;
  for (const std::size_t i : indices)
    tests[i] = {.low = values[i] & ~lost, .high = values[i] | lost};
  return Pattern(tests);
}

const std::vector<std::size_t> kPythonIndices{0, 1, 2, 3, 4, 227, 228, 229, 230, 231};

std::vector<std::uint64_t> solved(const Pattern& pattern, Seeding seeding, std::uint32_t offset) {
  const auto solver = SeedSolver::plan(pattern, {.seeding = seeding}, offset, 1);
  if (!solver) {
    ADD_FAILURE() << "no solver at offset " << offset;
    return {};
  }
  std::vector<std::uint64_t> seeds;
  for (const Solution& solution : solver->solve([](const Solutions&) { return true; }).found)
    seeds.push_back(solution.seed);
  return seeds;
}

TEST(SeedSolver, FindsEverySeedFromTwoAdjacentValues) {
  Rng rng(4);
  for (std::uint32_t i = 0; i < 2000; ++i) {
    const std::uint64_t seed = rng.word();
    const std::uint32_t offset = i % 226;
    ASSERT_EQ(
        solved(pinning(true_values(seed, offset, 2), {0, 1}, i % 7 / 5), Seeding::standard, offset),
        std::vector{seed})
        << offset;
  }
}

TEST(SeedSolver, FindsEverySeedFromTwoValues227Apart) {
  Rng rng(5);
  for (const Seeding seeding : {Seeding::standard, Seeding::r}) {
    for (std::uint32_t offset = 0; offset <= 395; ++offset) {
      const std::uint64_t seed = rng.word();
      const Pattern pattern =
          pinning(seeded_values(seeding, seed, offset, 228), {0, 227}, offset % 3);
      const std::vector<std::uint64_t> seeds = solved(pattern, seeding, offset);
      ASSERT_EQ(std::count(seeds.begin(), seeds.end(), seed), 1) << seed << "@" << offset;
    }
  }
}

TEST(SeedSolver, FindsPythonSeedsOfEverySizeFromTenValues) {
  Rng rng(6);
  for (std::uint32_t offset = 0; offset <= 391; ++offset) {
    const std::uint64_t seed = offset == 0 ? UINT64_MAX : rng.between(1, UINT64_MAX) >> offset % 64;
    const Pattern pattern =
        pinning(seeded_values(Seeding::python, seed, offset, 232), kPythonIndices);
    const std::vector<std::uint64_t> seeds = solved(pattern, Seeding::python, offset);
    ASSERT_EQ(std::count(seeds.begin(), seeds.end(), seed), 1) << seed << "@" << offset;
  }
}

TEST(SeedSolver, GivesBothPythonSeedsOfOneState) {
  const Pattern pattern = pinning(seeded_values(Seeding::python, 42, 0, 232), kPythonIndices);
  EXPECT_EQ(solved(pattern, Seeding::python, 0),
            (std::vector<std::uint64_t>{42, 42 + (std::uint64_t{41} << 32)}));
}

TEST(SeedSolver, DeclinesWhereItsEquationsDoNotHold) {
  const std::vector<std::uint32_t> values = true_values(1, 0, 240);
  const auto serves = [&](const std::vector<std::size_t>& indices, Seeding seeding, unsigned offset,
                          unsigned window) {
    return SeedSolver::plan(pinning(values, indices), {.seeding = seeding}, offset, window)
        .has_value();
  };
  EXPECT_TRUE(serves({0, 1}, Seeding::standard, 200, 26));
  EXPECT_FALSE(serves({0, 1}, Seeding::standard, 200, 27));
  EXPECT_TRUE(serves({5, 232}, Seeding::standard, 0, 391));
  EXPECT_FALSE(serves({5, 232}, Seeding::standard, 0, 392));
  EXPECT_FALSE(serves({0, 226}, Seeding::standard, 0, 1));
  EXPECT_FALSE(serves({0, 1}, Seeding::r, 0, 1));
  EXPECT_FALSE(serves({0, 1, 227}, Seeding::python, 0, 1));
  EXPECT_FALSE(serves(kPythonIndices, Seeding::python, 392, 1));
}

TEST(SolvedSearch, GivesTheHitsOfAPlainLoopInEveryShard) {
  Rng rng(7);
  for (int i = 0; i < 30; ++i) {
    SCOPED_TRACE(i);
    const std::uint64_t first_seed = rng.word() / 2;
    Query query =
        query_for({}, {first_seed, first_seed + 99}, rng.between(0, 200), rng.between(1, 20));
    query.seeding = std::array{Seeding::standard, Seeding::r, Seeding::python}[i % 3];
    // One case in five plants its hit just outside the seeds or the window.
    const std::uint64_t seed =
        i % 10 == 4 ? first_seed + 100 : rng.between(first_seed, first_seed + 99);
    const std::uint64_t offset =
        query.offset.get_ui() + (i % 10 == 9 ? query.window : rng.between(0, query.window - 1));
    const std::vector<std::uint32_t> values = seeded_values(query.seeding, seed, offset, 232);
    query.pattern = query.seeding == Seeding::python ? pinning(values, kPythonIndices)
                                                     : pinning(values, {3, 230}, 1);
    const std::vector<HitPosition> expected = true_hits(query);
    EXPECT_EQ(expected.size(), i % 5 == 4 ? 0 : 1);

    struct Collector : SearchObserver {
      void on_hit(const Hit& hit) override { hits.push_back({hit.seed, hit.offset.get_ui()}); }
      bool on_progress(const SearchState& /*state*/) override { return true; }
      std::vector<HitPosition> hits;
    } collector;
    for (std::uint64_t shard = 1; shard <= 3; ++shard) {
      const SearchTask task(query, /*count_only=*/false, {shard, 3});
      SearchState state(task);
      if (const auto solver = solver_for(task)) run_solved_search(task, *solver, state, collector);
      EXPECT_TRUE(state.finished && state.position == task.interval().end);
    }
    EXPECT_EQ(collector.hits, expected);
  }
}

// A sweep of 2^64 seeds would never end, so these also show that the driver takes the solver.
TEST(SolvedSearch, KeepsToTheLimitAndResumesAfterAStop) {
  Query query = query_for(pinning(seeded_values(Seeding::python, 42, 0, 232), kPythonIndices),
                          {0, UINT64_MAX});
  query.seeding = Seeding::python;
  DeviceSet cpu({open_cpu(1)});
  EXPECT_EQ(count_hits(query, cpu), std::vector<std::uint64_t>{2});

  struct StopsAfterEachHit : SearchObserver {
    void on_hit(const Hit& hit) override {
      seeds.push_back(hit.seed);
      has_new_hit = true;
    }
    bool on_progress(const SearchState& /*state*/) override {
      return !std::exchange(has_new_hit, false);
    }
    std::vector<std::uint64_t> seeds;
    bool has_new_hit = false;
  } observer;
  const SearchTask task(query);
  SearchState state(task);
  int runs = 0;
  for (; !state.finished; ++runs) run_search(task, cpu, state, observer);
  EXPECT_EQ(runs, 3);
  EXPECT_EQ(observer.seeds, (std::vector<std::uint64_t>{42, 42 + (std::uint64_t{41} << 32)}));

  query.limit = 1;
  EXPECT_EQ(find_hits(query, cpu), (std::vector<HitPosition>{{42, 0}}));
}

TEST(SolvedSearch, AValueThatTheSolverDoesNotReadIsStillVerified) {
  const std::vector<std::uint32_t> values = true_values(7340033, 0, 1000);
  std::vector<ValueTest> tests = pinning(values, {0, 227, 999}).tests();
  DeviceSet cpu({open_cpu(1)});
  EXPECT_EQ(find_hits(query_for(Pattern(tests), {0, UINT32_MAX}), cpu),
            (std::vector<HitPosition>{{7340033, 0}}));
  tests[999].low = tests[999].high = values[999] + 1;
  EXPECT_EQ(find_hits(query_for(Pattern(tests), {0, UINT32_MAX}), cpu), std::vector<HitPosition>());
}

}  // namespace
}  // namespace ens::test
