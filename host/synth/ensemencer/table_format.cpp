#include "synth/ensemencer/table_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "base/text.hpp"
#include "io/csv.hpp"
#include "synth/ensemencer/response.hpp"
#include "synth/ensemencer/short_rows.hpp"

namespace ens::synth {
namespace {

std::string name_of(int state) { return state == kHalt ? "halt" : fmt::format("s{}", state); }

std::string input_of(const Transition& row) { return {static_cast<char>(row.input)}; }

/// Escapes whatever in `bytes` a spreadsheet or read_table() might take for a separator, a quote or
/// the start of a formula.
std::string escape_cell(std::string_view bytes) {
  return bytes.empty()
             ? ""
             : escape(bytes.substr(0, 1), " ,;|\"'=+-@") + escape(bytes.substr(1), " ,;|\"");
}

/// Returns `lines` as a quoted string of the DOT language.
std::string dot_string(std::string_view lines) {
  std::string text = "\"";
  for (const char c : lines) {
    if (c == '"' || c == '\\' || c == '\n') text += '\\';
    text += c == '\n' ? "n" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return text + "\"";
}

/// Returns the note for a row after which the machine runs for ever without reading standard input,
/// and an empty string for any other row.
std::string note_on(const Transition& row, const Machine& machine) {
  constexpr std::uint64_t kMaxSteps = 10'000;
  const Transition response =
      respond(row, row_finder_for(machine), RunUntil::buffer_is_empty, kMaxSteps);
  if (response.next != kEndless) return {};
  return response.repeated.empty() ? "loops and prints nothing" : "never stops printing";
}

/// Returns the rows of cells for one state's `rows`, which hold raw bytes.
std::vector<TextRow> cells_for(std::vector<TextRow> rows, RowStyle style,
                               const CellEscaper& escaper) {
  if (style == RowStyle::shortened) return shorten_rows(rows, escaper);
  for (TextRow& row : rows) row = escape_row(row, escaper);
  return rows;
}

class CsvFormatter {
 public:
  CsvFormatter(const Table& table, RowStyle style) : machine_(table.machine) {
    if (!table.starts_by_reading())
      add("start", escape_row(text_row("start", "", table.start), escape_cell));
    for (int state = 0; state < std::ssize(machine_); ++state) {
      std::vector<TextRow> rows;
      for (const Transition& row : machine_[state])
        rows.push_back(text_row(name_of(state), input_of(row), row));
      for (const TextRow& cells : cells_for(std::move(rows), style, escape_cell))
        add(name_of(state), cells);
    }
    for (const auto& [repeated, state] : loops_) {
      const Transition loop{.input = '0', .next = kEndless, .repeated = repeated};
      add(state, escape_row(text_row(state, "0", loop), escape_cell));
    }
  }

  /// Returns the CSV. A column after the first four is left out if it is empty in every row.
  [[nodiscard]] std::string text() const {
    constexpr std::size_t kRequiredColumns = 4;
    std::array<bool, std::tuple_size_v<Cells>> is_used{};
    for (const Cells& row : std::span(rows_).subspan(1)) {
      for (std::size_t i = 0; i < row.size(); ++i) is_used.at(i) |= !row.at(i).empty();
    }
    std::string csv;
    for (const Cells& row : rows_) {
      csv += row[0];
      for (std::size_t i = 1; i < row.size(); ++i)
        csv += i < kRequiredColumns || is_used.at(i) ? "," + row.at(i) : "";
      csv += '\n';
    }
    return csv;
  }

 private:
  using Cells = std::array<std::string, 7>;

  void add(const std::string& state, const TextRow& row) {
    rows_.push_back({state, row.input, row.output, row.next, row.push, row.append, row.note});
  }

  /// Returns `row` of `state` as raw bytes and names. A table cannot say kEndless, so an endless
  /// row becomes a self-loop that pushes its own input. If the row prints something first, or has
  /// no input, it leads to an extra state with such a loop.
  TextRow text_row(const std::string& state, const std::string& input, const Transition& row) {
    if (row.next != kEndless) {
      return {.input = input,
              .output = row.output,
              .next = name_of(row.next),
              .append = row.append,
              .note = row.append.empty() ? "" : note_on(row, machine_)};
    }
    if (row.output.empty() && !input.empty()) {
      return {.input = input,
              .output = row.repeated,
              .next = state,
              .push = input,
              .note = note_on(row, machine_)};
    }
    const auto loop = loops_.emplace(row.repeated, fmt::format("loop{}", loops_.size())).first;
    return {.input = input, .output = row.output, .next = loop->second, .push = "0"};
  }

  const Machine& machine_;
  std::vector<Cells> rows_{{"state", "input", "output", "next", "push", "append", "note"}};
  std::map<std::string, std::string> loops_;  // the extra states' names, by their repeated output
};

std::string escape_label(std::string_view bytes) { return escape(bytes); }

/// Returns the label of the arrow for `cells`: the input, if any, and what is printed and appended.
std::string label_of(const TextRow& cells) {
  std::string label;
  for (const char c : cells.input) label += c == ' ' ? "\\x20" : std::string(1, c);
  return label + (label.empty() ? "" : " / ") + cells.output +
         (cells.append.empty() ? "" : " > " + cells.append);
}

}  // namespace

std::string format_csv(const Table& table, RowStyle style) {
  const bool has_title = !table.start.output.empty() || table.start.next < 0;
  return (has_title ? to_csv_text("Before any input it " + describe(table.start)) + "\n" : "") +
         CsvFormatter(table, style).text();
}

std::string format_dot(const Table& table, RowStyle style) {
  std::map<std::string, std::string> ends;  // the names of the terminal nodes, by label
  const auto text_row = [&](const std::string& input, const Transition& row) -> TextRow {
    std::string to = name_of(row.next);
    if (row.next < 0) {
      const std::string end = describe({.next = row.next, .repeated = row.repeated});
      to = ends.emplace(end, fmt::format("end{}", ends.size())).first->second;
    }
    return {.input = input, .output = row.output, .next = to, .append = row.append};
  };
  std::map<std::pair<std::string, std::string>, std::string> arrows;
  const auto add = [&](const std::string& from, const TextRow& cells) {
    std::string& lines = arrows[{from, cells.next}];
    lines += (lines.empty() ? "" : "\n") + label_of(cells);
  };
  add("start", escape_row(text_row("", table.start), escape_label));
  for (int state = 0; state < std::ssize(table.machine); ++state) {
    std::vector<TextRow> rows;
    for (const Transition& row : table.machine[state]) rows.push_back(text_row(input_of(row), row));
    for (const TextRow& cells : cells_for(std::move(rows), style, escape_label))
      add(name_of(state), cells);
  }
  std::string dot = "digraph {\n  rankdir=LR\n  node [shape=circle]\n  start [shape=point]\n";
  for (const auto& [label, name] : ends)
    dot += fmt::format("  {} [shape=box, label={}]\n", name, dot_string(label));
  for (const auto& [nodes, label] : arrows)
    dot += fmt::format("  {} -> {} [label={}]\n", nodes.first, nodes.second, dot_string(label));
  return dot + "}\n";
}

}  // namespace ens::synth
