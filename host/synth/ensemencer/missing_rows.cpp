#include "synth/ensemencer/missing_rows.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "synth/ensemencer/response.hpp"

namespace ens::synth {
namespace {

struct MissingRow {
  int state = 0;
  std::uint8_t input = 0;
};

/// Returns the first state and byte of `may_read[state]` for which `machine` has no row.
std::optional<MissingRow> first_without_row(const Machine& machine,
                                            const std::vector<ByteSet>& may_read) {
  for (int state = 0; state < std::ssize(machine); ++state) {
    for (unsigned byte = 0; byte < may_read[state].size(); ++byte) {
      const auto input = static_cast<std::uint8_t>(byte);
      if (may_read[state][byte] && find_transition(machine, state, input) == nullptr)
        return MissingRow{state, input};
    }
  }
  return std::nullopt;
}

/// Assumes that any state may read any byte that the table writes. This is the fallback for a table
/// whose pushes cannot be followed to their end.
std::optional<MissingRow> find_missing_row_conservatively(const Table& table) {
  ByteSet fed = set_of(table.start.push + table.start.append);
  for (const auto& rows : table.machine) {
    for (const Transition& row : rows) fed |= set_of(row.push + row.append);
  }
  return first_without_row(table.machine, std::vector(table.machine.size(), fed));
}

/// Pushed bytes are read at once, so they are followed by simulation, which also gives the graph of
/// reachable states. An appended byte may wait behind any others, so a data-flow analysis
/// propagates it along that graph's edges, to a fixed point.
std::optional<MissingRow> find_missing_row(const Table& table) {
  constexpr std::uint64_t kMaxSteps = 100'000;
  const Machine& machine = table.machine;
  MissingRow last_read;
  const auto find_row = [&](int state, std::uint8_t input) {
    last_read = {state, input};
    return find_transition(machine, state, input);
  };
  struct Edge {
    int from, to;
    ByteSet appended;
  };
  std::vector<Edge> edges;
  struct ReachedRow {
    int state;  // kHalt for the start row, which belongs to no state
    const Transition* row;
  };
  std::vector<ReachedRow> rows{{kHalt, &table.start}};
  std::vector<bool> is_reached(machine.size());
  for (std::size_t done = 0; done < rows.size(); ++done) {
    const Transition response =
        respond(*rows[done].row, find_row, RunUntil::pushes_are_read, kMaxSteps);
    if (response.next == kUnspecified) return last_read;
    if (response.next == kUndecided) return find_missing_row_conservatively(table);
    if (response.next < 0) continue;
    edges.push_back({rows[done].state, response.next, set_of(response.append)});
    if (is_reached[response.next]) continue;
    is_reached[response.next] = true;
    for (const Transition& row : machine[response.next]) rows.push_back({response.next, &row});
  }
  std::vector<ByteSet> waiting(machine.size());
  for (std::vector<ByteSet> before; before != waiting;) {
    before = waiting;
    for (const Edge& edge : edges)
      waiting[edge.to] |= edge.appended | (edge.from < 0 ? ByteSet() : waiting[edge.from]);
  }
  return first_without_row(machine, waiting);
}

}  // namespace

std::optional<std::string> describe_missing_row(const Table& table) {
  const std::optional<MissingRow> missing = find_missing_row(table);
  if (!missing) return std::nullopt;
  return fmt::format(
      "not proved: what follows if the state {} reads {}, which the table feeds itself and has no "
      "row for there",
      quote(table.names.at(missing->state)),
      quote(std::string(1, static_cast<char>(missing->input))));
}

}  // namespace ens::synth
