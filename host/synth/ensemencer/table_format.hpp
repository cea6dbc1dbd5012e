// Formats a machine's table as text, for `ens-synth explain`. The rows must push nothing, as is
// true of those from explain().
#pragma once

#include <string>

#include "synth/ensemencer/machine.hpp"

namespace ens::synth {

/// Whether to write a row for each input byte, or to join rows by the forms of cell_syntax.hpp.
enum class RowStyle { one_per_byte, shortened };

/// Returns `table` as CSV that read_table() accepts. An endless run becomes a row that pushes its
/// own input. What happens before the first read becomes a row with no input, and a title line too
/// if it prints or ends.
std::string format_csv(const Table& table, RowStyle style = RowStyle::one_per_byte);

/// Returns `table` as a state diagram in Graphviz's DOT language.
std::string format_dot(const Table& table, RowStyle style = RowStyle::one_per_byte);

}  // namespace ens::synth
