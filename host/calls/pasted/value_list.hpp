// The parser for lists of values, as programs print them and users paste them. A list is either
// read as it was meant or refused with the reason, because a value that is silently dropped or
// joined to another would make the search miss the true seed.
//
// console_labels.hpp strips what a console prints among the values, table_frame.hpp strips headers
// and index columns, and printed_items.hpp splits the rest into items. value_list.cpp normalises
// the numbers, and misreadings.hpp tells the user how the list was read.
#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/warn.hpp"
#include "ens/pattern.hpp"

namespace ens {

/// What the items of a list can be, which determines how its punctuation is read.
struct ItemKind {
  double integer_count = 0;  ///< How many values an integer item can take; 0 if none is an integer.
  bool has_fractions = false;
  std::set<std::string, std::less<>> texts{};  ///< The possible results that are strings.
  bool has_r_syntax = false;                   ///< `[1]` may start a line, and `[[1]]` a vector.
  bool has_python_syntax = false;              ///< Braces make a set.

  [[nodiscard]] bool has_text(std::string_view text) const { return texts.contains(text); }

  /// Allows integer items with `results` possible values. The smallest such count is kept.
  void add_integers(double results) {
    if (integer_count == 0 || results < integer_count) integer_count = results;
  }
};

struct PastedItem {
  std::string text;      ///< A number, a range, `?` or a string, which keeps its quotes.
  std::size_t line = 0;  ///< Counted from 1; 0 if the whole list is on one line.
};

/// Returns `action()`. If that throws InputError, rethrows it with `line` before the message,
/// unless `line` is 0. `line` is read only then, so `action` may advance it.
template <class Action>
auto with_line_in_errors(const std::size_t& line, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    if (line == 0) throw;
    throw InputError("line " + std::to_string(line) + ": " + error.what());
  }
}

/// The receivers of remarks on how a list was read. Either may be empty.
struct ListFeedback {
  /// Receives each reading that is valid but probably not what the user meant. These are shown at
  /// once, since a misread list can still have hits by chance.
  Warn warn{};
  /// Receives the lines to show if nothing matches: what was read, and what else it may have meant.
  Warn explain{};
};

/// Passes the items of `list` to `convert`, with `?*N` expanded into N items. Throws InputError for
/// a malformed or ambiguous list. If labels may have been read as values, then that error, or one
/// from `convert`, says so.
void read_value_list(std::string_view list, const ItemKind& kind, const ListFeedback& feedback,
                     const std::function<void(std::span<const PastedItem>)>& convert);

/// As Pattern::values(), but with remarks to `feedback`.
Pattern pattern_of_values(std::string_view list, const ListFeedback& feedback);

}  // namespace ens
