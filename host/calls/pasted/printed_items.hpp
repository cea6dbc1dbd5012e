// The tokeniser for a pasted list of values, in the forms that Python, NumPy, PHP, Ruby and R
// print.
#pragma once

#include "calls/pasted/value_list.hpp"

namespace ens {

/// The lines of a list that hold its values.
struct ListBody {
  std::string text;
  /// The number that each line of `text` had in the list. Empty if the list is on one line.
  std::vector<std::size_t> line_numbers{};
  /// The warning that the first row or column may be labels, and not values; otherwise empty.
  std::string label_warning{};
};

/// Splits `body` into items, and drops what a language prints around them: brackets, `array(...)`,
/// `np.int32(...)`, `dtype=...`, and the keys and types in PHP's dumps. Expands `?*N`. Throws
/// InputError if the list is malformed or ambiguous.
std::vector<PastedItem> printed_items(const ListBody& body, const ItemKind& kind);

/// Returns the length of the longest string result that starts `text`, in quotes or bare, or 0 if
/// none does. The result may hold separators, as `New York` does, and must end where a word ends.
std::size_t string_result_length(std::string_view text, const ItemKind& kind);

/// Returns whether `item` is a non-empty string in matching quotes.
inline bool is_quoted(std::string_view item) {
  return item.size() > 2 && (item[0] == '\'' || item[0] == '"') && item.back() == item[0];
}

}  // namespace ens
