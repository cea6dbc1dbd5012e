// The probability that a random position passes a list of steps. The test is a Markov chain whose
// state is (steps passed, values consumed): each draw is rejected, passes the step or fails it.
// pass_rates() propagates the distribution one step at a time.
#include "pattern/steps.hpp"

#include <numbers>

#include "base/numeric.hpp"

namespace ens {

namespace {

constexpr double kCircleInSquare = std::numbers::pi / 4;

}  // namespace

double wanted_proportion(const Step& step) {
  if (step.draw.is_polar) {
    const double area =
        (to_double(step.extent >> 32) + 1) * (to_double(step.extent & UINT32_MAX) + 1);
    return std::min((to_double(step.annulus.extent) + 1) / 0x1p32, area / 0x1p64 / kCircleInSquare);
  }
  const double results = to_double(step.draw.max_result()) + 1;
  const double suit_the_swap = step.swap.placed != 0 ? 1 : results - step.swap.unplaced_items;
  return std::min(to_double(step.extent) + 1, suit_the_swap) / results;
}

PassRates pass_rates(std::span<const Step> steps, std::uint32_t span) {
  constexpr double kNegligible = 1e-30;
  PassRates rates{.passed = 1};
  // reached[k] is the probability that a draw of the current step starts after k values.
  std::vector<double> reached(span + 1);
  reached[0] = 1;
  for (const Step& step : steps) {
    const Draw& draw = step.draw;
    const double numbers = to_double(draw.largest()) + 1;
    const double accepted =
        draw.is_polar ? kCircleInSquare
                      : (std::min(numbers, to_double(draw.limit) + 1) - draw.min_product) / numbers;
    const double wanted = accepted * wanted_proportion(step);
    std::vector<double> next(span + 1);
    rates.passed = 0;
    for (std::uint32_t k = 0; k <= span; ++k) {
      if (reached[k] < kNegligible) continue;
      if (k + draw.values > span) {
        rates.undecided += reached[k];
        continue;
      }
      reached[k + draw.values] += reached[k] * (1 - accepted);
      next[k + draw.values] = reached[k] * wanted;
      rates.passed += next[k + draw.values];
    }
    if (rates.passed == 0) break;
    reached = std::move(next);
  }
  return rates;
}

std::uint32_t span_to_decide(std::span<const Step> steps, double max_undecided,
                             std::uint32_t max_span) {
  const auto decides = [&](std::uint32_t span) {
    return span >= max_span || pass_rates(steps, span).undecided <= max_undecided;
  };
  // Exponential search for a span that is enough, then binary search down from it.
  std::uint32_t enough = 1;
  while (!decides(enough)) enough *= 2;
  for (std::uint32_t decrement = enough / 4; decrement > 0; decrement /= 2) {
    if (decides(enough - decrement)) enough -= decrement;
  }
  return std::min(enough, max_span);
}

}  // namespace ens
