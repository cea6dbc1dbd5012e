// Removes the labels that the consoles of R, MATLAB and NumPy print among values. Many of them hold
// digits, and would otherwise be read as values.
#pragma once

#include "calls/pasted/value_list.hpp"

namespace ens {

struct UnlabelledList {
  std::string text;          ///< Has the same line ends as the list.
  bool is_r_vector = false;  ///< R's indices showed that the lines only wrap, and are no table.
};

/// Removes the first line from `list`, and returns that line without its LF.
std::string_view take_line(std::string_view& list);

/// Returns whether `line` is a fence of Markdown, with at most the name of a language after it.
bool is_markdown_fence(std::string_view line);

/// Returns `list` without R's `[1]`, `[[2]]` and `$name`, MATLAB's `ans =` and `Columns 1 through
/// 7`, the fences of Markdown, and the decoration of `np.True_`. Throws InputError for a matrix
/// that R has printed.
UnlabelledList without_console_labels(std::string_view list, const ItemKind& kind);

}  // namespace ens
