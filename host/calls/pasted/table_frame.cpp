#include "calls/pasted/table_frame.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <functional>
#include <span>

#include "base/text.hpp"
#include "base/utf8.hpp"
#include "calls/pasted/console_labels.hpp"

namespace ens {
namespace {

constexpr std::string_view kCellSeparators = ",; \t\r";

/// With fewer rows than this, consecutive numbers in the first column may well be chance.
constexpr std::size_t kMinIndexRows = 3;

using Lines = std::span<std::string_view>;

/// Returns whether `cell` starts with a string result, or with the first word of one, alone or as
/// the first item of a tuple. A no-break space ends a word too.
bool starts_with_result(std::string_view cell, const ItemKind& kind) {
  if (string_result_length(cell, kind) > 0) return true;
  if (cell.starts_with('(') || cell.starts_with('"')) cell.remove_prefix(1);
  cell = cell.substr(0, cell.find("\u00A0"));
  const std::string first_word = std::string(cell) + ' ';
  const auto phrase = kind.texts.lower_bound(first_word);
  return string_result_length(cell, kind) > 0 ||
         (phrase != kind.texts.end() && phrase->starts_with(first_word));
}

/// Removes the first cell from `line` and returns it, or returns "" if none is left. Cells end at
/// any separator that is not inside a string result. A cell that is no such result loses its double
/// quotes.
std::string_view take_cell(std::string_view& line, const ItemKind& kind) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(kCellSeparators)));
  const std::size_t bracket = line.starts_with('(') ? 1 : 0;
  const std::size_t result = string_result_length(line.substr(bracket), kind);
  const std::string_view cell =
      line.substr(0, line.find_first_of(kCellSeparators, bracket + result));
  line.remove_prefix(cell.size());
  return result == 0 && is_quoted(cell) && cell[0] == '"' ? cell.substr(1, cell.size() - 2) : cell;
}

std::size_t count_cells(std::string_view line, const ItemKind& kind) {
  std::size_t count = 0;
  while (!take_cell(line, kind).empty()) ++count;
  return count;
}

/// Returns whether `line` has cells, and each satisfies `predicate`.
template <class Predicate>
bool all_cells(std::string_view line, const ItemKind& kind, const Predicate& predicate) {
  std::string_view cell = take_cell(line, kind);
  if (cell.empty()) return false;
  while (!cell.empty() && predicate(cell)) cell = take_cell(line, kind);
  return cell.empty();
}

/// Returns whether `cell` is written in place of a value, and so is no column name: NaN and its
/// like, or a spreadsheet error such as #N/A.
bool is_value_placeholder(std::string_view cell) {
  constexpr std::array<std::string_view, 8> kPlaceholders{"nan",  "na",  "n/a", "null",
                                                          "none", "nil", "inf", "infinity"};
  const bool is_spreadsheet_error =
      cell.size() > 1 && cell[0] == '#' && cell[1] >= 'A' && cell[1] <= 'Z';
  return is_spreadsheet_error || std::find(kPlaceholders.begin(), kPlaceholders.end(),
                                           to_lower(cell)) != kPlaceholders.end();
}

/// Returns whether `cell` has a digit before any letter, as a number has behind a typographic
/// minus, quote or space.
bool has_leading_digit(std::string_view cell) {
  for (; !cell.empty(); cell.remove_prefix(first_character(cell).size())) {
    const char32_t code = decode_utf8(first_character(cell)).value_or(0);
    if (is_digit(cell[0]) || (code >= U'０' && code <= U'９')) return true;
    // Unicode's blocks of punctuation and symbols, and its full-width forms.
    const bool is_symbol = code < 0xC0 || (code >= 0x2000 && code < 0x3040) || code >= 0xFE00;
    if (is_letter(cell[0]) || !is_symbol) break;
  }
  return false;
}

/// Returns whether `rows` all have one width, of two cells or more, and their first cells count up
/// from 0 or from 1.
bool are_numbered(Lines rows, const ItemKind& kind) {
  std::string_view first = rows[0];
  const std::size_t width = count_cells(first, kind);
  std::size_t number = take_cell(first, kind) == "1" ? 1 : 0;
  return width > 1 && std::all_of(rows.begin(), rows.end(), [&](std::string_view row) {
           return take_cell(row, kind) == std::to_string(number++) &&
                  count_cells(row, kind) + 1 == width && take_cell(row, kind) != "=>";
         });
}

/// Returns whether the cells of `line` are 0, 1, 2 and so on, which are pandas' default names for
/// columns.
bool counts_from_zero(std::string_view line, const ItemKind& kind) {
  std::size_t number = 0;
  return all_cells(line, kind,
                   [&](std::string_view cell) { return cell == std::to_string(number++); });
}

/// Returns whether `line` is an empty row as CSV writers quote it: `""` or `"",""`.
bool is_quoted_empty_row(std::string_view line, const ItemKind& kind) {
  return !kind.has_text("") &&
         all_cells(line, kind, [](std::string_view cell) { return cell == R"("")"; });
}

/// Returns whether `rows[0]` is a header with no name above the first column, which pandas and R
/// write for a table with an index. Only that gap tells names such as `0,1` from results. `rows`
/// must have two lines or more.
bool starts_with_index_header(Lines rows, const ItemKind& kind) {
  const std::string_view names = rows[0].substr(rows[0].starts_with(R"("")") ? 2 : 0);
  if (names.size() < 2 || kind.has_text(names.substr(0, 1))) return false;
  const bool has_empty_cell = names[0] == ',' || names[0] == ';';
  const bool is_indented = (names[0] == '\t' || names.starts_with("  ")) &&
                           count_cells(names, kind) + 1 == count_cells(rows[1], kind);
  if (!has_empty_cell && !is_indented) return false;
  // A row of results may also be indented, or lack its first value, so more evidence is needed.
  const bool has_default_names = counts_from_zero(names, kind);
  if (has_empty_cell && (has_default_names || is_header_line(names, kind))) return true;
  const std::size_t min_rows = has_default_names ? 1 : has_empty_cell ? 2 : kMinIndexRows;
  return rows.size() > min_rows && are_numbered(rows.subspan(1), kind);
}

/// Returns whether `line` is the footer of a pandas Series, such as `Name: roll, dtype: int64`.
bool is_series_footer(std::string_view line, const ItemKind& kind) {
  if (line.find("dtype: ") == std::string_view::npos) return false;
  const std::string_view first = take_cell(line, kind);
  return first == "dtype:" || first == "Name:" || first == "Length:" || first == "Freq:";
}

void drop_first_column(Lines rows, const ItemKind& kind) {
  std::size_t width = 2;
  for (const std::string_view row : rows) width = std::max(width, count_cells(row, kind));
  for (std::string_view& row : rows) {
    if (count_cells(row, kind) < width)
      throw InputError("the row " + quote(row) +
                       " lacks a value; write ? for one that is not known");
    row = trim(row);
    row = trim(row.substr(std::min(row.size(), row.find_first_of(kCellSeparators))));
    if (row.starts_with(',') || row.starts_with(';')) row.remove_prefix(1);
  }
}

/// Returns the lines of `list` without their trailing separators, and without empty rows: a
/// spreadsheet pads every row to one width, and writes an empty row as `,,`. If a result can start
/// or end with a separator or a line end, all lines are kept whole.
std::vector<std::string_view> unpadded_lines(std::string_view list, const ItemKind& kind) {
  const auto may_be_padding = [](std::string_view text) {
    constexpr std::string_view kPadding = ",; \t\r\n";
    return text.find_first_not_of(kPadding) != 0 || kPadding.find(text.back()) != kPadding.npos;
  };
  list = list.substr(0, list.find_last_not_of("\r\n") + 1);
  if (std::any_of(kind.texts.begin(), kind.texts.end(), may_be_padding)) return split(list, '\n');
  std::vector<std::string_view> lines;
  while (!list.empty()) {
    std::string_view line = take_line(list);
    line = line.substr(0, line.find_last_not_of(kCellSeparators) + 1);
    if (!line.empty()) lines.push_back(line);
  }
  return lines;
}

bool is_one_line(std::string_view list) { return trim(list).find('\n') == std::string_view::npos; }

/// Joins `rows`, which must be views into `list`, in its order.
ListBody join_rows(std::string_view list, std::span<const std::string_view> rows) {
  ListBody body;
  const char* counted = list.data();
  std::size_t line = 1;
  for (const std::string_view row : rows) {
    line += static_cast<std::size_t>(std::count(counted, row.data(), '\n'));
    counted = row.data();
    body.text.append(row).push_back('\n');
    body.line_numbers.push_back(line);
  }
  return body;
}

/// Returns whether `numbers`, the first row or column of a table, could be its labels: they count,
/// or too many ascend for chance, or they are whole though the table's values are fractions.
bool could_be_labels(std::span<const double> numbers, bool are_values_fractions) {
  constexpr std::size_t kMinAscending = 5;  // Five distinct numbers ascend once in 120 times.
  const auto all_steps = [&](const auto& holds) {
    return std::equal(numbers.begin(), numbers.end() - 1, numbers.begin() + 1, holds);
  };
  const auto is_whole = [](double number) { return number == std::floor(number); };
  if (are_values_fractions && std::all_of(numbers.begin(), numbers.end(), is_whole)) return true;
  if (all_steps([](double one, double next) { return next == one + 1; }))
    return numbers[0] == 0 || numbers.size() >= (numbers[0] == 1 ? 2 : kMinIndexRows);
  return numbers.size() >= kMinAscending && all_steps(std::less<>());
}

/// Returns the numbers in `row`, or none unless every cell is a number.
std::vector<double> numbers_of_row(std::string_view row, const ItemKind& kind) {
  std::vector<double> numbers;
  const bool are_numbers = all_cells(row, kind, [&](std::string_view cell) {
    return std::from_chars(cell.begin(), cell.end(), numbers.emplace_back()).ptr == cell.end();
  });
  return are_numbers ? numbers : std::vector<double>();
}

/// Returns the first number of each of `rows`, or none unless another item follows each. Any
/// punctuation may surround the number, as in `1. 7`, `1) 7` and `(1, 7)`.
std::vector<double> numbers_of_first_column(Lines rows) {
  std::vector<double> numbers;
  for (std::string_view row : rows) {
    row.remove_prefix(std::min(row.size(), row.find_first_of("0123456789")));
    const std::string_view rest(std::from_chars(row.begin(), row.end(), numbers.emplace_back()).ptr,
                                row.end());
    const std::size_t item = rest.find_first_not_of(",; \t\r)]}\"':|");
    // A range is one item, and the tokeniser drops the keys of PHP's dumps.
    if (item == 0 || item == std::string_view::npos || rest.substr(item).starts_with("..") ||
        rest.substr(item).starts_with("=>"))
      return {};
  }
  return numbers;
}

/// Returns the warning for ListBody::label_warning. The header of `rows` is gone, and no index was
/// dropped.
std::string describe_possible_labels(Lines rows, const ItemKind& kind) {
  if (rows.size() < 2) return {};
  const bool are_values_fractions = kind.has_fractions && kind.integer_count == 0 &&
                                    rows.back().find('.') != std::string_view::npos;
  const auto are_labels = [&](const std::vector<double>& numbers) {
    return !numbers.empty() && could_be_labels(numbers, are_values_fractions);
  };
  std::string warning;
  const std::string_view first = trim(rows[0]);
  // R names a lone column x, which is also one of its letters.
  if (are_labels(numbers_of_row(first, kind)) ||
      (kind.has_r_syntax && (first == "x" || first == R"("x")"))) {
    warning = "the first line, " + quote(first) +
              ", is read as values; if it has the names that R or pandas gave the columns, take it "
              "out";
  }
  if (are_labels(numbers_of_first_column(rows)) ||
      (rows.size() > 2 && are_labels(numbers_of_first_column(rows.subspan(1))))) {
    warning += warning.empty() ? "the" : ". The";
    warning +=
        " first column may number the rows, and is read as values; if it is an index, take "
        "it out";
  }
  return warning;
}

}  // namespace

bool is_header_line(std::string_view line, const ItemKind& kind) {
  return all_cells(line, kind, [&](std::string_view cell) {
    const std::size_t bracket = cell.find_first_of("([{");
    const bool may_hold_values = bracket != std::string_view::npos &&
                                 (bracket + 1 == cell.size() || !is_letter(cell[bracket + 1]));
    const char first = cell[cell.size() > 1 && (cell[0] == '(' || cell[0] == '"') ? 1 : 0];
    return (is_letter(first) || (first & 0x80) != 0 || first == '#' || first == '_') &&
           !may_hold_values && !has_leading_digit(cell) && !is_value_placeholder(cell) &&
           !starts_with_result(cell, kind) && cell != "Array";
  });
}

ListBody whole_list(std::string_view list) {
  return is_one_line(list) ? ListBody{std::string(list)} : join_rows(list, split(list, '\n'));
}

ListBody without_table_frame(std::string_view list, const ItemKind& kind, const Warn& warn) {
  if (is_one_line(list)) return whole_list(list);
  std::vector<std::string_view> lines = unpadded_lines(list, kind);
  if (lines.empty()) return {};
  Lines rows = lines;
  // Before a value, such a row may be a missing value, and is refused at a later stage.
  while (rows.size() > 1 && is_quoted_empty_row(rows.back(), kind))
    rows = rows.first(rows.size() - 1);

  const bool is_series = rows.size() > 1 && is_series_footer(rows.back(), kind);
  if (is_series) rows = rows.first(rows.size() - 1);

  std::string_view header;
  bool has_index = is_series;
  const Lines all_rows = rows;
  for (std::size_t i = 0; i < std::min(all_rows.size() - 1, kMaxHeaderLines); ++i) {
    const Lines rest = all_rows.subspan(i);
    // A quoted empty row is dropped only if a header follows it.
    if (is_quoted_empty_row(rest[0], kind)) continue;
    // Below the header of an indexed table, a line such as `,0` is a row that lacks its label.
    const bool is_index_header = !has_index && starts_with_index_header(rest, kind);
    if (!is_index_header && !is_header_line(rest[0], kind)) break;
    has_index |= is_index_header;
    header = rest[0];
    rows = rest.subspan(1);
    warn("the line " + quote(trim(header)) + " is taken for a header, and left out");
  }

  has_index = has_index || (!header.empty() && are_numbered(rows, kind) &&
                            (rows.size() >= kMinIndexRows ||
                             count_cells(header, kind) + 1 == count_cells(rows[0], kind)));
  if (has_index) {
    drop_first_column(rows, kind);
    warn("the first column is taken for an index, and left out");
  }
  if ((has_index || !header.empty()) && rows.size() > 1 && count_cells(rows[0], kind) > 1) {
    warn(
        "the table has several columns, which are all read, row by row; data frames and matrices "
        "are often filled column by column");
  }
  ListBody body = join_rows(list, rows);
  if (!has_index) body.label_warning = describe_possible_labels(rows, kind);
  return body;
}

}  // namespace ens
