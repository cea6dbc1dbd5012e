#include "backend/mask_passes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/number.hpp"

namespace ens {
namespace {

std::uint32_t top_part(const ScanCosts& costs) { return ~(UINT32_MAX >> costs.mask_bits); }

/// A remainder takes all of its value. Any other number takes its top, and more for a lane whose
/// top is right; about half of the lanes are alive.
double passes_for_a_draw(const Draw& draw, const ScanCosts& costs) {
  const double all = passes_for_bits(draw.value_bits(), costs);
  const double right_tops = std::ldexp(0.5 * costs.lanes, -static_cast<int>(costs.mask_bits));
  return draw.modulus != 0 ? all : std::min(all, 1 + right_tops);
}

}  // namespace

double passes_for_bits(std::uint32_t bits, const ScanCosts& costs) {
  if (costs.keeps_mask_rows) return real(std::popcount(bits)) / costs.mask_bits;
  double passes = 0;
  for (std::uint32_t part = top_part(costs); part != 0; part >>= costs.mask_bits)
    passes += (bits & part) != 0 ? 1 : 0;
  return passes;
}

double passes_for_terms(const Probe& probe, std::uint64_t width, const ScanCosts& costs) {
  const auto any_lane = [&](double chance) { return 1 - std::pow(1 - chance, costs.lanes); };
  double passes = 0;
  double alive = 1;
  for (const Term& term : probe.terms) {
    const FixedBits fixed = fixed_bits(term);
    double so_far = alive;
    for (std::uint32_t part = top_part(costs); part != 0; part >>= costs.mask_bits) {
      passes += any_lane(so_far) * passes_for_bits(fixed.mask & part, costs);
      so_far = std::ldexp(so_far, -std::popcount(fixed.mask & part));
    }
    if (!fixed.is_exact) passes += 2 * any_lane(so_far);
    alive *= chance_of(term);
  }
  passes *= real(width);
  if (!costs.keeps_mask_rows) return passes;
  const double rows = real(width) + probe.span - 1;
  return std::min(passes, rows * passes_for_bits(needed_bits(probe.terms), costs));
}

DrawPasses passes_for_draws(const Draws& draws, std::uint64_t width, const ScanCosts& costs) {
  const double few = 1.0 / (4 * costs.lanes);
  const double count = real(values_to_decide(draws, few)) / draws.draw.values;
  const double each = passes_for_a_draw(draws.draw, costs);
  if (!costs.keeps_mask_rows) return {real(width) * count * each};
  const double whole = (real(width) - 1 + count) * each;
  std::optional<DigitScreen> screen = digit_screen_for(draws, costs.mask_bits);
  if (!screen) return {whole};
  std::size_t tests = 1;
  while (tests < screen->digits.size() && screen->chance(tests) > few) ++tests;
  const double digits =
      real(width) - 1 +
      real(tests + 1) * screen->draws_for_a_result() * screen->draws_for_a_result();
  const double survivors = std::min(1.0, costs.lanes * screen->chance(screen->digits.size()));
  const double screened = digits * passes_for_bits(screen->value_bits(), costs) + survivors * whole;
  return {std::min(whole, screened), *std::move(screen)};
}

}  // namespace ens
