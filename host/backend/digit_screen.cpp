#include "backend/digit_screen.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "backend/block.hpp"

namespace ens {
namespace {

DigitScreen on_top_bits(const Draw& draw, std::span<const DrawTest> tests, unsigned most_bits) {
  const auto in_value = static_cast<unsigned>(std::popcount(draw.mask));
  DigitScreen screen;
  screen.values = draw.values;
  screen.at = draw.high_at();
  screen.bits = std::min(in_value, most_bits);
  screen.lowest = draw.shift + in_value - screen.bits;
  const unsigned below = draw.bits() - screen.bits;
  const std::uint64_t rest = (std::uint64_t{1} << below) - 1;
  screen.last_sure = static_cast<std::uint32_t>((draw.limit - rest) >> below);
  for (const DrawTest& test : tests) {
    auto& digit = screen.digits.emplace_back();
    if (test.extent <= rest - (test.low & rest)) digit = test.low >> below;
  }
  return screen;
}

DigitScreen on_low_bits(const Draw& draw, std::span<const DrawTest> tests) {
  DigitScreen screen;
  screen.values = 1;
  screen.bits = std::min(std::countr_zero(draw.modulus), 4);
  screen.last_sure = (1U << screen.bits) - 1;
  screen.doubt_bits = kTopNibble;
  for (const DrawTest& test : tests) {
    auto& digit = screen.digits.emplace_back();
    if (test.extent == 0) digit = test.low & screen.last_sure;
  }
  return screen;
}

}  // namespace

double DigitScreen::draws_for_a_result() const {
  const double by_digit = std::ldexp(last_sure + 1.0, -static_cast<int>(bits));
  return 1 / (by_digit * (doubt_bits == 0 ? 1 : 1 - std::ldexp(1, -std::popcount(doubt_bits))));
}

double DigitScreen::chance(std::size_t tests) const {
  double chance = 1;
  for (const std::optional<std::uint8_t> digit : std::span(digits).first(tests))
    chance *= std::ldexp(draws_for_a_result(), digit ? -static_cast<int>(bits) : 0);
  return std::min(chance, 1.0);
}

std::optional<DigitScreen> digit_screen_for(const Draws& draws, unsigned most_bits) {
  const Draw& draw = draws.draw;
  const auto tests =
      std::span(draws.tests).first(std::min(draws.tests.size(), DigitScreen::kMostTests));
  if (draw.modulus % 2 != 0 || draw.values > 2) return std::nullopt;
  if (draw.modulus == 0) return on_top_bits(draw, tests, most_bits);
  if (draw.limit < kTopNibble) return std::nullopt;
  return on_low_bits(draw, tests);
}

}  // namespace ens
