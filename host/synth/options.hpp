// The options that all the program writers take, and what the Ensemencer writers share. A *skip* is
// an Ensemencer instruction made of digits, which discards that many values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>

namespace ens::synth {

inline constexpr int kDefaultEffort = 5;

/// The program that is written depends on `effort` and `max_skip`, and never on the hardware.
struct Options {
  int effort = kDefaultEffort;  ///< 1 to 9; each level about doubles the time

  /// The skip budget: the most values to discard, in all for a printer and per input byte for a
  /// machine.
  std::uint64_t max_skip = 0;
  unsigned threads = 1;

  /// Returns `amount`, a quantity of work for the default effort, scaled to `effort`.
  [[nodiscard]] std::uint64_t scaled(std::uint64_t amount) const {
    return amount << effort >> kDefaultEffort;
  }
};

/// An Ensemencer program that has been proved on the reference interpreter.
struct Program {
  std::string text;
  /// The values that it discards, counted as for Options::max_skip. Exceeds that budget if no
  /// program within the budget was found.
  std::uint64_t discarded = 0;

  /// For a printer whose skip budget allowed no loops: a budget with which loops should at least
  /// halve it. Otherwise 0.
  std::uint64_t max_skip_for_loops = 0;
};

/// Returns whether `a` is preferable to `b`: the shorter is if both are within the budget
/// `max_skip`, and otherwise the one that discards less.
inline bool is_better(const Program& a, const Program& b, std::uint64_t max_skip) {
  return std::pair(std::max(a.discarded, max_skip), a.text.size()) <
         std::pair(std::max(b.discarded, max_skip), b.text.size());
}

/// Returns the Program that `write(options)` gives, or the one for the budget `default_max_skip` if
/// that budget is smaller and its program is better. The writers' searches are heuristic, so a
/// larger budget alone could lead them to a longer program.
template <class Write>
Program no_longer_than_default(const Options& options, std::uint64_t default_max_skip,
                               const Write& write) {
  Program program = write(options);
  if (options.max_skip <= default_max_skip) return program;
  Options by_default = options;
  by_default.max_skip = default_max_skip;
  Program other = write(by_default);
  return is_better(other, program, options.max_skip) ? other : program;
}

/// Returns the instruction that discards `count` values, which is empty for 0.
inline std::string skip_text(std::uint64_t count) {
  return count == 0 ? "" : std::to_string(count);
}

/// Returns the length of skip_text(count).
constexpr int skip_length(std::uint64_t count) {
  int digits = 0;
  for (; count > 0; count /= 10) ++digits;
  return digits;
}

}  // namespace ens::synth
