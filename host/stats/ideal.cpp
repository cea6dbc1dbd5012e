#include "stats/ideal.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/numeric.hpp"

namespace ens::stats {

IdealMap IdealMap::with_window(double window) const {
  IdealMap map = *this;
  map.window_ = window;
  return map;
}

IdealMap IdealMap::with_length(unsigned length) const {
  IdealMap map = *this;
  map.length_ = length;
  return map;
}

double IdealMap::strings_of_length(double symbols) const {
  return std::exp2(symbol_bits_ * symbols);
}

double IdealMap::strings() const { return strings_of_length(length_); }

double IdealMap::share_with_successor(unsigned shift) const {
  return std::max(0.0, 1 - shift / window_);
}

double IdealMap::covered() const { return -strings() * std::expm1(-lambda()); }

double IdealMap::missing() const {
  return strings() * std::exp(positions() * std::log1p(-1 / strings()));
}

// A string u can be followed, `shift` offsets later, by any of q^-shift strings v. The two occur
// together ν = λ q^shift times on average, so both are missing with a probability of e^(ν - 2λ) and
// not e^-2λ. The part that is linear in ν cancels against the other pairs, since the number of
// positions is fixed. This sums the rest over the strings before and after u.
//
// Returns how many more strings are missing on average, given that one is.
double IdealMap::missing_neighbours() const {
  constexpr double kMaxForSeries = 1e-4;
  double sum = 0;
  for (unsigned shift = 1; shift < length_; ++shift) {
    const double successors = strings_of_length(shift);
    const double nu = lambda() * share_with_successor(shift) / successors;
    // Both forms are e^-λ (e^ν - 1 - ν). The first cannot cancel, and the second cannot overflow.
    const double excess = nu < kMaxForSeries
                              ? std::exp(-lambda()) * nu * nu / 2
                              : std::exp(nu - lambda()) - std::exp(-lambda()) * (1 + nu);
    sum += 2 * successors * excess;
  }
  return sum;
}

double IdealMap::covered_deviation() const {
  const double variance_if_independent = std::exp(-lambda()) * strings_printed(2, UINT64_MAX);
  return std::sqrt(variance_if_independent +
                   strings() * std::exp(-lambda()) * missing_neighbours());
}

double IdealMap::strings_printed(std::uint64_t least, std::uint64_t most) const {
  // Subtract on whichever side of the mean has the small tails, so that no digits cancel.
  const bool is_low = to_double(least) < lambda() && most != UINT64_MAX;
  const auto tail = [&](std::uint64_t times) {
    if (times == 0) return is_low ? 0.0 : 1.0;
    return gamma_tail(to_double(times), lambda(), is_low ? Tail::upper : Tail::lower);
  };
  return strings() * std::abs(tail(least) - (most == UINT64_MAX ? 0 : tail(most + 1)));
}

double IdealMap::repeats() const {
  if (lambda() > 1) return positions() - (strings() - missing());
  // That difference would cancel for a small λ. By inclusion and exclusion it is also the equal
  // pairs, less the equal triples, and so on.
  constexpr int kTerms = 20;
  double sum = 0;
  double term = equal_pairs();
  for (int size = 2; size < kTerms; ++size) {
    sum += term;
    term *= -(positions() - size) / (size + 1) / strings();
  }
  return sum;
}

double IdealMap::equal_pairs(std::uint64_t run_length) const {
  // A run is a pair of equal strings that are run_length - 1 symbols longer.
  const double extra_symbols = to_double(run_length) - 1;
  const double starts = seeds_ * std::max(0.0, window_ - extra_symbols);
  return starts * std::max(0.0, starts - 1) / 2 / strings_of_length(length_ + extra_symbols);
}

double IdealMap::runs_of_at_least(std::uint64_t run_length) const {
  return equal_pairs(run_length) - equal_pairs(run_length + 1);
}

double IdealMap::chi_square_inflation() const {
  double inflation = 1;
  for (unsigned shift = 1; shift < length_; ++shift) {
    const double share = share_with_successor(shift);
    inflation += 2 * share * share * (strings_of_length(length_ - shift) - 1) / (strings() - 1);
  }
  return inflation;
}

bool IdealMap::has_dependent_strings() const {
  constexpr double kNegligibleInflation = 1.01;
  return chi_square_inflation() >= kNegligibleInflation;
}

// A periodic string, such as 0000, comes in clumps, and so is missing far more often than 0001.
// With a period of p, only a share 1 - q^p of its occurrences start a clump. Conversely, an
// occurrence of a string rules out most of the others that would overlap it, which spreads them
// more evenly.
double IdealMap::missing_with_dependence() const {
  if (!has_dependent_strings()) return missing();
  double evenness = 1;
  for (unsigned shift = 1; shift < length_; ++shift)
    evenness += share_with_successor(shift) / strings();
  const double rate = -positions() * std::log1p(-1 / strings()) * evenness;
  double sum = strings() * std::exp(-rate);
  std::vector<double> with_least_period(length_);
  for (unsigned period = 1; period < length_; ++period) {
    with_least_period[period] = strings_of_length(period);
    for (unsigned divisor = 1; divisor < period; ++divisor) {
      if (period % divisor == 0) with_least_period[period] -= with_least_period[divisor];
    }
    const double clump_share = 1 - share_with_successor(period) / strings_of_length(period);
    sum += with_least_period[period] * (std::exp(-rate * clump_share) - std::exp(-rate));
  }
  return sum;
}

double IdealMap::chance_of_covering() const {
  // Missing strings come in clumps too, and it is the number of clumps that is Poisson.
  const double clump_size = has_dependent_strings() ? 1 + missing_neighbours() / 2 : 1;
  return std::exp(-missing_with_dependence() / clump_size);
}

double IdealMap::chance_of_missing_any() const { return -std::expm1(-missing_with_dependence()); }

double IdealCovering::window() const {
  return std::max(1.0, (strings() * (std::log(strings()) + std::numbers::egamma) + 0.5) / seeds());
}

double IdealCovering::deviation() const {
  return strings() * std::numbers::pi / std::sqrt(6.0) / seeds();
}

Tails IdealCovering::tails_at(std::uint64_t window) const {
  return {.at_most = map_.with_window(to_double(window)).chance_of_covering(),
          .at_least =
              window == 1 ? 1 : map_.with_window(to_double(window - 1)).chance_of_missing_any()};
}

}  // namespace ens::stats
