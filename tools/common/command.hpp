// The framework of every tool. A tool describes its command line once, as a Command, and passes
// that to run(). Parsing, --help, the man page and bash completion are all derived from it.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/number.hpp"
#include "base/numeric.hpp"

namespace ens::cli {

enum ExitCode { kDone = 0, kNothingFound = 1, kBadInput = 2, kFailed = 3 };

struct Option {
  std::string name;  ///< The long form, such as "--seeds".
  /// The placeholder for the value in the help, such as "A..B"; empty for a flag. "FILE" makes bash
  /// complete paths, and "a|b" lists the only choices.
  std::string value;
  std::string help;
  char letter = 0;                      ///< The short form, or 0 for none.
  std::vector<std::string> excludes{};  ///< The options that may not be given with this one.
  bool is_required = false;             ///< Its absence is reported as "give " + `help`.
  bool is_output = false;               ///< The tool writes this FILE. Any other FILE is an input.
};

/// Returns `option`, marked as incompatible with the options named in `others`.
inline Option excluding(std::vector<std::string> others, Option option) {
  option.excludes = std::move(others);
  return option;
}

inline Option required(Option option) {
  option.is_required = true;
  return option;
}

/// Returns an option that names a file to write, which may therefore not be one of the inputs.
inline Option output_option(std::string name, std::string help) {
  Option option{std::move(name), "FILE", std::move(help)};
  option.is_output = true;
  return option;
}

/// A group of options under one heading of the help.
struct Section {
  std::string title;
  std::vector<Option> options;
  bool is_listed = true;  ///< If false, the options are accepted, but the help leaves them out.
};

struct Example {
  std::string command, purpose;
};

/// A parsed command line. Asking for an option that the Command does not define is a bug, and
/// throws std::out_of_range.
class Arguments {
 public:
  /// Every defined option by its long name, with its value if it was given.
  std::map<std::string, std::optional<std::string>> options;
  std::vector<std::string> operands;
  std::string command_line;  ///< Quoted so that it can be pasted into a shell.

  [[nodiscard]] bool has(const std::string& name) const { return options.at(name).has_value(); }

  [[nodiscard]] std::string text(const std::string& name, const std::string& fallback = "") const {
    return options.at(name).value_or(fallback);
  }

  /// Returns `parser` applied to the value of the option `name`, or to `fallback` if it was not
  /// given. Prefixes `name` to any InputError.
  template <class Parser>
  auto parse(const std::string& name, const std::string& fallback, const Parser& parser) const {
    return with_error_context(name, [&] { return parser(text(name, fallback)); });
  }

  /// Returns the option `name` as a number in [`min_value`, `max_value`], or `fallback` if it was
  /// not given.
  [[nodiscard]] std::uint64_t number(const std::string& name, std::uint64_t fallback,
                                     std::uint64_t min_value = 0,
                                     std::uint64_t max_value = kMaxU64) const;

  /// Throws InputError if any option in `names` was given, saying that it does not apply to `what`.
  void refuse(const std::vector<std::string>& names, std::string_view what) const;
};

/// A tool, or one of its subcommands.
struct Command {
  std::string name;
  std::string summary;
  std::string operands;  ///< As in the usage line: "FILE", "[FILE]", "SEED..." or empty.
  std::string details;
  std::vector<Section> sections;  ///< A subcommand also takes its parent's options.
  std::vector<Example> examples;
  std::function<int(const Arguments&)> action;  ///< Returns the exit code.
  std::vector<Command> subcommands{};
  bool uses_parent_options = true;  ///< If false, a subcommand's help does not list them.
};

/// Returns the options that every tool has.
const Section& general_options();

/// Does all of a tool's main(): parses the command line, calls the action of `tool`, and turns any
/// exception into a message. Returns the exit code.
int run(const Command& tool, int argc, char** argv);

/// Writes "tool: message" to standard error, unless --quiet was given.
void note(const std::string& message);
bool is_quiet();

/// Writes `message` as note() does, after "warning: ".
void warn(const std::string& message);

/// Writes "tool: message" to standard error, even with --quiet.
void print_error(const std::string& message);

}  // namespace ens::cli
