// The internals of the public Results class: a query's calls with their wanted results, and the
// conversion of those to tests on the generator's values.
#pragma once

#include "calls/sequence.hpp"
#include "ens/results.hpp"
#include "pattern/value_tests.hpp"

namespace ens {

struct Results::Details {
  CallSequence calls;
  std::vector<ResultRange> ranges;      ///< The wanted range of each result, in order.
  std::vector<std::string> warnings{};  ///< Doubts about how the results were read.
  bool has_wildcards = false;           ///< Some item was `?` or a range.
  std::string alphabet{};  ///< That of results_of_token(), if the results came from it.
};

/// As Results::values(), but passes `explain` on as ListFeedback::explain.
Results results_of_values(std::string_view call, std::string_view list, const Warn& explain);

/// Requires `call` to return the bytes that `digits` give in the syntax of Pattern::hex(), one byte
/// for each result. `??` is any result. Throws InputError unless the call gives integers.
Results results_of_hex(std::string_view call, std::string_view digits, const Warn& explain);

/// Requires `call` to return the index in `alphabet`, from 0, of each character of `token`. A
/// character that `alphabet` repeats stands for any of its indices. Throws InputError unless the
/// call gives integers.
Results results_of_token(std::string_view call, std::string_view token, std::string_view alphabet,
                         const Warn& explain);

/// Returns the tests that the generator's values must pass for the results of `calls` to lie in
/// `ranges`.
ValueTests value_tests(const CallSequence& calls, std::span<const ResultRange> ranges);

/// Returns whether `ranges` give one normal variate of some pair, but not the other.
bool has_lone_variate(const CallSequence& calls, std::span<const ResultRange> ranges);

/// Returns the probability that the results of `calls` lie in `ranges` at one position. It is
/// approximate if a call without replacement has a range of several items.
double chance_of(const CallSequence& calls, std::span<const ResultRange> ranges);

}  // namespace ens
