#include "calls/wrapped_outcomes.hpp"

#include <fmt/format.h>

#include <array>

#include "base/number.hpp"

namespace ens {
namespace {

/// A number's rank is its distance from the least value of the type. The ranks of the outcomes
/// ascend from `first_rank_`, and start again at 0 after the greatest.
class WrappedOutcomes : public Outcomes {
 public:
  WrappedOutcomes(const Integer& first, const Integer& count, const IntegerType& type)
      : Outcomes(count), min_(type.min), modulus_(type.max - type.min + 1) {
    mpz_mod(first_rank_.get_mpz_t(), Integer(first - min_).get_mpz_t(), modulus_.get_mpz_t());
  }

  [[nodiscard]] std::string show(const Integer& result) const override {
    return Integer(min_ + rank_of(result)).get_str();
  }

  [[nodiscard]] std::size_t width() const override { return modulus_.get_str().size() + 1; }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{} to {}, wrapping round as its dtype does", show(0), show(count() - 1));
  }

  void extend_item_kind(ItemKind& kind) const override { kind.add_integers(count().get_d()); }

  [[nodiscard]] ResultRange range_of_item(const std::string& item) const override {
    const auto [low, high] = split_range(item);
    const Integer first = std::max<Integer>(parse_signed(low) - min_, 0);
    const Integer last = std::min<Integer>(parse_signed(high) - min_, modulus_ - 1);
    if (first > last) return {1, 0};
    const std::pair ranks(first.get_ui(), last.get_ui());
    const auto [before, after] = indices_of(ranks);
    return {(before.low <= before.high ? before : after).low,
            (after.low <= after.high ? after : before).high, ranks};
  }

  [[nodiscard]] ResultRange range_of_character(const std::string& /*character*/) const override {
    throw InputError("a sum that wraps round gives no characters; give its results as --values");
  }

  [[nodiscard]] bool is_in(const ResultRange& range, const Integer& result) const override {
    if (!range.ranks) return Outcomes::is_in(range, result);
    const Integer rank = rank_of(result);
    return range.ranks->first <= rank && rank <= range.ranks->second;
  }

  [[nodiscard]] Integer count_in(const ResultRange& range) const override {
    if (!range.ranks) return Outcomes::count_in(range);
    Integer wanted;
    for (const ResultRange& part : indices_of(*range.ranks))
      wanted += std::max<Integer>(part.high - part.low + 1, 0);
    return wanted;
  }

 private:
  [[nodiscard]] Integer rank_of(const Integer& result) const {
    return (first_rank_ + result) % modulus_;
  }

  /// Returns the indices with a rank in the inclusive range `ranks`: those before the outcomes wrap
  /// round, and those after. Either may be empty.
  [[nodiscard]] std::array<ResultRange, 2> indices_of(
      std::pair<std::size_t, std::size_t> ranks) const {
    const Integer low = ranks.first - first_rank_, high = ranks.second - first_rank_;
    return {clip({low, high}), clip({low + modulus_, high + modulus_})};
  }

  Integer min_, modulus_, first_rank_;
};

}  // namespace

SharedOutcomes wrapped_outcomes(const Integer& first, const Integer& count,
                                const IntegerType& type) {
  return std::make_shared<WrappedOutcomes>(first, count, type);
}

}  // namespace ens
