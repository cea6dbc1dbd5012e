#include "calls/fractions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <charconv>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

/// A decimal literal as an exact rational. For `0.25`, `magnitude` is 1/4, and `unit`, the weight
/// of the last digit, is 1/100.
struct Decimal {
  explicit Decimal(std::string_view text) : is_negative(text.starts_with('-')) {
    constexpr int kMaxPlaces = 400;
    const std::string lower = to_lower(text.substr(is_negative ? 1 : 0));
    const std::string number = lower.substr(0, lower.find('e'));
    const std::size_t point = std::min(number.size(), number.find('.'));
    const std::string digits =
        number.substr(0, point) + number.substr(std::min(number.size(), point + 1));
    int exponent = 0;
    const char* const end = lower.data() + lower.size();
    const std::size_t sign = number.size() + (lower.find("e+") == std::string::npos ? 1 : 2);
    const bool has_valid_exponent =
        number == lower ||
        (sign < lower.size() && std::from_chars(&lower[sign], end, exponent).ptr == end);
    const auto places = std::ssize(digits) - static_cast<std::ptrdiff_t>(point) - exponent;
    if (digits.empty() || !std::all_of(digits.begin(), digits.end(), is_digit) ||
        !has_valid_exponent || std::abs(places) > kMaxPlaces)
      throw InputError(quote(text) + " is not a fraction, such as 0.25 or 1.5e-05");
    mpz_ui_pow_ui(places < 0 ? unit.get_num_mpz_t() : unit.get_den_mpz_t(), 10, std::abs(places));
    magnitude = Integer(digits, 10) * unit;
  }

  [[nodiscard]] mpq_class value() const { return is_negative ? mpq_class(-magnitude) : magnitude; }

  bool is_negative;
  mpq_class magnitude, unit = 1;
};

/// Returns the smallest double that is at least `bound`, clamped to the finite doubles.
double round_up_to_double(const mpq_class& bound) {
  if (abs(bound) >= DBL_MAX) return sgn(bound) * DBL_MAX;
  const double truncated = bound.get_d();
  return truncated < bound ? std::nextafter(truncated, HUGE_VAL) : truncated;
}

class FractionOutcomes : public Outcomes {
 public:
  explicit FractionOutcomes(const FractionRule& rule)
      : Outcomes(Integer(1) << rule.bits), rule_(rule) {}

  [[nodiscard]] std::string show(const Integer& result) const override {
    return rule_.show(number_of(result.get_ui()));
  }

  [[nodiscard]] std::size_t width() const override { return rule_.show(1.0 / 30).size() + 1; }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("from {} up to {}, in 2^{} equal steps", rule_.low, rule_.high, rule_.bits);
  }

  void extend_item_kind(ItemKind& kind) const override { kind.has_fractions = true; }

  [[nodiscard]] ResultRange range_of_item(const std::string& item) const override {
    const Bounds wanted = bounds_of(item);
    // number_of() is monotonic, so binary search finds both ends of the range.
    const bool rises = rule_.low < rule_.high;
    const auto has_reached = [&](std::uint64_t result) {
      return rises ? number_of(result) >= wanted.low : number_of(result) <= wanted.high;
    };
    const auto has_passed = [&](std::uint64_t result) {
      return rises ? number_of(result) > wanted.high : number_of(result) < wanted.low;
    };
    return {first_index_where(count().get_ui(), has_reached),
            Integer(first_index_where(count().get_ui(), has_passed)) - 1};
  }

  [[nodiscard]] ResultRange range_of_character(const std::string& /*character*/) const override {
    throw InputError("the call gives fractions, which are no characters");
  }

 private:
  [[nodiscard]] double number_of(std::uint64_t result) const {
    const double fraction = result == 0 ? rule_.zero_replacement : to_double(result) * unit_;
    return rule_.low + rounded_product(rule_.high - rule_.low, fraction);
  }

  FractionRule rule_;
  double unit_ = std::ldexp(1.0, -rule_.bits);
};

}  // namespace

std::string show_as_python(double number) {
  const std::string digits = fmt::format("{}", number);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

SharedOutcomes fraction_outcomes(const FractionRule& rule) {
  if (rule.low == rule.high) throw InputError("a range of fractions needs two different ends");
  if (!std::isfinite(rule.high - rule.low))
    throw InputError("a range of fractions is wider than a double can hold");
  return std::make_shared<FractionOutcomes>(rule);
}

Bounds bounds_of(std::string_view item) {
  if (const auto [first, last] = split_range(item); first.size() < item.size())
    return {round_up_to_double(Decimal(first).value()),
            -round_up_to_double(-Decimal(last).value())};
  // Magnitudes that round to these digits start half a unit below them. Magnitudes that truncate to
  // them end just short of one unit above.
  const Decimal decimal(item);
  Bounds magnitude{round_up_to_double(decimal.magnitude - decimal.unit / 2),
                   std::nextafter(round_up_to_double(decimal.magnitude + decimal.unit), 0)};
  // The shortest digits that round-trip need not be the correctly rounded digits, so also include
  // the double that the item parses to.
  if (double nearest = 0; std::from_chars(item.begin(), item.end(), nearest).ec == std::errc())
    magnitude = {std::min(magnitude.low, std::abs(nearest)),
                 std::max(magnitude.high, std::abs(nearest))};
  return decimal.is_negative ? Bounds{-magnitude.high, -magnitude.low} : magnitude;
}

}  // namespace ens
