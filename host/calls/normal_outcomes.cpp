#include "calls/normal_outcomes.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <numbers>

#include "ens/error.hpp"

namespace ens {
namespace {

/// No modelled method gives a standard variate this large. The polar method reaches 12.01.
constexpr double kMaxVariate = 13;

/// A result matches if it is within this number of standard deviations of the wanted digits. The
/// last bits of a variate depend on the platform's log(), sin() and cos(), and on whether its
/// compiler fuses multiplications and additions.
constexpr double kVariateTolerance = 0x1p-45;

/// Returns the rank of `number` among the doubles. Neighbouring doubles have consecutive ranks, and
/// both zeros have rank 0.
std::int64_t rank_of_double(double number) {
  const auto magnitude = std::bit_cast<std::int64_t>(std::abs(number));
  return number < 0 ? -magnitude : magnitude;
}

double double_of_rank(std::int64_t rank) {
  const auto magnitude = std::bit_cast<double>(std::abs(rank));
  return rank < 0 ? -magnitude : magnitude;
}

/// Returns the number of doubles within kMaxVariate standard deviations of `mean`.
Integer count_normal_outcomes(double mean, double deviation) {
  if (deviation <= 0) throw InputError("a normal variate needs a standard deviation above 0");
  const double reach = kMaxVariate * deviation;
  if (!std::isfinite(2 * (std::abs(mean) + reach)))
    throw InputError("a normal variate may be larger than a double can hold");
  return Integer(rank_of_double(mean + reach)) - rank_of_double(mean - reach) + 1;
}

}  // namespace

double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

NormalOutcomes::NormalOutcomes(double mean, double deviation, std::string (*format)(double))
    : Outcomes(count_normal_outcomes(mean, deviation)),
      mean_(mean),
      deviation_(deviation),
      format_(format),
      first_rank_(rank_of_double(mean - kMaxVariate * deviation)) {}

std::string NormalOutcomes::arguments() const { return fmt::format("{},{}", mean_, deviation_); }

Integer NormalOutcomes::index_of_variate(double z) const {
  return index_of(mean_ + rounded_product(deviation_, z));
}

Bounds NormalOutcomes::variates_of(const ResultRange& range) const {
  // A sum that rounds to a result lies between that result's neighbours.
  const double low = (number_of(range.low - 1) - mean_) / deviation_;
  const double high = (number_of(range.high + 1) - mean_) / deviation_;
  return {std::max(-kMaxVariate, low - kVariateTolerance),
          std::min(kMaxVariate, high + kVariateTolerance)};
}

std::string NormalOutcomes::show(const Integer& result) const { return format_(number_of(result)); }

std::size_t NormalOutcomes::width() const { return format_(-1.0 / 300).size(); }

std::string NormalOutcomes::describe() const {
  return fmt::format("within {} standard deviations of the mean, from {} to {}", kMaxVariate,
                     show(0), show(count() - 1));
}

ResultRange NormalOutcomes::range_of_item(const std::string& item) const {
  const Bounds wanted = bounds_of(item);
  const double tolerance = kVariateTolerance * deviation_;
  // A variate that differs in its last bits may also round to the next double.
  return {index_of(wanted.low - tolerance) - 1, index_of(wanted.high + tolerance) + 1};
}

ResultRange NormalOutcomes::range_of_character(const std::string& /*character*/) const {
  throw InputError("the call gives normal variates, which are no characters");
}

double NormalOutcomes::chance_of(const ResultRange& range) const {
  const auto [low, high] = variates_of(range);
  // The distribution function keeps its digits only in the lower tail.
  return low > 0 ? normal_cdf(-low) - normal_cdf(-high) : normal_cdf(high) - normal_cdf(low);
}

Integer NormalOutcomes::index_of(double number) const {
  return Integer(rank_of_double(number)) - first_rank_;
}

double NormalOutcomes::number_of(const Integer& result) const {
  return double_of_rank(Integer(result + first_rank_).get_si());
}

}  // namespace ens
