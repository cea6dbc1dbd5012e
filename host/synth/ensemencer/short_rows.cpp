// Each row suggests a few *forms*: ways to write its cells that other rows may share. The form that
// the most rows suggest becomes the row `other`. The remaining rows are covered greedily from the
// lowest input up, each time by the form that fits the longest range of inputs.
#include "synth/ensemencer/short_rows.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "base/text.hpp"
#include "synth/ensemencer/cell_syntax.hpp"

namespace ens::synth {
namespace {

/// Returns the cell for `bytes`, with `\i` in place of each byte that equals `input`.
std::string cell_with_input(std::string_view bytes, char input, const CellEscaper& escape_cell) {
  std::string cell;
  for (const std::string_view literal : split(bytes, input))
    cell += std::string(kInputEscape) + escape_cell(literal);
  return cell.substr(kInputEscape.size());
}

/// Returns the distinct forms of `row`, with an empty input cell: each of its output, push and
/// append is written either literally or with `\i`.
std::vector<TextRow> forms_of(const TextRow& row, const CellEscaper& escape_cell) {
  std::vector<TextRow> forms{escape_row(row, escape_cell)};
  forms[0].input.clear();
  for (const auto column : {&TextRow::output, &TextRow::push, &TextRow::append}) {
    if ((row.*column).find(row.input) == std::string::npos) continue;
    for (TextRow form : std::vector(forms)) {
      form.*column = cell_with_input(row.*column, row.input[0], escape_cell);
      forms.push_back(std::move(form));
    }
  }
  return forms;
}

/// Returns whether `row` is what `form` gives for that row's input, in all but its output.
bool fits_apart_from_output(const TextRow& form, const TextRow& row) {
  return form.next == row.next && form.note == row.note &&
         BytesCell::parse(form.push).bytes_for(row.input[0]) == row.push &&
         BytesCell::parse(form.append).bytes_for(row.input[0]) == row.append;
}

bool fits_form(const TextRow& form, const TextRow& row) {
  return fits_apart_from_output(form, row) &&
         BytesCell::parse(form.output).bytes_for(row.input[0]) == row.output;
}

/// Returns the row `other` for a state with these `rows`. Returns nullopt if some byte has no row,
/// or if no two rows share a form.
std::optional<TextRow> other_row_for(const std::vector<TextRow>& rows,
                                     const CellEscaper& escape_cell) {
  if (rows.size() < 256) return std::nullopt;
  std::map<TextRow, int> counts;
  for (const TextRow& row : rows) {
    for (TextRow& form : forms_of(row, escape_cell)) ++counts[std::move(form)];
  }
  auto [form, count] = std::pair<TextRow, int>(
      *std::max_element(counts.begin(), counts.end(),
                        [](const auto& a, const auto& b) { return a.second < b.second; }));
  form.input = kOtherInputs;
  return count > 1 ? std::optional(form) : std::nullopt;
}

/// Returns whether the one byte of `later` is `distance` above the one byte of `first`.
bool is_above_by(const std::string& first, const std::string& later, std::size_t distance) {
  return first.size() == 1 && later.size() == 1 &&
         static_cast<std::uint8_t>(first[0]) + distance == static_cast<std::uint8_t>(later[0]);
}

/// A row of cells, and how many consecutive rows it stands for.
struct RowRun {
  TextRow cells;
  std::size_t length;
};

/// Returns the one row of cells that stands for the longest prefix of `rows`.
RowRun longest_run(std::span<const TextRow> rows, const CellEscaper& escape_cell) {
  const auto length_while = [&](const auto& fits) {
    std::size_t length = 1;
    while (length < rows.size() && is_above_by(rows[0].input, rows[length].input, length) &&
           fits(rows[length], length))
      ++length;
    return length;
  };
  const auto range_cell = [&](std::string TextRow::*column, std::size_t length) {
    return escape_cell(rows[0].*column) + "-" + escape_cell(rows[length - 1].*column);
  };
  RowRun best{escape_row(rows[0], escape_cell), 1};
  const std::vector<TextRow> forms = forms_of(rows[0], escape_cell);
  for (TextRow form : forms) {
    const std::size_t length =
        length_while([&](const TextRow& row, std::size_t) { return fits_form(form, row); });
    if (length <= best.length) continue;
    // Beside a range of inputs, three literal bytes such as a-z would be read as a range.
    if (is_range(form.output)) form.output.replace(form.output.find('-', 1), 1, "\\x2d");
    best = {form, length};
  }
  for (TextRow form : forms) {
    const std::size_t length = length_while([&](const TextRow& row, std::size_t index) {
      return is_above_by(rows[0].output, row.output, index) && fits_apart_from_output(form, row);
    });
    if (length <= best.length) continue;
    form.output = range_cell(&TextRow::output, length);
    best = {form, length};
  }
  if (best.length > 1) best.cells.input = range_cell(&TextRow::input, best.length);
  return best;
}

}  // namespace

TextRow escape_row(const TextRow& row, const CellEscaper& escape_cell) {
  TextRow cells = row;
  for (const auto column : {&TextRow::input, &TextRow::output, &TextRow::push, &TextRow::append})
    cells.*column = escape_cell(row.*column);
  return cells;
}

std::vector<TextRow> shorten_rows(const std::vector<TextRow>& rows,
                                  const CellEscaper& escape_cell) {
  const std::optional<TextRow> other = other_row_for(rows, escape_cell);
  std::vector<TextRow> shortened;
  bool needs_other = false;
  for (std::span rest(rows); !rest.empty();) {
    if (other && fits_form(*other, rest[0])) {
      needs_other = true;
      rest = rest.subspan(1);
      continue;
    }
    RowRun run = longest_run(rest, escape_cell);
    shortened.push_back(std::move(run.cells));
    rest = rest.subspan(run.length);
  }
  if (other && needs_other) shortened.push_back(*other);
  return shortened;
}

}  // namespace ens::synth
