// Writes one state's rows as text, in the short forms of cell_syntax.hpp if those are wanted.
#pragma once

#include <compare>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ens::synth {

/// A row whose `input`, `output`, `push` and `append` are raw bytes, or cells with escapes.
struct TextRow {
  std::string input, output, next, push{}, append{}, note{};

  friend auto operator<=>(const TextRow&, const TextRow&) = default;
};

/// Returns the cell for some raw bytes. Must at least do what escape() does.
using CellEscaper = std::function<std::string(std::string_view bytes)>;

/// Returns `row`, which holds raw bytes, with each of its byte strings as a cell.
TextRow escape_row(const TextRow& row, const CellEscaper& escape_cell);

/// Returns rows of cells that stand for exactly `rows`, and use ranges, `other` and `\i` where that
/// saves a row. `rows` are those of one state, hold raw bytes, and are sorted by input.
std::vector<TextRow> shorten_rows(const std::vector<TextRow>& rows, const CellEscaper& escape_cell);

}  // namespace ens::synth
