// Recognition of pasted tables, such as CSV, spreadsheet cells and pandas output. A table's frame
// is everything around its values: a title, a header, empty rows, and pandas' index column and
// footer. Two rules hold for every format:
//
// 1. A line that could be a result is never dropped.
// 2. A first row or column that could be labels always gets a warning, whatever the separator.
#pragma once

#include "calls/pasted/printed_items.hpp"

namespace ens {

/// The most lines of titles and headers above a list. Any further line is read as values.
inline constexpr std::size_t kMaxHeaderLines = 1000;

/// Returns whether every cell of `line` is a word that cannot be a value. A line that mixes words
/// and values is no header.
bool is_header_line(std::string_view line, const ItemKind& kind);

/// Returns all of `list`, which is known to be no table.
ListBody whole_list(std::string_view list);

/// Returns `list` without its frame; a list of one line is returned unchanged. Calls `warn` for
/// each header or column that is dropped, and for several columns under a header. Throws InputError
/// if a row with an index lacks a value.
ListBody without_table_frame(std::string_view list, const ItemKind& kind, const Warn& warn);

}  // namespace ens
