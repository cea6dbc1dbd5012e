#include "calls/normal_variates.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace ens {
namespace {

bool has_zero(Bounds bounds) { return bounds.low <= 0 && bounds.high >= 0; }

Bounds magnitudes_of(Bounds bounds) {
  const double low = std::abs(bounds.low), high = std::abs(bounds.high);
  return {has_zero(bounds) ? 0 : std::min(low, high), std::max(low, high)};
}

}  // namespace

SharedNormalOutcomes read_normal_outcomes(const CallSyntax& syntax, std::string_view mean,
                                          std::string_view deviation, std::string (*show)(double)) {
  return std::make_shared<const NormalOutcomes>(
      mean.empty() ? 0 : syntax.real_number(mean),
      deviation.empty() ? 1 : syntax.real_number(deviation), show);
}

ResultRange numerators_near(Bounds fractions, int bits) {
  constexpr double kMargin = 0x1p-40;  // The errors are of a few times 2^-53.
  const Integer last = (Integer(1) << bits) - 1;
  const auto numerator_of = [&](double fraction) {
    return std::min(Integer(std::ldexp(std::max(0.0, fraction), bits)), last);
  };
  return {numerator_of(fractions.low - kMargin), numerator_of(fractions.high + kMargin)};
}

Bounds WantedPair::squared_radius() const {
  const Bounds x = magnitudes_of(first), y = magnitudes_of(second);
  return {x.low * x.low + y.low * y.low, x.high * x.high + y.high * y.high};
}

Bounds WantedPair::turn() const {
  // A rectangle that meets the ray of angle 0 has angles at both ends of the turn.
  if (has_zero(second) && first.high >= 0) return {0, 1};
  return bounds_at_corners(first, second, [](double x, double y) {
    const double turn = std::atan2(y, x) / (2 * std::numbers::pi);
    return turn < 0 ? turn + 1 : turn;
  });
}

Bounds WantedPair::cosine() const {
  if (has_zero(first) && has_zero(second)) return {-1, 1};
  return bounds_at_corners(first, magnitudes_of(second),
                           [](double x, double y) { return x / std::hypot(x, y); });
}

ResultSampler paired_normal(const SharedNormalOutcomes& outcomes, const PairSampler& pairs) {
  const auto draw = [outcomes, pairs](const NextValue& next) {
    if (const std::optional<double> kept = std::exchange(next.kept_variate, std::nullopt))
      return outcomes->index_of_variate(*kept);
    const auto [first, second] = pairs.draw(next);
    next.kept_variate = second;
    return outcomes->index_of_variate(first);
  };
  // The first variate of a pair adds steps that allow any second one. The second, if the query has
  // it, replaces those steps.
  const auto add_steps = [outcomes, pairs](const ResultRange& range, StepList& list) {
    list.is_exact = false;
    const Bounds wanted = outcomes->variates_of(range);
    const std::optional<StepList::OpenPair> open = std::exchange(list.open_pair, std::nullopt);
    if (!open) {
      list.open_pair = {.first_step = list.steps.size(), .first_variate = wanted};
      pairs.add_steps({wanted, outcomes->variates_of(outcomes->all())}, list);
      return;
    }
    StepList both;
    pairs.add_steps({open->first_variate, wanted}, both);
    std::copy(both.steps.begin(), both.steps.end(), &list.steps[open->first_step]);
  };
  return {.outcomes = outcomes, .draw = draw, .add_steps = add_steps, .keeps_variate = true};
}

}  // namespace ens
