// Tests the scan methods `masks`, `planes` and `words` on every back end. Each is forced, whether
// or not it is the cheapest. The methods for pinned values are in pin_test.cpp.
#include <bit>

#include "ens/field.hpp"
#include "support/methods_suite.hpp"

namespace ens::test {
namespace {

ENS_TEST_ON(Methods, true);

TEST_P(Methods, MasksFindWhatAPlainLoopDoes) {
  Rng rng(1);
  for (int i = 0; i < 24; ++i) {
    SCOPED_TRACE(i);
    const bool is_wide = i % 4 == 0;
    Query query =
        query_for({}, random_seed_range(rng, is_wide ? 6 : 350),
                  rng.between(0, i % 2 == 0 ? 30'000 : 700), rng.between(1, is_wide ? 90 : 2));
    if (i % 3 == 0) {
      plant_targets_in(query, rng);
    } else {
      plant_pattern_in(query, rng, rng.between(1, i % 5 == 0 ? 45 : 5));
    }
    EXPECT_TRUE(expect_true(query, Method::masks));
  }
}

// The GPU tests the first bits that a pattern fixes in stages of two. They may lie in one value or
// in several, and be odd in number.
TEST_P(Methods, MasksTestAnyBitsOfAnyValues) {
  Rng rng(9);
  for (const std::uint32_t bits :
       {1U, 0x80000001U, 0x00018100U, 0x0F000000U, 0x80402001U, 0x80402011U}) {
    for (const Seeding seeding : kSeedings) {
      SCOPED_TRACE(bits);
      Query query = query_for({}, random_seed_range(rng, 5), rng.between(300, 3000), 40);
      query.seeding = seeding;
      const HitPosition position = random_position_in(rng, query);
      const auto values = seeded_values(seeding, position.seed, position.offset, 14);
      std::vector<ValueTest> tests;
      for (const std::uint32_t value : values) {
        const std::uint32_t mask = bits & (tests.empty() ? UINT32_MAX : rng.word());
        tests.push_back({mask, value & mask});
      }
      query.pattern = Pattern(tests);
      EXPECT_TRUE(expect_true(query, Method::masks));
    }
  }
}

TEST_P(Methods, MasksAgreeWithTheJumpAtAnyOffset) {
  std::size_t hits = 0;
  for (const Integer& offset : std::vector<Integer>{
           1'000'000'000, (Integer(1) << 64) - 1, Integer(1) << 128, period() - 2, period() + 5}) {
    Query query = query_for(Pattern::hex("?4 ??") & Pattern::parity("?1"),
                            {UINT32_MAX - 36, UINT32_MAX}, offset, 3);
    std::vector<Candidate> expected;
    for (std::uint64_t i = 0; i < 37; ++i) {
      Field field(query.seeds[0].first + i);
      field.advance(offset);
      for (std::uint32_t k = 0, value = field.next(); k < 3; ++k) {
        const bool has_nibble = (value >> 24 & 15) == 4;
        value = field.next();
        if (has_nibble && is_odd(value)) expected.push_back(make_candidate(3 * i + k));
      }
    }
    EXPECT_EQ(plan_of(query, Method::masks).method, Method::masks);
    const auto device = preferring(Method::masks).devices()[0];
    EXPECT_EQ(device->make_scanner()->find(probe_of(query), block_of(query)), expected);
    hits += expected.size();
  }
  EXPECT_GE(hits, 5);
}

TEST_P(Methods, KnownAnswersAtOffsetOneBillion) {
  const auto hits_in = [](SeedRange seeds) {
    return find_hits(query_for(Pattern::text("Hi"), seeds, 1'000'000'000), device_set());
  };
  EXPECT_EQ(hits_in({390'000, 394'556}), (std::vector<HitPosition>{{394'556, 1'000'000'000}}));
  EXPECT_EQ(hits_in({16'769'465, 16'777'215}),
            (std::vector<HitPosition>{{16'769'465, 1'000'000'000}}));
}

TEST_P(Methods, PlanesAndWordsFindWhatAPlainLoopDoes) {
  Rng rng(2);
  int by_planes = 0;
  for (int i = 0; i < 24; ++i) {
    SCOPED_TRACE(i);
    const bool is_long = i % 4 == 0;
    Query query = query_for({},
                            random_seed_range(rng, is_long      ? 3
                                                   : i % 4 == 1 ? 330
                                                                : 20),
                            rng.between(0, i % 8 == 0 ? 2'000'000 : 2500),
                            rng.between(1, is_long      ? 20'000
                                           : i % 4 == 1 ? 40
                                                        : 2500));
    if (i % 3 == 0) {
      plant_targets_in(query, rng);
    } else {
      plant_pattern_in(query, rng, i % 5 == 0 ? rng.between(30, 260) : rng.between(3, 14));
    }
    by_planes += expect_true(query, Method::planes) ? 1 : 0;
    EXPECT_TRUE(expect_true(query, Method::words));
  }
  EXPECT_GE(by_planes, 8);
}

// The window is long enough to be split into substreams. The match starts at the last value of the
// period.
TEST_P(Methods, PlanesGoOverTheEndOfThePeriod) {
  const std::uint64_t half = GetParam() == "cuda" ? 4000 : 6'000'000;
  const Query query = query_for(Pattern::values("1199274797,2357136044,2546248239"), {0, 0},
                                period() - half, 2 * half);
  const auto device = preferring(Method::planes).devices()[0];
  const ScanPlan plan = plan_of(query, Method::planes);
  EXPECT_EQ(plan.method, Method::planes);
  EXPECT_LT(plan.substream_length, query.window);
  EXPECT_EQ(device->make_scanner()->find(probe_of(query), block_of(query)),
            std::vector{make_candidate(half - 1)});
}

// A GPU's scanner caches the masks of an offset, whose layout depends on the bits that are packed.
TEST_P(Methods, OneScannerServesPatternsWithDifferentBitsAtOneOffset) {
  const auto device = preferring(Method::masks).devices()[0];
  const auto scanner = device->make_scanner();
  const auto check = [&](const Query& query, std::uint32_t packed_bits) {
    ASSERT_EQ(plan_of(query, Method::masks).method, Method::masks);
    EXPECT_EQ(plan_of(query, Method::masks).packed_bits, GetParam() == "cuda" ? packed_bits : 0);
    std::vector<Candidate> expected;
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
      if (matches(query, seed, query.offset)) expected.push_back(make_candidate(seed));
    }
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(scanner->find(probe_of(query), block_of(query)), expected);
  };
  Query query = query_for(Pattern::parity("10110"), {0, 999}, 1000);
  check(query, 0);
  query.pattern = {};
  query.results = Results::values("np.random.randint(0,3)", "2 0 1");
  check(query, 3);
  query.results = Results::values("np.random.randint(1,7)", "6 1");
  check(query, 7);
  check(query_for(Pattern::hex("48"), {0, 999}, 1000), 0);
}

}  // namespace
}  // namespace ens::test
