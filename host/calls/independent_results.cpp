#include "calls/independent_results.hpp"

#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/list_outcomes.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

constexpr std::uint64_t kFractionCount = std::uint64_t{1} << 53;

/// Draws a 53-bit fraction, and returns it multiplied by 2^53.
std::uint64_t draw_numerator(const NextValue& next) {
  const std::uint64_t high = next() >> 5;
  return high << 26 | next() >> 6;
}

}  // namespace

double draw_fraction(const NextValue& next) {
  return std::ldexp(to_double(draw_numerator(next)), -53);
}

void add_fraction_step(const ResultRange& range, StepList& list) {
  list.add({.values = 2, .shift = 5, .mask = UINT32_MAX >> 5, .low_bits = 26}, range.low,
           range.high);
}

Call scalar_call(std::string text, const ResultSampler& result) {
  const auto draw_each = [draw = result.draw](const NextValue& next, std::size_t count,
                                              std::vector<Integer>& results) {
    for (std::size_t i = 0; i < count; ++i) results.push_back(draw(next));
  };
  const auto add_each = [add_steps = result.add_steps](std::span<const ResultRange> wanted,
                                                       StepList& list) {
    for (const ResultRange& range : wanted) {
      if (!list.is_closed) add_steps(range, list);
    }
  };
  return {.text = std::move(text),
          .outcomes = result.outcomes,
          .draw = draw_each,
          .add_steps = add_each,
          .keeps_variate = result.keeps_variate};
}

Call list_call(std::string text, const ResultSampler& result, const Integer& times) {
  Call call = scalar_call(std::move(text), result);
  call.results = checked_list_size(times);
  call.is_list = true;
  return call;
}

SharedOutcomes nonempty_range(const std::string& call, const Integer& first, const Integer& end,
                              const Integer& step) {
  SharedOutcomes outcomes = integer_outcomes(first, end, step);
  if (outcomes->count() == 0) throw InputError(quote(call) + " has no result: its range is empty");
  return outcomes;
}

SharedOutcomes nonempty_int64_range(const std::string& call, const Integer& first,
                                    const Integer& end) {
  if (end > first && !(first.fits_slong_p() && Integer(end - 1).fits_slong_p()))
    throw InputError(quote(call) + " has a bound that its library's 64-bit integers cannot hold");
  return nonempty_range(call, first, end);
}

ResultSampler uniform_fraction(const FractionRule& rule) {
  return {.outcomes = fraction_outcomes(rule),
          .draw = [](const NextValue& next) { return Integer(draw_numerator(next)); },
          .add_steps = add_fraction_step};
}

ResultSampler scaled_fraction(SharedOutcomes outcomes) {
  if (outcomes->count() > kFractionCount)
    throw InputError("a fraction can pick among no more than the limit of 2^53 results");
  const double count = outcomes->count().get_d();
  const auto scale = [count](std::uint64_t number) {
    return static_cast<std::uint64_t>(std::ldexp(to_double(number), -53) * count);
  };
  // The floating-point product is rounded, so `scale` is inverted by binary search, not division.
  const auto first_numerator_for = [scale](const Integer& result) {
    return Integer(first_index_where(
        kFractionCount, [&](std::uint64_t number) { return scale(number) >= result; }));
  };
  const auto draw = [scale](const NextValue& next) { return Integer(scale(draw_numerator(next))); };
  const auto add_steps = [first_numerator_for](const ResultRange& range, StepList& list) {
    add_fraction_step({first_numerator_for(range.low), first_numerator_for(range.high + 1) - 1},
                      list);
  };
  return {.outcomes = std::move(outcomes), .draw = draw, .add_steps = add_steps};
}

}  // namespace ens
