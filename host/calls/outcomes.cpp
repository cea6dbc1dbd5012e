#include "calls/outcomes.hpp"

#include <algorithm>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/utf8.hpp"

namespace ens {
namespace {

Integer quotient_rounded_up(const Integer& number, const Integer& divisor) {
  Integer quotient;
  mpz_cdiv_q(quotient.get_mpz_t(), number.get_mpz_t(), divisor.get_mpz_t());
  return quotient;
}

/// An arithmetic progression: the outcome with index k is `first + step * k`.
class IntegerOutcomes : public Outcomes {
 public:
  IntegerOutcomes(Integer first, const Integer& count, Integer step)
      : Outcomes(count), first_(std::move(first)), step_(std::move(step)) {}

  [[nodiscard]] std::string show(const Integer& result) const override {
    return number_of(result).get_str();
  }

  [[nodiscard]] std::size_t width() const override {
    return std::max(show(0).size(), show(count() - 1).size());
  }

  [[nodiscard]] std::string describe() const override {
    if (width() > 40) return "within its bounds";
    return show(0) + " to " + show(count() - 1) +
           (abs(step_) == 1 ? "" : ", in steps of " + step_.get_str());
  }

  void extend_item_kind(ItemKind& kind) const override {
    kind.add_integers(std::min(count(), Integer(kMaxU64)).get_d());
  }

  [[nodiscard]] ResultRange range_of_item(const std::string& item) const override {
    const auto [low, high] = split_range(item);
    return between(parse_signed(low), parse_signed(high));
  }

  [[nodiscard]] ResultRange range_of_character(const std::string& character) const override {
    const Integer code = static_cast<unsigned>(decode_utf8(character).value_or(0));
    return between(code, code);
  }

  [[nodiscard]] SharedOutcomes plus(const Integer& addend) const override {
    const bool fits = Integer(first_ + addend).fits_slong_p() &&
                      Integer(number_of(count() - 1) + addend).fits_slong_p();
    return fits ? std::make_shared<IntegerOutcomes>(first_ + addend, count(), step_) : nullptr;
  }

 private:
  [[nodiscard]] Integer number_of(const Integer& result) const { return first_ + step_ * result; }

  /// Returns the indices of the outcomes from `low` to `high` inclusive.
  [[nodiscard]] ResultRange between(const Integer& low, const Integer& high) const {
    return {quotient_rounded_up((step_ > 0 ? low : high) - first_, step_),
            -quotient_rounded_up(first_ - (step_ > 0 ? high : low), step_)};
  }

  Integer first_, step_;
};

}  // namespace

SharedOutcomes integer_outcomes(const Integer& first, const Integer& end, const Integer& step) {
  if (step == 0) throw InputError("the step of a range cannot be 0");
  return std::make_shared<IntegerOutcomes>(
      first, std::max(Integer(0), quotient_rounded_up(end - first, step)), step);
}

std::pair<std::string_view, std::string_view> split_range(std::string_view item) {
  const std::size_t dots = item.find("..");
  return {item.substr(0, dots), dots == std::string_view::npos ? item : item.substr(dots + 2)};
}

}  // namespace ens
