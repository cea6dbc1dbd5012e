// The outcomes of a call that returns `mean + deviation * z` for a standard normal variate z. They
// are the doubles near the mean, in ascending order, and unlike other outcomes they are not equally
// likely.
#pragma once

#include "calls/fractions.hpp"

namespace ens {

/// Returns the probability that a standard normal variate is below `z`.
double normal_cdf(double z);

class NormalOutcomes : public Outcomes {
 public:
  /// `format` prints a result as its language does. Throws InputError unless `deviation` is
  /// positive and every result is finite.
  NormalOutcomes(double mean, double deviation, std::string (*format)(double) = show_as_python);

  /// Returns the mean and the standard deviation as a call's arguments, such as `0,1`.
  [[nodiscard]] std::string arguments() const;

  /// Returns the index of the result that the standard variate `z` gives.
  [[nodiscard]] Integer index_of_variate(double z) const;

  /// Returns an interval that contains every standard variate whose result is in `range`.
  [[nodiscard]] Bounds variates_of(const ResultRange& range) const;

  [[nodiscard]] std::string show(const Integer& result) const override;
  [[nodiscard]] std::size_t width() const override;
  [[nodiscard]] std::string describe() const override;
  void extend_item_kind(ItemKind& kind) const override { kind.has_fractions = true; }
  [[nodiscard]] ResultRange range_of_item(const std::string& item) const override;
  [[nodiscard]] ResultRange range_of_character(const std::string& character) const override;
  [[nodiscard]] double chance_of(const ResultRange& range) const override;

 private:
  [[nodiscard]] Integer index_of(double number) const;
  [[nodiscard]] double number_of(const Integer& result) const;

  double mean_, deviation_;
  std::string (*format_)(double);
  std::int64_t first_rank_;  // The rank, among all doubles, of outcome 0.
};

}  // namespace ens
