// Tests searches for the results of library calls on every back end, against a plain loop over the
// calls' reference code. tests/tools/test_calls.py compares that code with the real libraries.
#include <fmt/format.h>

#include "base/numeric.hpp"
#include "calls/sequence.hpp"
#include "support/calls_suite.hpp"

namespace ens::test {
namespace {

constexpr unsigned kLibraries = 6;

/// Returns a call for a random integer, from library number `library`. In half of the calls the
/// number of outcomes is within 2 of a power of two.
CallSequence random_call(Rng& rng, unsigned library) {
  const unsigned most_bits = std::array{100U, 62U, 31U, 31U, 70U, 29U}.at(library);
  const Integer power = Integer(1) << rng.between(1, rng.one_in(2) ? 10 : most_bits);
  const Integer count =
      power + (rng.one_in(2) ? Integer(rng.between(0, 3)) - 1 : Integer(power * rng.word() >> 32));
  const std::array forms{"random.randrange(0,{0})", "np.random.randint(0,{0})",
                         "mt_rand(0,{1})",          "std::uniform_int_distribution<long>(0,{1})",
                         "Random.rand({0})",        "sample(0:{1},1)"};
  return CallSequence::parse(
      fmt::format(fmt::runtime(forms.at(library)), count.get_str(), Integer(count - 1).get_str()));
}

/// Returns values of `seed` from `offset` on: enough to draw `results` results from each of the
/// first `positions` of them.
std::vector<std::uint32_t> values_for(const CallSequence& call, std::uint64_t seed,
                                      std::uint64_t offset, std::size_t positions,
                                      std::size_t results) {
  return seeded_values(call.library->seeding, seed, offset, positions + 200 + 12 * results);
}

/// The lowest and the highest wanted value of each result.
using Ranges = std::vector<std::pair<Integer, Integer>>;

Ranges exactly(const std::vector<Integer>& results) {
  Ranges ranges;
  for (const Integer& result : results) ranges.emplace_back(result, result);
  return ranges;
}

/// Returns a range around each of `results`. Two in 3 * `rarity` are widened, and the rest are
/// exact.
Ranges loosened(const CallSequence& call, const std::vector<Integer>& results, Rng& rng,
                unsigned rarity) {
  Ranges ranges;
  for (const Integer& result : results) {
    const bool is_loose = rng.one_in(rarity) && !rng.one_in(3);
    const Integer margin =
        is_loose ? Integer(call.calls[0].outcomes->count() >> rng.between(0, 5)) : Integer(0);
    ranges.emplace_back(result - margin, result + margin);
  }
  return ranges;
}

/// The wanted results of a call, as text for a query, and with an oracle for their hits.
class WantedResults {
 public:
  WantedResults(const CallSequence& call, Ranges ranges) : call_(call), ranges_(std::move(ranges)) {
    for (const auto& [low, high] : ranges_) list += low.get_str() + ".." + high.get_str() + " ";
  }

  /// Returns the hits in the region of `query`, by running the call's reference code at each
  /// position.
  [[nodiscard]] std::vector<HitPosition> true_hits(const Query& query) const {
    std::vector<HitPosition> hits;
    const std::uint64_t offset = query.offset.get_ui();
    for (std::uint64_t i = 0; i <= query.seeds[0].last - query.seeds[0].first; ++i) {
      const std::uint64_t seed = query.seeds[0].first + i;
      const auto values = values_for(call_, seed, offset, query.window, ranges_.size());
      for (std::uint64_t k = 0; k < query.window; ++k) {
        std::size_t at = k;
        const auto has_the_next = [&](const auto& range) {
          const Integer result = call_.draw([&] { return values.at(at++); }, 1)[0];
          return range.first <= result && result <= range.second;
        };
        if (std::all_of(ranges_.begin(), ranges_.end(), has_the_next))
          hits.push_back({seed, offset + k});
      }
    }
    EXPECT_FALSE(hits.empty()) << "a search for " << list << "would test nothing";
    return hits;
  }

  std::string list;  ///< The ranges, as Results::values() reads them.

 private:
  const CallSequence& call_;
  Ranges ranges_;
};

/// Returns the first `count` results of `call` from `offset` of `seed`, by its reference code.
std::vector<Integer> true_results(const CallSequence& call, std::uint64_t seed,
                                  std::uint64_t offset, std::size_t count) {
  const auto values = values_for(call, seed, offset, 1, count);
  std::size_t at = 0;
  return call.draw([&] { return values.at(at++); }, count);
}

ENS_TEST_ON(Calls, true);

TEST_P(Calls, EachFindsWhatAPlainLoopDoes) {
  Rng rng(2);
  for (const char* text : {"random.getrandbits(5)", "random.getrandbits(45)", "random.randrange(1)",
                           "random.randrange(2)", "random.randint(-3,3)", "random.randrange(2**32)",
                           "random.randrange(2**40+1)", "random.random()", "np.random.randint(4,9)",
                           "np.random.randint(0,2**33+1)", "np.random.rand()", "mt_rand()",
                           "mt_rand(1,6)", "mt_rand(0,15)", "mt_rand(0,2**31)"}) {
    const CallSequence call = CallSequence::parse(text);
    for (const std::uint64_t window : {1, 37}) {
      SCOPED_TRACE(fmt::format("{} in a window of {}", text, window));
      const std::uint64_t most = window == 1 ? 150 : 5;
      const SeedRange seeds = random_seeds_for(call.library->seeding, rng, most);
      const std::uint64_t offset = rng.one_in(2) ? 0 : rng.between(1, 900);
      Query query = query_for({}, seeds, offset, window);
      const HitPosition position = random_position_in(rng, query);
      const auto wanted = true_results(call, position.seed, position.offset, rng.between(1, 4));
      std::string list = "[";
      for (const Integer& result : wanted) list += call.calls[0].outcomes->show(result) + ", ";
      query.results = Results::values(text, list + "]");

      const std::vector<HitPosition> expected =
          WantedResults(call, exactly(wanted)).true_hits(query);
      EXPECT_EQ(find_hits(query, device_set(small_tuning())), expected);
      EXPECT_EQ(count_hits(query, device_set()).at(0), expected.size());
    }
  }
}

// The CPU prefilters a draw by one byte. Which of the draw's bits form that byte depends on the
// size of the range.
TEST_P(Calls, RangesOfEverySizeFindWhatAPlainLoopDoes) {
  Rng rng(3);
  for (unsigned i = 0; i < (is_simulated() ? 24 : 150); ++i) {
    const CallSequence call = random_call(rng, i % kLibraries);
    const std::uint64_t window = rng.one_in(2) ? 1 : rng.between(2, 40);
    const std::uint64_t seeds = window == 1 ? 100 : rng.between(1, 4);
    Query query = query_for({}, {1, seeds}, rng.one_in(2) ? 0 : rng.between(1, 700), window);
    const HitPosition position = random_position_in(rng, query);
    const WantedResults wanted(
        call, loosened(call, true_results(call, position.seed, position.offset, rng.between(1, 10)),
                       rng, 1));
    SCOPED_TRACE(fmt::format("{} giving {}in a window of {}", call.text, wanted.list, window));
    query.results = Results::values(call.text, wanted.list);
    EXPECT_EQ(
        find_hits(query, device_set(small_tuning(i % 5 == 0 ? Method::words : Method::shallow))),
        wanted.true_hits(query));
  }
}

// The wider the wanted ranges, the more results a prefilter follows. Calls with just over a power
// of two outcomes reject nearly half of their draws.
TEST_P(Calls, EachMethodFindsWhatAPlainLoopDoesInAWindow) {
  Rng rng(4);
  const int cases = is_simulated() ? 36 : 240;
  int by_own_method = 0;
  for (int i = 0; i < cases; ++i) {
    const Method method =
        std::array{Method::words, Method::shallow, Method::masks}[i / kLibraries % 3];
    const CallSequence call = random_call(rng, i % kLibraries);
    const bool is_shallow_case = method == Method::shallow;
    const bool is_narrow = method == Method::masks;
    const bool is_one_seed = !is_shallow_case && rng.one_in(3);
    const std::uint64_t seeds = is_one_seed ? 1 : rng.between(2, 20);
    const std::uint64_t window = rng.between(2, is_narrow         ? 4
                                                : is_shallow_case ? 130
                                                                  : 4000 / seeds);
    Query query = query_for({}, {1, seeds}, rng.between(0, is_shallow_case ? 30 : 1500), window);
    // The hit is often at the last position, whose draws lie past the end of the window.
    const HitPosition position = rng.one_in(3)
                                     ? HitPosition{seeds, query.offset.get_ui() + window - 1}
                                     : random_position_in(rng, query);
    const std::size_t count = rng.between(1, rng.one_in(2) ? 4 : 24);
    const WantedResults wanted(
        call, loosened(call, true_results(call, position.seed, position.offset, count), rng, 8));
    SCOPED_TRACE(fmt::format("{} giving {}in a window of {}", call.text, wanted.list, window));
    query.results = Results::values(call.text, wanted.list);
    EXPECT_EQ(find_hits(query, device_set(small_tuning(method))), wanted.true_hits(query));
    // A method that applies to the whole query also applies to each of the driver's blocks.
    const ScanPlan plan = plan_scan(*ActiveTargets(query, {}).probe(),
                                    {.first_seed = 1, .seeds = seeds, .width = window},
                                    device_set(small_tuning(method)).devices()[0]->info().costs);
    if (plan.method == method) ++by_own_method;
  }
  // A long span can rule out `shallow`. Each method must still have run in half of its cases.
  EXPECT_GE(by_own_method, cases * 5 / 6);
}

// Among thousands of hits, some have a dozen rejections in a row, and some straddle each boundary
// between the pieces that a prefilter works in.
TEST_P(Calls, NoRunOfRejectionsLosesAHitInALongWindow) {
  const Integer eighth = Integer(1) << 37;
  for (const auto& [text, ranges] :
       {std::pair("random.randrange(2)", Ranges{{1, 1}, {0, 0}, {0, 0}, {1, 1}, {1, 1}, {1, 1}}),
        {"np.random.randint(0,5)", {{4, 4}, {0, 0}, {0, 4}, {3, 3}}},
        {"np.random.randint(0,2**40+1)", {{0, eighth - 1}, {eighth, 2 * eighth - 1}}},
        {"random.randrange(2**40)", {{0, eighth - 1}, {eighth, 2 * eighth - 1}}},
        {"mt_rand(0,2**31)", {{0, 1 << 28}, {1 << 29, 1 << 30}}},
        {"std::uniform_int_distribution<long>(0,2**31)", {{0, 1 << 28}, {1 << 29, 1 << 30}}}}) {
    const CallSequence call = CallSequence::parse(text);
    const WantedResults wanted(call, ranges);
    Query query = query_for({}, {1, 9}, 0, is_simulated() ? 2500 : 20'000);
    query.results = Results::values(text, wanted.list);
    const std::vector<HitPosition> hits = wanted.true_hits(query);
    ASSERT_GT(hits.size(), 100) << text;
    EXPECT_EQ(scan_as_one_block(query, Method::words), hits) << text;
  }
}

// Each result is given as it is, as `?`, or as a range around it.
TEST_P(Calls, ListsAndMixedCallsFindWhatAPlainLoopDoes) {
  Rng rng(6);
  for (const char* text :
       {"random.shuffle(range(7))", "random.shuffle([3,1,3,2,1]);random.randint(1,4)",
        "random.sample(range(9),4)", "random.sample(range(22),5)",
        "random.sample(range(23),2);random.randrange(3)",
        "random.choices([5,1,9],k=3);random.getrandbits(9)%7-3",
        "random.getrandbits(40)%12;random.getrandbits(33)>>31",
        "int(random.random()*10)+1;random.randrange(20,0,-3)", "np.random.permutation(6)",
        "np.random.choice(9,3,replace=False);np.random.randint(5,size=2)",
        "shuffle(range(5,0));mt_rand()%4;rand()%3",
        "mt19937()%5;mt19937()>>30;std::uniform_int_distribution<int>(1,6)",
        "Random.rand(1..5);Random.rand(3*2**32+5)", "sample(5);sample(3,2,TRUE)",
        "sample(2^16,1);sample(2:9,3)"}) {
    const CallSequence calls = CallSequence::parse(text);
    for (int round = 0; round < (is_simulated() ? 2 : 16); ++round) {
      const std::uint64_t window = round % 2 == 0 ? 1 : rng.between(2, 60);
      Query query = query_for({}, random_seeds_for(calls.library->seeding, rng, 600 / window),
                              rng.one_in(2) ? 0 : rng.between(1, 700), window);
      const auto numbers_at = [&, count = rng.between(1, 12)](const HitPosition& position) {
        std::vector<Integer> numbers;
        for (const std::string& shown : calls.split_shown(
                 calls.show(true_results(calls, position.seed, position.offset, count))))
          numbers.emplace_back(shown);
        return numbers;
      };
      Ranges ranges;
      std::string list;
      for (const Integer& number : numbers_at(random_position_in(rng, query))) {
        const Integer margin = rng.one_in(2)   ? Integer(0)
                               : rng.one_in(2) ? Integer(1 + abs(number) / 2)
                                               : Integer(kMaxU64);
        ranges.emplace_back(number - margin, number + margin);
        list += margin == kMaxU64
                    ? "? "
                    : ranges.back().first.get_str() + ".." + ranges.back().second.get_str() + " ";
      }
      const auto holds = [](const auto& range, const Integer& number) {
        return range.first <= number && number <= range.second;
      };
      std::vector<HitPosition> expected;
      for (std::uint64_t i = 0; i < (query.seeds[0].last - query.seeds[0].first + 1) * window;
           ++i) {
        const HitPosition position{query.seeds[0].first + i / window,
                                   query.offset.get_ui() + i % window};
        if (std::equal(ranges.begin(), ranges.end(), numbers_at(position).begin(), holds))
          expected.push_back(position);
      }
      SCOPED_TRACE(fmt::format("{} giving {}in a window of {}", text, list, window));
      ASSERT_FALSE(expected.empty());
      query.results = Results::values(text, list);
      EXPECT_EQ(find_hits(query, device_set(small_tuning())), expected);
      EXPECT_EQ(count_hits(query, device_set()).at(0), expected.size());
    }
  }
}

// With this range, mt_rand() rejects one value in 17. The matches start just before a rejection.
TEST_P(Calls, AnEvenRemainderIsFoundAcrossARejection) {
  constexpr std::uint32_t kLast = 0xF0FFFFFF;
  const CallSequence call = CallSequence::parse(fmt::format("mt_rand(0,{})", kLast));
  const auto values = true_values(1, 0, 100);
  const std::uint64_t rejected = std::find_if(values.begin() + 3, values.end(),
                                              [](std::uint32_t value) { return value > kLast; }) -
                                 values.begin();
  ASSERT_LT(rejected, values.size());
  Query query = query_for({}, {1, 1}, 0, 100);
  for (std::uint64_t offset = rejected - 3; offset <= rejected; ++offset) {
    const WantedResults wanted(call, exactly(true_results(call, 1, offset, 6)));
    query.results = Results::values(call.text, wanted.list);
    for (const Method method : {Method::shallow, Method::masks, Method::words})
      EXPECT_EQ(find_hits(query, device_set(small_tuning(method))), wanted.true_hits(query))
          << offset;
  }
}

// The GPU queues a seed after each test that the seed passes. These loose ranges keep the queues
// full, and there are several seeds for each thread.
TEST_P(Calls, ASweepLosesNoSeedThatPassesManyTests) {
  for (const auto& [text, ranges] :
       {std::pair("np.random.randint(0,3)", Ranges{{0, 1}, {1, 2}, {0, 2}, {2, 2}, {0, 1}}),
        {"np.random.randint(0,2)", {{1, 1}, {0, 1}, {0, 1}, {0, 0}, {1, 1}}},
        {"np.random.randint(0,2**32+2)", {{0, 0x7FFFFFFF}, {1 << 30, UINT32_MAX}, {5, 1 << 30}}},
        {"mt_rand(0,2**31)", {{0, 1 << 30}, {1 << 29, 1 << 30}}}}) {
    const CallSequence call = CallSequence::parse(text);
    const WantedResults wanted(call, ranges);
    const std::uint64_t seeds = 17'001;
    Query query = query_for({}, {kFirstTwoWordSeed - seeds, kFirstTwoWordSeed - 1}, 5);
    query.results = Results::values(text, wanted.list);
    EXPECT_EQ(scan_as_one_block(query, Method::shallow), wanted.true_hits(query)) << text;
  }
}

// The prefilter's symbol for a remainder is the top byte of an approximate fraction, so rounding
// could lose a hit.
TEST_P(Calls, RemaindersOfEverySizeAreFoundInAWindow) {
  Rng rng(5);
  for (const std::uint32_t last : {2U, 100U, 128U, 9000U, 0x55555555U, 0x80000000U, 0xFFFFFFFEU}) {
    const CallSequence call = CallSequence::parse(fmt::format("mt_rand(0,{})", last));
    for (const std::uint64_t window : {150, 700}) {
      Query query = query_for({}, {1, 3}, rng.between(0, 9), window);
      const HitPosition position = random_position_in(rng, query);
      Ranges ranges =
          exactly(true_results(call, position.seed, position.offset, rng.between(1, 6)));
      if (ranges.size() > 1) ranges[rng.between(0, ranges.size() - 1)] = {0, last};
      const WantedResults wanted(call, ranges);
      query.results = Results::values(call.text, wanted.list);
      EXPECT_EQ(find_hits(query,
                          device_set(small_tuning(window < 200 ? Method::shallow : Method::words))),
                wanted.true_hits(query))
          << call.text << wanted.list;
    }
  }
}

// Half of all draws of randrange(1) are rejected, so some of these seeds begin with a dozen in a
// row.
TEST_P(Calls, NoRunOfRejectionsLosesAHit) {
  Query query = query_for({}, {0, 9999});
  query.results = Results::values("random.randrange(1)", "0 0 0");
  EXPECT_EQ(count_hits(query, device_set()).at(0), 10'000);
}

}  // namespace
}  // namespace ens::test
