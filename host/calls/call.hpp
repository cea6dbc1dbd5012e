// The description of one library call, such as `random.randint(1,6)`, and of a library.
//
// Each library has a source file that parses its calls and gives each call in two independent
// forms:
//   - the reference, which follows the library's own algorithm and is used to replay a candidate;
//   - steps (pattern/steps.hpp), which the back ends test at every position.
// The two forms share no code, so the replay checks the steps.
//
// Both forms identify a result by its index among the call's Outcomes (outcomes.hpp).
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "calls/fractions.hpp"
#include "calls/outcomes.hpp"
#include "calls/string_literals.hpp"
#include "calls/syntax.hpp"
#include "ens/pattern.hpp"
#include "ens/seeding.hpp"
#include "pattern/steps.hpp"

namespace ens {

/// A library's generator, as its calls see it. Calls that follow one another must share one object.
class NextValue {
 public:
  /// `source()` must return the generator's next value.
  template <class Source>
  NextValue(Source source) : source_(std::move(source)) {}

  std::uint32_t operator()() const { return source_(); }

  /// The second standard variate of a pair, until a call returns it (normal_variates.hpp).
  mutable std::optional<double> kept_variate;

 private:
  std::function<std::uint32_t()> source_;
};

/// Collects the steps for a query's wanted results, up to Pattern::kMaxLength of them.
struct StepList {
  std::vector<Step> steps;
  bool is_exact = true;    ///< Every position that passes `steps` is a hit.
  bool is_closed = false;  ///< add() ignores further steps.

  /// A pair of normal variates whose steps allow any second variate, since that is still to come.
  struct OpenPair {
    std::size_t first_step;  ///< An index into `steps`.
    Bounds first_variate;
  };
  std::optional<OpenPair> open_pair;

  /// Appends a step that wants a result of `draw` from `low` to `high` inclusive.
  void add(const Draw& draw, const Integer& low, const Integer& high) {
    if (steps.size() == Pattern::kMaxLength) close();
    if (!is_closed)
      steps.push_back({.draw = draw, .low = low.get_ui(), .extent = Integer(high - low).get_ui()});
  }

  /// Ends the list, which leaves all later results to the replay.
  void close() {
    is_closed = true;
    is_exact = false;
  }
};

/// A method of drawing one result, in both forms.
struct ResultSampler {
  SharedOutcomes outcomes;

  /// The reference: draws a result and returns its index.
  std::function<Integer(const NextValue&)> draw;

  /// Appends the steps for drawing a result in the given range.
  std::function<void(const ResultRange&, StepList&)> add_steps;

  bool keeps_variate = false;  ///< As Call::keeps_variate.
};

/// A parsed call. A call that returns a list has one result for each item of the list.
struct Call {
  std::string text;  ///< The call's canonical source text, with no spaces.
  SharedOutcomes outcomes;

  /// The reference: appends the indices of the call's first `count` results. It need leave the
  /// generator where the library does only if `count` equals `results`.
  std::function<void(const NextValue&, std::size_t count, std::vector<Integer>&)> draw;

  /// Appends the steps for the call's first results to lie in the given ranges, one range each.
  std::function<void(std::span<const ResultRange>, StepList&)> add_steps;

  std::size_t results = 1;  ///< The number of results from one call.
  bool is_list = false;
  bool is_array = false;     ///< The list is R's or NumPy's, where arithmetic applies to each item.
  bool is_in_place = false;  ///< It shuffles its argument, which a program may then shuffle again.
  bool is_without_replacement = false;  ///< No element of the population is picked twice.
  bool keeps_variate = false;           ///< The call draws variates in pairs, and keeps the second.
  /// The number of draws that the reference makes however small `count` is, for cost estimates.
  std::size_t min_draws = 0;

  /// If not 0, the result is this many unprocessed bits of output: whole values, least significant
  /// first, and then the top bits of one more. Only such a call may be followed by `%n` or `>>k`.
  std::size_t raw_bits = 0;

  /// An expression that evaluates to the results, if `text` does not, as for an in-place shuffle.
  std::string code{};

  /// What to search for if the program ran on an older version of the library, as a sentence. May
  /// be empty.
  std::string older_version_advice{};

  [[nodiscard]] const std::string& expression() const { return code.empty() ? text : code; }
};

inline Call as_array(Call call) {
  call.is_array = true;
  return call;
}

/// What the program printed with a hit must do: seed the generator, skip `offset` values, make
/// `calls` in turn `rounds` times, and print the first `count` results.
struct ProgramTask {
  std::span<const Call> calls;
  std::uint64_t seed;
  Integer offset;
  std::size_t count, rounds;
  bool are_characters;  ///< The results are printed with no separator.
  /// Spells the program as hit files of version 1.1 may: with no escapes for the shell, and with
  /// NumPy's skip as one call of any size.
  bool uses_v1_1_spelling = false;

  [[nodiscard]] bool has_one_result_per_round() const {
    return calls.size() == 1 && !calls[0].is_list;
  }
};

/// A modelled library. Each is defined in a source file of its own, and listed in sequence.cpp.
struct Library {
  std::string_view name;
  Seeding seeding;
  Dialect dialect;
  std::string_view versions;     ///< The versions that the model holds for, worded for a message.
  std::string_view calls;        ///< Its calls without `name_prefix`, with spaces between them.
  std::string_view name_prefix;  ///< The qualifier that a user may omit, such as `random.`.

  /// Parses a call. Returns nullopt if the call is not this library's, and throws InputError if it
  /// is but cannot be modelled. Whatever remains in `syntax.tail` is then parsed as arithmetic.
  std::optional<Call> (*read)(CallSyntax& syntax);

  /// Returns one line in the library's language that carries out `task`.
  std::string (*program)(const ProgramTask& task);
};

extern const Library kPython, kNumpy, kPhp, kCpp, kRuby, kR;

}  // namespace ens
