// Builds a Table (machine.hpp) from a CSV file, from rules or from rows of text. Much of this file
// looks for typing errors, since a misspelt state or column usually leaves a valid table of a
// different machine.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "base/number.hpp"
#include "base/text.hpp"
#include "io/csv.hpp"
#include "synth/ensemencer/cell_syntax.hpp"
#include "synth/ensemencer/machine.hpp"

namespace ens::synth {
namespace {

enum Column { kState, kInput, kOutput, kNext, kPush, kAppend };

std::string quote_byte(std::size_t byte) { return quote(std::string(1, static_cast<char>(byte))); }

/// Returns `name` in lower case, without spaces and punctuation.
std::string normalised_name(const std::string& name) {
  std::string plain = to_lower(name);
  std::erase_if(plain, [](char c) { return is_printable(c) && !is_letter(c) && !is_digit(c); });
  return plain;
}

/// Returns whether the first row says what happens before any input: its input is empty, and no
/// other row uses its state. Any other empty input is an error.
bool has_start_row(const std::vector<TableRow>& rows) {
  const std::string& name = rows[0].state;
  return rows[0].input.empty() && !name.empty() && rows[0].next != name &&
         std::none_of(rows.begin() + 1, rows.end(),
                      [&](const TableRow& row) { return row.state == name || row.next == name; });
}

/// Returns whether `typed` is at most one edit from `name`: an insertion, a deletion, a
/// substitution, or a transposition of neighbours.
bool is_within_one_edit(std::string_view typed, std::string_view name) {
  for (; !typed.empty() && !name.empty() && typed[0] == name[0]; name.remove_prefix(1))
    typed.remove_prefix(1);
  for (; !typed.empty() && !name.empty() && typed.back() == name.back(); name.remove_suffix(1))
    typed.remove_suffix(1);
  return (typed.size() <= 1 && name.size() <= 1) ||
         (typed.size() == 2 && name.size() == 2 && typed[0] == name[1] && typed[1] == name[0]);
}

/// Throws InputError for an unknown column whose name resembles push or append. To ignore such a
/// column would silently compile a different machine.
void refuse_misspelt_columns(const TableReader& table) {
  struct BufferColumn {
    Column column;
    std::string_view name;
    std::vector<std::string_view> synonyms;
  };
  const std::vector<BufferColumn> buffer_columns{{kPush, "push", {"prepend", "unshift", "stack"}},
                                                 {kAppend, "append", {"enqueue", "queue"}}};
  for (const auto& [column, known, synonyms] : buffer_columns) {
    for (const TableReader::OtherColumn& other : table.other_columns()) {
      const std::string name = normalised_name(other.name);
      const bool is_alike = name.starts_with(known) ||
                            std::find(synonyms.begin(), synonyms.end(), name) != synonyms.end();
      if (!is_within_one_edit(name, known) && (table.has(column) || !is_alike)) continue;
      throw InputError(fmt::format(
          "{}: the column {} is unknown; call it {} if that is meant, and otherwise note",
          table.location(), quote(other.name), known));
    }
  }
}

/// Looks for signs of a misspelt name in the state column. Throws InputError for a state that no
/// row leads to, if its name and inputs suggest that it is part of another state. Otherwise warns
/// of the first such unreachable state or, failing that, of the first missing row.
void check_for_state_typos(const std::vector<TableRow>& rows, std::string_view ignored,
                           const Warn& warn) {
  struct State {
    const TableRow* first = nullptr;
    ByteSet inputs;  // of its single bytes and ranges
    bool has_other = false;
    bool is_entered = false;
  };
  std::map<std::string, State> states;
  ByteSet alphabet;
  for (const TableRow& row : rows) {
    State& state = states.try_emplace(row.state, State{&row, {}}).first->second;
    if (row.input.empty()) continue;
    const InputCell input = InputCell::parse(row.input);
    alphabet |= input.bytes();
    if (input.kind == InputCell::Kind::other) {
      state.has_other = true;
    } else {
      state.inputs |= input.bytes();
    }
  }
  alphabet &= ~set_of(ignored);
  std::map<std::string, const State*> entered;  // the next states, by normalised name
  for (const TableRow& row : rows) {
    if (const auto next = states.find(row.next);
        next != states.end() && !std::exchange(next->second.is_entered, true))
      entered.emplace(normalised_name(row.next), &next->second);
  }
  // A machine that writes to its own buffer seldom needs a row for every byte in every state.
  if (std::any_of(rows.begin(), rows.end(),
                  [](const TableRow& row) { return !row.push.empty() || !row.append.empty(); }))
    alphabet.reset();
  std::string unreached;
  std::string partial;
  for (const auto& [name, state] : states) {
    if (state.first->input.empty()) continue;  // The start reads nothing.
    const std::string about = fmt::format("{}: the state {}", state.first->location, quote(name));
    const auto twin = entered.find(normalised_name(name));
    if (!state.is_entered && twin != entered.end() && !twin->first.empty() &&
        (state.inputs & twin->second->inputs).none() &&
        !(state.has_other && twin->second->has_other)) {
      throw InputError(fmt::format("{} looks like a slip for {}; spell them alike, or rename one",
                                   about, quote(twin->second->first->state)));
    }
    if (!state.is_entered && state.first != rows.data() && unreached.empty()) {
      unreached = about + " is no row's next state, so its rows are left out";
    }
    if (const ByteSet missing = alphabet & ~state.inputs;
        partial.empty() && !state.has_other && missing.any()) {
      partial = fmt::format("{} has no row for the input {}, so what that does is unspecified",
                            about, quote_byte(lowest_of(missing)));
    }
  }
  if (warn && !(unreached + partial).empty()) warn(unreached.empty() ? partial : unreached);
}

/// Warns of the first push or append that looks like a range, beside a range of inputs.
void check_for_buffer_ranges(const std::vector<TableRow>& rows, const Warn& warn) {
  for (const TableRow& row : rows) {
    const std::string& cell = is_range(row.push) ? row.push : row.append;
    if (!warn || !is_range(row.input) || !is_range(cell)) continue;
    warn(fmt::format("{}: {} puts three bytes in the buffer, since only an output may be a range",
                     row.location, quote(cell)));
    return;
  }
}

/// A written row with its cells parsed. Stands for a Transition for each input that it applies to.
struct ParsedRow {
  const TableRow* source;
  InputCell input;
  int next;
  BytesCell output, push, append;

  [[nodiscard]] Transition transition_for(std::uint8_t byte) const {
    return {.input = byte,
            .output = output.bytes_for(byte),
            .next = next,
            .push = push.bytes_for(byte),
            .append = append.bytes_for(byte)};
  }
};

/// Parses the cells of `row`, whose input cell is `input`. `numbers` has each state's number.
ParsedRow parse_row(const TableRow& row, const InputCell& input,
                    const std::map<std::string, int>& numbers) {
  const auto next = numbers.find(row.next);
  const bool halts = next == numbers.end();
  if (halts && to_lower(row.next) != "halt")
    throw InputError("the next state " + quote(row.next) +
                     " is unknown; give it rows, or write halt");
  // Nothing would read what a halting row pushes or appends.
  return {.source = &row,
          .input = input,
          .next = halts ? kHalt : next->second,
          .output = BytesCell::parse_output(row.output, input),
          .push = BytesCell::parse(halts ? "" : row.push),
          .append = BytesCell::parse(halts ? "" : row.append)};
}

Transition parse_start_row(const TableRow& row, const std::map<std::string, int>& numbers) {
  const ParsedRow start = parse_row(row, {InputCell::Kind::byte, {0, 0}}, numbers);
  if (start.output.depends_on_input() || start.push.depends_on_input() ||
      start.append.depends_on_input())
    throw InputError(R"(\i is the byte that was read, and this row reads none)");
  return start.transition_for(0);
}

/// Throws InputError if `input` shares a byte with one of a state's `earlier` rows of its own kind,
/// or is a single byte among `ignored`.
void refuse_clashes(const InputCell& input, const std::vector<ParsedRow>& earlier,
                    const ByteSet& ignored) {
  for (const ParsedRow& row : earlier) {
    const std::uint8_t byte = std::max(row.input.range.first, input.range.first);
    if (row.input.kind != input.kind || byte > std::min(row.input.range.last, input.range.last))
      continue;
    const std::string& location = row.source->location;
    if (input.kind == InputCell::Kind::range)
      throw InputError(fmt::format("the range overlaps the one at {}: both have the input {}",
                                   location, quote_byte(byte)));
    throw InputError(fmt::format(
        "the input {} is repeated; it already has a rule at {}",
        input.kind == InputCell::Kind::other ? quote(kOtherInputs) : quote_byte(byte), location));
  }
  if (input.kind == InputCell::Kind::byte && ignored[input.range.first]) {
    throw InputError("the input " + quote_byte(input.range.first) +
                     " has a rule and is to be ignored too; drop one");
  }
}

/// Returns the machine whose state i has the written rows `states[i]`, and ignores `ignored`.
Machine expand_rows(std::vector<std::vector<ParsedRow>> states, const ByteSet& ignored) {
  // Without a limit, a small file of ranges could stand for gigabytes of rows.
  constexpr std::uint64_t kMaxExpansion = 2'000'000;
  std::uint64_t expansion = 0;
  Machine machine(states.size());
  for (int state = 0; state < std::ssize(states); ++state) {
    std::vector<Transition>& transitions = machine[state];
    std::sort(states[state].begin(), states[state].end(),
              [](const ParsedRow& a, const ParsedRow& b) { return a.input.kind < b.input.kind; });
    ByteSet covered = ignored;
    for (const ParsedRow& row : states[state]) {
      for (unsigned byte = row.input.range.first; byte <= row.input.range.last; ++byte) {
        if (covered[byte]) continue;
        covered.set(byte);
        transitions.push_back(row.transition_for(static_cast<std::uint8_t>(byte)));
        if (row.input.kind != InputCell::Kind::byte)
          expansion += 1 + transitions.back().bytes_written();
        if (expansion > kMaxExpansion) {
          throw InputError(fmt::format(
              "{}: the ranges and other stand for more rows and bytes than the limit of {}",
              row.source->location, with_commas(kMaxExpansion)));
        }
      }
    }
    for (unsigned byte = 0; byte < ignored.size(); ++byte) {
      if (ignored[byte])
        transitions.push_back({.input = static_cast<std::uint8_t>(byte), .next = state});
    }
    std::sort(transitions.begin(), transitions.end(),
              [](const Transition& a, const Transition& b) { return a.input < b.input; });
  }
  return machine;
}

/// Returns whether a line above the header could be a row of the table, and not just a title.
bool could_be_row(const TableReader& line) {
  const std::string_view input = trim(line[kInput].text);
  return !line[kInput].text.empty() && !trim(line[kNext].text).empty() &&
         (input.size() <= 1 || input[0] == '\\' || is_range(input) || input == kOtherInputs);
}

/// Returns the index of the `=` that ends the input of a `rule` of map, or npos. That input may
/// itself be `=`, or a range that starts or ends with `=`.
std::size_t find_rule_separator(std::string_view rule) {
  const std::size_t equals = rule.find('=', 1);
  const bool ends_range = equals != std::string_view::npos &&
                          is_range(rule.substr(0, equals + 1)) &&
                          rule.substr(equals + 1).starts_with('=');
  return ends_range ? equals + 1 : equals;
}

}  // namespace

Table assemble_table(const std::vector<TableRow>& all_rows, std::string_view ignored) {
  const bool has_start = has_start_row(all_rows);
  const auto rows = std::span(all_rows).subspan(has_start ? 1 : 0);
  Table table;
  std::map<std::string, int> numbers;
  const auto number = [&](const std::string& name) {
    if (numbers.emplace(name, numbers.size()).second) table.names.push_back(name);
  };
  for (const TableRow& row : rows) {
    // The state that the start row leads to must be number 0.
    if (has_start && row.state == all_rows[0].next) number(row.state);
  }
  for (const TableRow& row : rows) number(row.state);
  if (has_start) {
    table.start = with_error_context(all_rows[0].location,
                                     [&] { return parse_start_row(all_rows[0], numbers); });
  }
  const ByteSet ignored_bytes = set_of(ignored);
  std::vector<std::vector<ParsedRow>> states(numbers.size());
  for (const TableRow& row : rows) {
    with_error_context(row.location, [&] {
      if (row.state.empty()) throw InputError("the state has no name");
      if (row.state == "halt")
        throw InputError("'halt' ends the program, so it cannot have rows; rename the state");
      std::vector<ParsedRow>& earlier = states[numbers.at(row.state)];
      const InputCell input = InputCell::parse(row.input);
      refuse_clashes(input, earlier, ignored_bytes);
      earlier.push_back(parse_row(row, input, numbers));
    });
  }
  table.machine = expand_rows(std::move(states), ignored_bytes);
  return table;
}

Table read_table(const std::string& path, std::string_view ignored, const Warn& warn) {
  constexpr std::uint64_t kMaxTableBytes = 16'000'000;
  TextReader text(path, kMaxTableBytes);
  TableReader table(text, {"state", "input", "output", "next"}, {"push", "append"}, could_be_row);
  refuse_misspelt_columns(table);
  std::vector<TableRow> rows;
  while (table.next_row()) {
    // Spaces in an output are data, unless the table or this row is laid out with spaces.
    const auto has_padding = [&](Column column) {
      return table[column].trimmed() != table[column].text;
    };
    // A space is also data as a whole input, or as one end of a range, such as " -~".
    const std::string& input = table[kInput].text;
    const bool space_is_input = input.size() == 1 || (is_range(input) && trim(input) != "-");
    const bool is_padded = table.is_padded() || has_padding(kState) || has_padding(kNext) ||
                           (has_padding(kInput) && !space_is_input);
    const auto data = [&](Column column) {
      return is_padded ? std::string(table[column].trimmed()) : table[column].text;
    };
    rows.push_back({.location = table.location(),
                    .state = std::string(trim(table[kState].text)),
                    .input = data(kInput),
                    .output = data(kOutput),
                    .next = std::string(trim(table[kNext].text)),
                    .push = data(kPush),
                    .append = data(kAppend)});
  }
  if (rows.empty()) throw InputError(text.name() + " has a header and no rows");
  Table assembled = assemble_table(rows, ignored);
  check_for_state_typos(rows, ignored, warn);
  check_for_buffer_ranges(rows, warn);
  for (const TableReader::OtherColumn& other : table.other_columns()) {
    if (!warn || !other.holds_data || other.name == "note") continue;
    warn(fmt::format(
        "{}: the column {} is unknown, so what it holds is left out; call it note if that is meant",
        text.name(), other.name.empty() ? "with no name" : quote(other.name)));
  }
  return assembled;
}

Table map_table(const std::vector<std::string>& rules, std::string_view ignored) {
  std::vector<TableRow> rows;
  for (const std::string& rule : rules) {
    const std::size_t equals = find_rule_separator(rule);
    if (equals == std::string::npos) throw InputError(quote(rule) + " is not a rule such as 0=1");
    rows.push_back({.location = fmt::format("rule {}", rows.size() + 1),
                    .state = "map",
                    .input = rule.substr(0, equals),
                    .output = rule.substr(equals + 1),
                    .next = "map"});
  }
  return assemble_table(rows, ignored);
}

}  // namespace ens::synth
