#include "stats/distributions.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/numeric.hpp"

namespace ens::stats {

double gamma_tail(double shape, double x, Tail tail) {
  // Beyond this, Boost's series grow long, and the normal approximation to the cube root is exact
  // enough (Wilson and Hilferty, "The distribution of chi-square", 1931).
  constexpr double kMaxExactShape = 1e9;
  if (shape <= kMaxExactShape)
    return tail == Tail::upper ? boost::math::gamma_q(shape, x) : boost::math::gamma_p(shape, x);
  const double z = (std::cbrt(x / shape) - 1 + 1 / (9 * shape)) * std::sqrt(9 * shape);
  return std::erfc((tail == Tail::upper ? z : -z) / std::numbers::sqrt2) / 2;
}

double normal_two_sided(double z) { return std::erfc(std::abs(z) / std::numbers::sqrt2); }

double Tails::two_sided() const { return std::min(1.0, 2 * std::min(at_most, at_least)); }

// Each probability follows from the earlier ones: n P(n) is the sum, over the clump sizes s, of
// s rate(s) P(n - s). Both tails are summed term by term, so that a tiny one keeps its digits.
Tails compound_poisson_tails(const std::vector<double>& rates, std::uint64_t total) {
  constexpr double kRelativeError = 1e-9;
  constexpr double kSmallestProbability = 1e-305;
  double mean = 0;
  for (std::size_t i = 0; i < rates.size(); ++i) mean += to_double(i + 1) * rates[i];
  std::vector<double> probabilities{std::exp(-std::accumulate(rates.begin(), rates.end(), 0.0))};
  Tails tails{.at_most = probabilities[0], .at_least = total == 0 ? probabilities[0] : 0};
  for (std::size_t n = 1;; ++n) {
    double sum = 0;
    for (std::size_t size = 1; size <= std::min(n, rates.size()); ++size)
      sum += to_double(size) * rates[size - 1] * probabilities[n - size];
    const double probability = sum / to_double(n);
    probabilities.push_back(probability);
    if (n <= total) tails.at_most += probability;
    if (n >= total) tails.at_least += probability;
    const double negligible = std::max(kSmallestProbability, kRelativeError * tails.at_least);
    if (to_double(n) > mean && probability < negligible) break;
  }
  return {.at_most = std::min(1.0, tails.at_most), .at_least = std::min(1.0, tails.at_least)};
}

std::vector<double> adjust_p_values(const std::vector<double>& p_values) {
  std::vector<std::size_t> order(p_values.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return p_values[a] < p_values[b]; });
  std::vector<double> adjusted(p_values.size());
  double floor = 0;
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    floor = std::clamp(to_double(order.size() - rank) * p_values[order[rank]], floor, 1.0);
    adjusted[order[rank]] = floor;
  }
  return adjusted;
}

}  // namespace ens::stats
