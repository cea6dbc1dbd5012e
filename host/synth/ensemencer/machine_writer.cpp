#include "synth/ensemencer/machine_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "io/csv.hpp"

namespace ens::synth {
namespace {

std::string name_of(int state) { return state == kHalt ? "halt" : fmt::format("s{}", state); }

std::string input_of(const Transition& row) { return {static_cast<char>(row.input)}; }

/// With escapes for whatever a spreadsheet or the table's reader might take for more than text.
std::string cell(std::string_view bytes) {
  return bytes.empty()
             ? ""
             : escape(bytes.substr(0, 1), " ,;|\"'=+-@") + escape(bytes.substr(1), " ,;|\"");
}

std::string dot_string(std::string_view lines) {
  std::string text = "\"";
  for (const char c : lines) {
    if (c == '"' || c == '\\' || c == '\n') text += '\\';
    text += c == '\n' ? "n" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return text + "\"";
}

bool starts_by_reading(const Explanation& explanation) {
  return explanation.start.output.empty() && explanation.start.next >= 0;
}

}  // namespace

std::string as_table(const Explanation& explanation) {
  const Machine& machine = explanation.machine;
  const bool has_loops = std::any_of(machine.begin(), machine.end(), [](const auto& rows) {
    return std::any_of(rows.begin(), rows.end(),
                       [](const Transition& row) { return row.next == kEndless; });
  });
  std::string table;
  if (!starts_by_reading(explanation))
    table = to_csv_text("Before any input it " + describe(explanation.start)) + "\n";
  table += has_loops ? "state,input,output,next,push,note\n" : "state,input,output,next\n";
  std::map<std::string, std::string> loops;  // a state for each output that is repeated
  std::string loop_rows;
  const auto loop_row = [](const std::string& state, const std::string& input,
                           const std::string& repeated) {
    return fmt::format("{0},{1},{2},{0},{1},{3}\n", state, input, cell(repeated),
                       repeated.empty() ? "loops and prints nothing" : "never stops printing");
  };
  for (int state = 0; state < std::ssize(machine); ++state) {
    for (const Transition& row : machine[state]) {
      const std::string input = cell(input_of(row));
      const std::string start = fmt::format("{},{},{},", name_of(state), input, cell(row.output));
      if (row.next != kEndless) {
        table += start + name_of(row.next) + (has_loops ? ",,\n" : "\n");
      } else if (row.output.empty()) {
        table += loop_row(name_of(state), input, row.repeated);
      } else {
        const auto [loop, is_new] =
            loops.emplace(row.repeated, fmt::format("loop{}", loops.size()));
        table += start + loop->second + ",0,\n";
        if (is_new) loop_rows += loop_row(loop->second, "0", row.repeated);
      }
    }
  }
  return table + loop_rows;
}

std::string as_dot(const Explanation& explanation) {
  std::map<std::string, std::string> ends;  // their names, by label
  std::map<std::pair<std::string, std::string>, std::string> arrows;
  const auto add = [&](const std::string& from, const Transition& row, const std::string& label) {
    std::string to = name_of(row.next);
    if (row.next < 0) {
      const std::string end = describe({0, "", row.next, "", "", row.repeated});
      to = ends.emplace(end, fmt::format("end{}", ends.size())).first->second;
    }
    std::string& lines = arrows[{from, to}];
    lines += (lines.empty() ? "" : "\n") + label;
  };
  add("start", explanation.start, escape(explanation.start.output));
  for (int state = 0; state < std::ssize(explanation.machine); ++state) {
    for (const Transition& row : explanation.machine[state])
      add(name_of(state), row, escape(input_of(row), " ") + " / " + escape(row.output));
  }
  std::string dot = "digraph {\n  rankdir=LR\n  node [shape=circle]\n  start [shape=point]\n";
  for (const auto& [label, name] : ends)
    dot += fmt::format("  {} [shape=box, label={}]\n", name, dot_string(label));
  for (const auto& [nodes, label] : arrows)
    dot += fmt::format("  {} -> {} [label={}]\n", nodes.first, nodes.second, dot_string(label));
  return dot + "}\n";
}

}  // namespace ens::synth
