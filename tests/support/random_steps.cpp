#include "support/random_steps.hpp"

#include <algorithm>
#include <cmath>

namespace ens::test {

namespace {

/// Returns a random draw rule, of any of the forms that the library calls use.
Draw random_draw(Rng& rng) {
  Draw draw;
  const auto bits = static_cast<std::uint32_t>(rng.between(1, rng.one_in(2) ? 5 : 32));
  draw.mask = UINT32_MAX >> (32 - bits);
  draw.shift = static_cast<std::uint32_t>(rng.one_in(2) ? 32 - bits : rng.between(0, 32 - bits));
  if (rng.one_in(10)) return kPolarDraw;
  if (rng.one_in(8)) return {.factor = rng.word() | 1, .min_product = rng.word() / 2};
  if (rng.one_in(6)) {
    draw = {.values = 2, .shift = 32 - bits, .mask = draw.mask, .low_bits = 32};
    if (rng.one_in(2)) {
      draw.modulus = static_cast<std::uint32_t>(rng.between(3, rng.one_in(2) ? 300 : UINT32_MAX));
      draw.is_low_first = rng.one_in(2);
      return draw;
    }
    draw.rejects_early = true;
  } else if (rng.one_in(4)) {
    draw = {.shift = static_cast<std::uint32_t>(rng.between(0, 1))};
    draw.mask >>= draw.shift;
    draw.modulus = static_cast<std::uint32_t>(rng.between(3, rng.one_in(2) ? 300 : INT32_MAX));
  } else if (rng.one_in(3)) {
    draw.values = static_cast<std::uint32_t>(rng.between(2, 3));
    draw.first_used = static_cast<std::uint32_t>(rng.between(0, draw.values - 2));
    draw.low_bits = static_cast<std::uint32_t>(rng.one_in(2) ? 32 : rng.between(16, 26));
    draw.is_low_first = rng.one_in(2);
  }
  if (!rng.one_in(4)) draw.limit = draw.largest() - rng.between(0, draw.largest() / 2);
  return draw;
}

/// Returns the first result of `draw` that is not rejected, by plain arithmetic. Reads `values`
/// from index `at` on, and moves `at` past the values consumed.
std::uint64_t true_result(const Draw& draw, const std::vector<std::uint32_t>& values,
                          std::size_t& at) {
  while (true) {
    const std::size_t first = at + draw.first_used;
    at += draw.values;
    if (draw.is_polar) {
      const auto coordinate = [&](std::size_t i) {
        return ((values.at(i) >> 5) * 0x1p26 + (values.at(i + 1) >> 6)) / 0x1p52 - 1;
      };
      if (std::hypot(coordinate(first), coordinate(first + 2)) >= 1) continue;
      return std::uint64_t{values[first]} << 32 | values[first + 2];
    }
    std::uint64_t number = values.at(first + (draw.is_low_first ? 1 : 0)) /
                           (std::uint64_t{1} << draw.shift) % (draw.mask + std::uint64_t{1});
    const std::uint64_t low = values.at(first + (draw.is_low_first ? 0 : 1));
    number = number * (std::uint64_t{1} << draw.low_bits) + (low >> (32 - draw.low_bits));
    if (draw.rejects_early && number >> 32 > draw.limit >> 32) --at;
    if (number * draw.factor % (std::uint64_t{1} << 32) < draw.min_product) continue;
    if (number <= draw.limit) return draw.modulus == 0 ? number : number % draw.modulus;
  }
}

}  // namespace

std::vector<Step> planted_steps(Rng& rng, const std::vector<std::uint32_t>& values) {
  std::vector<Step> steps(rng.between(1, 7));
  Draw draw = random_draw(rng);
  std::size_t at = 0;
  for (Step& step : steps) {
    if (rng.one_in(2)) draw = random_draw(rng);
    const std::uint64_t result = true_result(draw, values, at);
    const std::uint64_t extent = rng.one_in(2) ? 0 : draw.max_result() >> rng.between(1, 3);
    step = {draw, result - std::min(result, extent), extent};
    if (!draw.is_polar) continue;
    const std::uint64_t side = (std::uint64_t{1} << rng.between(0, 31)) - 1;
    step = {draw, result & ~(side << 32 | side), side << 32 | side};
  }
  return steps;
}

bool truly_pass(const std::vector<Step>& steps, const std::vector<std::uint32_t>& values,
                std::size_t at) {
  return std::all_of(steps.begin(), steps.end(), [&](const Step& step) {
    const std::uint64_t result = true_result(step.draw, values, at);
    if (step.draw.is_polar) return (result & ~step.extent) == step.low;
    return result >= step.low && result - step.low <= step.extent;
  });
}

}  // namespace ens::test
