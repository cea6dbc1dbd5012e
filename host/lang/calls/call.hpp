// A call of some library's generator. Each library has a file of its own, which reads its calls and
// gives each in two forms that share nothing: a reference that follows the library's own code, for
// the replay, and steps, for the back ends.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/warn.hpp"
#include "ens/seeding.hpp"
#include "lang/calls/outcomes.hpp"
#include "lang/calls/strings.hpp"
#include "lang/calls/syntax.hpp"
#include "lang/steps.hpp"

namespace ens {

/// Gives the generator's next value.
using NextValue = std::function<std::uint32_t()>;

struct StepList {
  std::vector<Step> steps;
  bool is_exact = true;  ///< all that passes them is a hit

  /// Adds the step that wants that range of a draw's results.
  void add(const Draw& draw, const Integer& low, const Integer& high) {
    steps.push_back({draw, low.get_ui(), Integer(high - low).get_ui()});
  }
};

struct Library;

struct Call {
  /// Throws InputError, with what is supported.
  static Call parse(std::string_view text, const Warn& warn = {});

  std::string text;  ///< as a program would have it, with no spaces
  SharedOutcomes outcomes;

  /// The reference: the number of the result that it returns.
  std::function<Integer(const NextValue&)> draw;

  /// Adds the steps that it takes to return one of those results.
  std::function<void(const ResultRange&, StepList&)> add_steps;

  const Library* library = nullptr;
};

/// What a hit's program must do: seed, skip `offset` values, and print `count` results.
struct ProgramTask {
  const Call& call;
  std::uint64_t seed;
  Integer offset;
  std::size_t count;
  /// Hit files of version 1.1 may have programs with no escapes for the shell, and one whole skip.
  bool is_old_spelling = false;
};

struct Library {
  Seeding seeding;
  std::string_view versions;  ///< those that its calls hold for, as a sentence would name them
  std::string_view examples;  ///< of its calls

  /// None if the call is not this library's. Throws InputError if it is, and cannot be made.
  std::optional<Call> (*read)(const CallSyntax& syntax);

  /// One line in its language.
  std::string (*program)(const ProgramTask& task);
};

extern const Library kPython, kNumpy, kPhp;

}  // namespace ens
