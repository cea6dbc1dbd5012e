// Tests that the steps of normal variates lose no position that the calls' reference code accepts.
// tests/tools/test_normals.py compares that code with the real libraries.
#include <fmt/format.h>

#include <cmath>

#include "calls/results.hpp"
#include "pattern/pinned_values.hpp"
#include "support/calls_suite.hpp"

namespace ens::test {
namespace {

constexpr std::array kNormalCalls{"random.gauss(0,1)",
                                  "random.gauss(1e6,0.003);random.random()",
                                  "random.gauss(-5,40);random.randint(1,6);random.gauss(0,1e-9)",
                                  "np.random.randn(3)",
                                  "np.random.normal(100,15);np.random.rand()",
                                  "np.random.randint(5);np.random.standard_normal(3)",
                                  "rnorm(2)",
                                  "rnorm(1,170,7.5);sample(6,1)"};

/// Returns the first `count` results of `calls` from `values`, by their reference code.
std::vector<double> numbers_from(const CallSequence& calls, std::span<const std::uint32_t> values,
                                 std::size_t count) {
  std::size_t at = 0;
  const std::vector<Integer> results = calls.draw([&] { return values[at++]; }, count);
  std::vector<double> numbers;
  for (const std::string& shown : calls.split_shown(calls.show(results)))
    numbers.push_back(std::stod(shown));
  return numbers;
}

/// Returns values whose fractions are often at, or very near, a multiple of 1/4. Those give the
/// variates near 0, those in the tails, and the points on the polar method's circle.
std::vector<std::uint32_t> awkward_values(Rng& rng) {
  std::vector<std::uint32_t> values;
  while (values.size() < 400) {
    const std::uint64_t noise = rng.between(0, UINT64_MAX - 1) >> rng.between(0, 63);
    const std::uint64_t quarter = rng.between(0, 3) << 62;
    const std::uint64_t fraction = rng.one_in(2) ? quarter + noise : quarter - noise;
    values.push_back(static_cast<std::uint32_t>(fraction >> 37 << 5));
    values.push_back(static_cast<std::uint32_t>(fraction >> 5));
  }
  return values;
}

bool pass_on(const ValueTests& tests, const std::vector<std::uint32_t>& values) {
  if (const auto* steps = std::get_if<std::vector<Step>>(&tests.tests))
    return view_of(*steps, 400).test([&](std::uint32_t at) { return values[at]; }) !=
           Verdict::fails;
  const std::vector<ValueTest>& pattern = std::get<Pattern>(tests.tests).tests();
  return std::equal(pattern.begin(), pattern.end(), values.begin(), passes);
}

TEST(NormalVariates, TheStepsPassTheValuesThatMadeThemAtAnyRounding) {
  Rng rng(11);
  for (const char* text : kNormalCalls) {
    const CallSequence calls = CallSequence::parse(text);
    for (int round = 0; round < scaled_rounds(2000); ++round) {
      const std::vector<std::uint32_t> values =
          round % 2 == 0 ? awkward_values(rng) : true_values(round, 0, 400);
      std::size_t at = 0;
      const std::vector<Integer> results =
          calls.draw([&] { return values.at(at++); }, rng.between(1, 7));
      const std::vector<std::string> shown = calls.split_shown(calls.show(results));
      std::vector<ResultRange> ranges;
      calls.for_each_result(results.size(), [&](const Outcomes& outcomes, std::size_t i) {
        const bool may_round = shown[i].find('.') != std::string::npos;
        const std::string item =
            may_round ? fmt::format("{:.{}f}", std::stod(shown[i]), rng.between(0, 4)) : shown[i];
        const std::array choices{outcomes.all(), ResultRange{results[i], results[i]},
                                 outcomes.clip(outcomes.range_of_item(shown[i])),
                                 outcomes.clip(outcomes.range_of_item(item))};
        // R shows seven digits, and rounding those again need not give a rounding of the result.
        const ResultRange& range = choices[rng.between(0, calls.library == &kR ? 2 : 3)];
        ASSERT_TRUE(outcomes.is_in(range, results[i])) << text << " " << shown[i] << " " << item;
        ranges.push_back(range);
      });
      ASSERT_TRUE(pass_on(value_tests(calls, ranges), values))
          << text << " in round " << round << ": " << calls.show(results);
    }
  }
}

TEST(NormalVariates, TwoResultsLeaveFewPositionsToReplay) {
  for (const auto& [call, list] : {std::pair("np.random.randn(2)", "0.47143516 -1.19097569"),
                                   {"np.random.randn(4)", "? 0.5 0.47143516 -1.19097569"},
                                   {"random.gauss(0,1);random.random()", "-0.12380 ? 0.07152"},
                                   {"random.gauss(0,1)", "-0.12380 0.07152"},
                                   {"rnorm(2)", "1.0219067 -0.9320678"}}) {
    Query query;
    query.results = Results::values(call, list);
    EXPECT_LT(ActiveTargets(query, {}).density(), 1e-5) << call;
  }
}

TEST(NormalVariates, TheChanceFollowsTheBellCurve) {
  const auto chance = [](const char* call, const char* list) {
    Query query;
    query.results = Results::values(call, list);
    return chances_of(query)[0];
  };
  EXPECT_NEAR(chance("random.gauss(100,15)", "85..115"), 0.682689492137, 1e-11);
  EXPECT_NEAR(chance("np.random.randn(3)", "0..99 ? -99..-1.959963984540"), 0.0125, 1e-11);
  EXPECT_NEAR(chance("rnorm(1)", "8..99") / 6.220960574272e-16, 1, 1e-9);
}

TEST(NormalVariates, MatchThoughAnotherPlatformChangesTheLastBits) {
  const auto is_first_of_12345 = [](const char* number) {
    Query query;
    query.results = Results::values("random.gauss(0,1)", number);
    return matches(query, 12345);
  };
  for (const char* right : {"-0.12380079558885389", "-0.12380079558885395", "-0.1238", "-0.12"})
    EXPECT_TRUE(is_first_of_12345(right)) << right;
  for (const char* wrong : {"-0.12380079558895389", "0.1238", "-0.1239"})
    EXPECT_FALSE(is_first_of_12345(wrong)) << wrong;
}

TEST(NormalVariates, WhatNoCallGivesIsRefused) {
  EXPECT_REFUSED(Results::values("np.random.randn()", "170.2"), "13 standard deviations");
  EXPECT_REFUSED(Results::text("rnorm(1)", "a"), "no characters");
  EXPECT_REFUSED(CallSequence::parse("random.gauss(0,0)"), "above 0");
  EXPECT_REFUSED(CallSequence::parse("rnorm(1,sd=-1)"), "above 0");
  EXPECT_REFUSED(CallSequence::parse("np.random.normal(1e308,1e308)"), "larger than a double");
  EXPECT_REFUSED(CallSequence::parse("10+2*np.random.randn(5)"), "numpy.random.normal(a,b)");
  EXPECT_REFUSED(CallSequence::parse("rnorm(5)+1"), "rnorm(k,a,b)");
}

// The ranges are wide, so there are many hits, and those include every short run of rejections.
TEST_P(Calls, NormalVariatesAreFoundWhereAPlainLoopFindsThem) {
  Rng rng(12);
  for (const char* text : kNormalCalls) {
    const CallSequence calls = CallSequence::parse(text);
    for (int round = 0; round < (is_simulated() ? 2 : 6); ++round) {
      const std::uint64_t window = round % 2 == 0 ? 1 : rng.between(2, 300);
      Query query = query_for({}, random_seeds_for(calls.library->seeding, rng, 900 / window),
                              round < 2 ? 0 : rng.between(1, 700), window);
      const std::size_t count = rng.between(1, 5);
      const auto values_of = [&](std::uint64_t seed) {
        return seeded_values(calls.library->seeding, seed, query.offset.get_ui(), window + 300);
      };
      std::vector<Bounds> ranges;
      std::string list;
      for (const double number : numbers_from(calls, values_of(query.seeds[0].last), count)) {
        const bool is_integer = number == std::floor(number);
        const double margin =
            is_integer ? 1 : std::ldexp(1, static_cast<int>(rng.between(0, 4)) - 2);
        const bool is_any = rng.one_in(4);
        ranges.push_back(is_any ? Bounds{-HUGE_VAL, HUGE_VAL}
                                : Bounds{number - margin, number + margin});
        list += is_any ? "? " : fmt::format("{}..{} ", ranges.back().low, ranges.back().high);
      }
      const auto holds = [](Bounds range, double number) {
        return range.low <= number && number <= range.high;
      };
      std::vector<HitPosition> expected;
      for (std::uint64_t i = 0; i <= query.seeds[0].last - query.seeds[0].first; ++i) {
        const std::vector<std::uint32_t> values = values_of(query.seeds[0].first + i);
        for (std::uint64_t k = 0; k < window; ++k) {
          const std::vector<double> numbers =
              numbers_from(calls, std::span(values).subspan(k), count);
          if (std::equal(ranges.begin(), ranges.end(), numbers.begin(), holds))
            expected.push_back({query.seeds[0].first + i, query.offset.get_ui() + k});
        }
      }
      SCOPED_TRACE(fmt::format("{} giving {}in a window of {}", text, list, window));
      ASSERT_FALSE(expected.empty());
      query.results = Results::values(text, list);
      EXPECT_EQ(find_hits(query, device_set(small_tuning())), expected);
      EXPECT_EQ(count_hits(query, device_set()).at(0), expected.size());
    }
  }
}

}  // namespace
}  // namespace ens::test
