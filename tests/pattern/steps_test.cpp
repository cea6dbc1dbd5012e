// Tests the probabilities that steps pass, or stay undecided, within a span.
#include "pattern/steps.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numbers>
#include <random>

namespace ens::test {
namespace {

// Python rolls a die with 3 bits, so a draw is rejected one time in four, and gives the wanted face
// one time in eight.
TEST(PassRates, AreThoseOfTheDraws) {
  const std::vector<Step> rolls(2, {{.shift = 29, .mask = 7, .limit = 5}, 3, 0});
  EXPECT_DOUBLE_EQ(pass_rates(rolls, 2).passed, 1.0 / 64);
  EXPECT_DOUBLE_EQ(pass_rates(rolls, 2).undecided, 1.0 / 16 + 2.0 / 32);
  EXPECT_NEAR(pass_rates(rolls, 60).sum(), 1.0 / 36, 1e-12);
  EXPECT_EQ(span_to_decide(rolls, 0.125, 100), 2);
  EXPECT_EQ(span_to_decide(rolls, 0, 13), 13);
}

// Points are placed within a few units of the circle, where the low 26 bits of a coordinate decide.
TEST(PolarDraw, IsNeverLocatedOnTheWrongSideOfTheCircle) {
  std::mt19937_64 random(1);
  std::map<PolarPoint, int> seen;
  for (int i = 0; i < 100'000; ++i) {
    const double angle =
        std::uniform_real_distribution(0.1, 1.4)(random) + i % 4 * std::numbers::pi / 2;
    const double radius = 1 + std::uniform_real_distribution(-1e-7, 1e-7)(random);
    const auto value_for = [&](double coordinate) {
      return (static_cast<std::uint64_t>((coordinate + 1) * 0x1p26) << 5) + random() % 32;
    };
    const PolarPoint point = locate_polar_point(polar_squares(
        value_for(radius * std::cos(angle)) << 32 | value_for(radius * std::sin(angle))));
    ++seen[point];
    ASSERT_NE(point, radius < 1 ? PolarPoint::outside : PolarPoint::inside) << i;
  }
  EXPECT_GT(std::min(seen[PolarPoint::inside], seen[PolarPoint::outside]), 30'000);
  EXPECT_EQ(locate_polar_point(polar_squares(0x8000'0000'8000'0000)), PolarPoint::unknown);
}

}  // namespace
}  // namespace ens::test
