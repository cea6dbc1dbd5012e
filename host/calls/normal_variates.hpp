// Building blocks, shared by the libraries, for calls that return normal variates.
//
// A variate is turned back into the uniform fractions that made it, so the wanted digits become
// ranges of the generator's values. The ranges are a little too wide, and the replay decides.
//
// Python and NumPy make variates in pairs: a point in the plane, with a random angle and radius.
// They return one coordinate, and keep the other for the next call for a normal variate, whatever
// other calls come between. One coordinate alone says little about the angle and the radius.
#pragma once

#include <algorithm>
#include <array>
#include <memory>

#include "calls/call.hpp"
#include "calls/normal_outcomes.hpp"

namespace ens {

using SharedNormalOutcomes = std::shared_ptr<const NormalOutcomes>;

/// Returns the outcomes for the arguments `mean` and `deviation` of `syntax`, which default to 0
/// and 1 if they are empty.
SharedNormalOutcomes read_normal_outcomes(const CallSyntax& syntax, std::string_view mean,
                                          std::string_view deviation,
                                          std::string (*show)(double) = show_as_python);

/// Returns the numerators k for which k / 2^`bits` lies in `fractions`, with a margin for the
/// rounding errors of computing a variate and of undoing that. The range is never empty.
ResultRange numerators_near(Bounds fractions, int bits);

/// Returns the least and the greatest of `function(x, y)` at the four corners of a rectangle. Those
/// bound it on the whole rectangle if it is monotonic along every line parallel to an axis.
template <class Function>
Bounds bounds_at_corners(Bounds x, Bounds y, const Function& function) {
  const auto [low, high] = std::minmax({function(x.low, y.low), function(x.low, y.high),
                                        function(x.high, y.low), function(x.high, y.high)});
  return {low, high};
}

/// A rectangle of pairs of standard variates, and the bounds of its polar coordinates. A pair's
/// first variate is radius * cos(angle), and its second is radius * sin(angle).
struct WantedPair {
  Bounds first, second;

  [[nodiscard]] Bounds squared_radius() const;
  /// The angle, as a fraction of a full turn from 0 to 1.
  [[nodiscard]] Bounds turn() const;
  [[nodiscard]] Bounds cosine() const;
  [[nodiscard]] Bounds sine() const { return WantedPair{second, first}.cosine(); }
};

/// A method of drawing two standard variates at once, in both forms.
struct PairSampler {
  /// The reference: returns the variates in the order in which the library's calls do.
  std::array<double, 2> (*draw)(const NextValue& next);

  /// Appends the steps for drawing a pair in `wanted`. Their number must not depend on `wanted`.
  void (*add_steps)(const WantedPair& wanted, StepList& list);
};

/// Returns the sampler that gives the variates of `pairs` one by one.
ResultSampler paired_normal(const SharedNormalOutcomes& outcomes, const PairSampler& pairs);

}  // namespace ens
