// Building blocks, shared by the libraries, for calls whose results are drawn independently of one
// another: integers in a range, and floating-point fractions. sampling.hpp has the calls that pick
// without replacement.
#pragma once

#include "calls/call.hpp"
#include "calls/fractions.hpp"

namespace ens {

/// Returns a call, spelt `text`, that returns one result.
Call scalar_call(std::string text, const ResultSampler& result);

/// Returns a call, spelt `text`, that returns a list of `times` independent results. Throws
/// InputError as checked_list_size() does.
Call list_call(std::string text, const ResultSampler& result, const Integer& times);

/// Returns integer_outcomes(first, end, step). Throws InputError, naming `call`, if it is empty.
SharedOutcomes nonempty_range(const std::string& call, const Integer& first, const Integer& end,
                              const Integer& step = 1);

/// As nonempty_range(), but also throws if an outcome does not fit a signed 64-bit integer.
SharedOutcomes nonempty_int64_range(const std::string& call, const Integer& first,
                                    const Integer& end);

/// Returns the sampler of a 53-bit fraction, which `rule` scales and prints. The fraction is the
/// top 27 bits of one value followed by the top 26 of the next, over 2^53. This is `genrand_res53`
/// of MT19937's reference code, which Python, NumPy and Ruby all use.
ResultSampler uniform_fraction(const FractionRule& rule = {});

/// Draws that 53-bit fraction, unscaled.
double draw_fraction(const NextValue& next);

/// Appends the step for that fraction, multiplied by 2^53, to lie in `range`.
void add_fraction_step(const ResultRange& range, StepList& list);

/// Returns the sampler that picks index floor(n * f) of the n `outcomes`, for a 53-bit fraction f.
/// Throws InputError if n exceeds 2^53.
ResultSampler scaled_fraction(SharedOutcomes outcomes);

}  // namespace ens
