// Tests Field, and with it discarding and jumping, against known values, the standard library and
// Boost.Random.
#include "ens/field.hpp"

#include <algorithm>
#include <boost/random/mersenne_twister.hpp>
#include <numeric>
#include <random>

#include "mt19937/discard.hpp"
#include "mt19937/jump.hpp"
#include "mt19937/seeding.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

class FieldTest : public OnEachBackend {};
ENS_TEST_ON(FieldTest, false);

/// Returns the next `count` values. The default is more than a state's worth, so that equal values
/// imply equal states.
template <class G>
std::vector<WordOf<G>> values_of(BasicField<G> field, std::size_t count = 700) {
  std::vector<WordOf<G>> values(count);
  for (auto& value : values) value = field.next();
  return values;
}

template <class G>
BasicField<G> field_at(std::uint64_t seed, const Integer& offset) {
  BasicField<G> field(seed);
  field.advance(offset);
  return field;
}

template <class G, class Engine>
void expect_same_stream(const BasicField<G>& field, Engine engine) {
  for (const WordOf<G> value : values_of(field)) ASSERT_EQ(value, engine());
}

/// Expects that <random> makes the same numbers from a field that has jumped as from an `Engine`
/// that has discarded.
template <class G, class Engine>
void expect_same_variates() {
  static_assert(std::uniform_random_bit_generator<BasicField<G>>);
  constexpr unsigned kOffset = 2'000'000;
  const auto variates_of = [](auto generator) {
    std::vector<double> variates(52);
    std::iota(variates.begin(), variates.end(), 0);
    std::shuffle(variates.begin(), variates.end(), generator);
    std::normal_distribution<double> normal;
    for (int i = 0; i < 300; ++i) {
      variates.push_back(std::uniform_int_distribution<int>(1, 6)(generator));
      variates.push_back(std::uniform_real_distribution<double>()(generator));
      variates.push_back(normal(generator));
    }
    return variates;
  };
  Engine engine(808);
  engine.discard(kOffset);
  EXPECT_EQ(variates_of(field_at<G>(808, kOffset)), variates_of(engine));
}

TEST(Field, FeedsTheDistributionsOfTheStandardLibrary) {
  expect_same_variates<Mt19937, std::mt19937>();
  expect_same_variates<Mt19937x64, std::mt19937_64>();
}

TEST_P(FieldTest, KnownValues) {
  struct Row {
    std::uint64_t seed;
    const char* offset;
    std::vector<std::uint32_t> values;
  };
  for (const Row& row : std::vector<Row>{{0, "0", {2357136044, 2546248239, 3071714933}},
                                         {5489, "9999", {4123659995, 725333953, 251387296}},
                                         {4294967295, "623", {1027084080, 3860652269, 657474326}},
                                         {0, "1e12", {1860452746, 1310419747, 9456744}},
                                         {0, "2^64-1", {3977283346, 2233020330, 4076344146}},
                                         {0, "2^64", {2233020330, 4076344146, 2364321477}},
                                         {1, "2^128", {3531178415, 2846577255, 3583478664}},
                                         {0, "2^19937-2", {1199274797, 2357136044, 2546248239}},
                                         {0, "2^19937-1", {2357136044, 2546248239, 3071714933}},
                                         {0, "2^19937", {2546248239, 3071714933, 3626093760}},
                                         {1234567890, "0", {2657703298, 1462474751}},
                                         {4294967297, "0", {953453411, 236996814, 3739766767}}}) {
    EXPECT_EQ(values_of(field_at<Mt19937>(row.seed, parse_integer(row.offset)), row.values.size()),
              row.values)
        << row.seed << "@" << row.offset;
  }
  EXPECT_EQ(values_of(field_at<Mt19937x64>(5489, 9999), 3),
            (std::vector<std::uint64_t>{9981545732273789042U, 12817013174496719417U,
                                        9366675380535212621U}));
}

template <class G, class Engine>
void check_against_discarding() {
  Rng rng(2);
  for (const unsigned start : {0U, 1U, G::n - 1, G::n}) {
    for (const std::uint64_t distance :
         {0UL, 1UL, 227UL, 623UL, 624UL, 5120UL, 19937UL, rng.between(20000, 90000),
          kJumpCostInDiscards - 1, kJumpCostInDiscards + rng.between(0, 99999)}) {
      const std::uint32_t seed = rng.word();
      BasicField<G> field(seed);
      for (unsigned i = 0; i < start; ++i) field.next();
      field.advance(distance);
      Engine engine(seed);
      engine.discard(start + distance);
      expect_same_stream(field, engine);

      // Apply the polynomial directly too, since advance() discards over short distances.
      std::vector<WordOf<G>> state(G::n);
      seed_state<G>(seed, state.data());
      discard_values<G>(state.data(), start);
      jump_state<G>(state.data(), *jump_polynomial<G>(distance));
      discard_values<G>(state.data(), G::n);
      for (const WordOf<G> word : state)
        ASSERT_EQ(temper<G>(word), engine()) << start << "+" << distance;
    }
  }
}

TEST_P(FieldTest, JumpsAgreeWithDiscarding) {
  check_against_discarding<Mt19937, std::mt19937>();
  check_against_discarding<Mt19937x64, std::mt19937_64>();
}

template <class G>
void check_sums() {
  Rng rng(3);
  for (int i = 0; i < 6; ++i) {
    const Integer a = (Integer(rng.word()) << rng.between(0, 200)) + rng.word();
    const Integer b = (Integer(rng.word()) << rng.between(0, 200)) * (i % 2 == 0 ? 1 : -1);
    BasicField<G> field = field_at<G>(7, a);
    field.advance(b);
    EXPECT_EQ(values_of(field), values_of(field_at<G>(7, a + b)));
    field.advance(-a - b);
    EXPECT_EQ(values_of(field), values_of(BasicField<G>(7)));
  }
}

TEST_P(FieldTest, JumpsAddUp) {
  check_sums<Mt19937>();
  check_sums<Mt19937x64>();
}

TEST(Jump, AgreesWithBoost) {
  Rng rng(4);
  for (int i = 0; i < 3; ++i) {
    const std::uint32_t seed = rng.word();
    const std::uint64_t distance = rng.between(1, UINT64_MAX);
    boost::random::mt19937 narrow(seed);
    boost::random::mt19937_64 wide(seed);
    narrow.discard(distance);
    wide.discard(distance);
    expect_same_stream(field_at<Mt19937>(seed, distance), narrow);
    expect_same_stream(field_at<Mt19937x64>(seed, distance), wide);
  }
}

}  // namespace
}  // namespace ens::test
