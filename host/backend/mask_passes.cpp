#include "backend/mask_passes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/numeric.hpp"

namespace ens {
namespace {

/// Returns the mask of the highest bits of a value that one pass yields.
std::uint32_t top_part(const ScanCosts& costs) { return ~(UINT32_MAX >> costs.mask_bits); }

}  // namespace

double passes_for_bits(std::uint32_t bits, const ScanCosts& costs) {
  if (costs.keeps_mask_rows) return to_double(std::popcount(bits)) / costs.mask_bits;
  double passes = 0;
  for (std::uint32_t part = top_part(costs); part != 0; part >>= costs.mask_bits)
    passes += (bits & part) != 0 ? 1 : 0;
  return passes;
}

double passes_for_terms(const Probe& probe, std::uint64_t width, const ScanCosts& costs) {
  const auto any_lane = [&](double chance) { return 1 - std::pow(1 - chance, costs.lanes); };
  double passes = 0;
  double alive = 1;
  for (const Term& term : probe.terms()) {
    const FixedBits fixed = fixed_bits(term);
    double alive_in_term = alive;
    for (std::uint32_t part = top_part(costs); part != 0; part >>= costs.mask_bits) {
      passes += any_lane(alive_in_term) * passes_for_bits(fixed.mask & part, costs);
      alive_in_term = std::ldexp(alive_in_term, -std::popcount(fixed.mask & part));
    }
    if (!fixed.is_exact) passes += 2 * any_lane(alive_in_term);
    alive *= chance_of(term);
  }
  passes *= to_double(width);
  if (!costs.keeps_mask_rows) return passes;
  const double rows = to_double(width) + probe.span - 1;
  return std::min(passes, rows * passes_for_bits(needed_bits(probe.terms()), costs));
}

double passes_for_steps(const Probe& probe, std::uint64_t width, const ScanCosts& costs) {
  const bool shares_rows = costs.keeps_mask_rows && width > 1;
  const double values = shares_rows
                            ? to_double(width) - 1 + probe.span
                            : to_double(width) * std::get<StepTests>(probe.tests).usual_span;
  return values * passes_for_bits(needed_bits(probe.steps()), costs);
}

}  // namespace ens
