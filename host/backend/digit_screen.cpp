#include "backend/digit_screen.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace ens {

double DigitScreen::draws_for_a_result() const {
  return std::ldexp(1.0 / first_doubtful, static_cast<int>(bits));
}

double DigitScreen::chance(std::size_t tests) const {
  double chance = 1;
  for (const std::optional<std::uint8_t> digit : std::span(digits).first(tests))
    chance *= digit ? 1.0 / first_doubtful : draws_for_a_result();
  return std::min(chance, 1.0);
}

std::optional<DigitScreen> digit_screen_for(const Draws& draws, unsigned most_bits) {
  const Draw& draw = draws.draw;
  if (draw.modulus != 0 || draw.values > 2) return std::nullopt;
  const auto in_value = static_cast<unsigned>(std::popcount(draw.mask));
  DigitScreen screen;
  screen.values = draw.values;
  screen.at = draw.is_high_first ? 0 : draw.values - 1;
  screen.bits = std::min(in_value, most_bits);
  screen.lowest = draw.shift + in_value - screen.bits;
  const unsigned below = draw.bits() - screen.bits;
  const std::uint64_t rest = (std::uint64_t{1} << below) - 1;
  screen.first_doubtful =
      static_cast<std::uint32_t>(draw.limit >> below) + ((draw.limit & rest) == rest ? 1 : 0);
  for (const DrawTest& test : draws.tests) {
    if (screen.digits.size() == DigitScreen::kMostTests) break;
    screen.digits.push_back(test.extent <= rest - (test.low & rest)
                                ? std::optional(static_cast<std::uint8_t>(test.low >> below))
                                : std::nullopt);
  }
  return screen;
}

}  // namespace ens
