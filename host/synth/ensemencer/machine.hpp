// The state machines that are compiled to Ensemencer, and the tables that users write them as.
//
// A machine is a Mealy machine that may also write to its own input buffer: it *pushes* bytes at
// the head and *appends* them at the tail. Standard input is read only when the buffer is empty. A
// transition is also called a *row*, since it is one row of the table. table_parser.cpp implements
// the three functions that build a Table.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/warn.hpp"

namespace ens::synth {

using ByteSet = std::bitset<256>;

/// Returns the set of the bytes in `text`.
inline ByteSet set_of(std::string_view text) {
  ByteSet bytes;
  for (const char byte : text) bytes.set(static_cast<std::uint8_t>(byte));
  return bytes;
}

/// Returns the lowest of `bytes`, which must not be empty.
inline std::uint8_t lowest_of(const ByteSet& bytes) {
  std::uint8_t byte = 0;
  while (!bytes[byte]) ++byte;
  return byte;
}

/// Values of Transition::next that are not states. response.hpp adds two more.
inline constexpr int kHalt = -1;
inline constexpr int kEndless = -2;  ///< runs for ever without reading any more input

struct Transition {
  std::uint8_t input = 0;
  std::string output{};
  int next;  ///< a state, kHalt or kEndless

  /// The bytes to put at the head and at the tail of the buffer. `push[0]` is read next.
  std::string push{}, append{};

  std::string repeated{};  ///< printed for ever after `output`, if `next` is kEndless

  /// Returns the number of bytes that the row prints, pushes and appends.
  [[nodiscard]] std::size_t bytes_written() const {
    return output.size() + push.size() + append.size();
  }

  friend bool operator==(const Transition&, const Transition&) = default;
};

/// Each state's transitions, sorted by input. State 0 is the initial state.
using Machine = std::vector<std::vector<Transition>>;

/// A machine, and what happens before it first reads.
struct Table {
  /// Makes a table that starts by reading in state 0.
  Table(Machine rows = {}) : machine(std::move(rows)) {}

  Machine machine;
  Transition start{.next = 0};     ///< taken before any read; leads to state 0, kHalt or kEndless
  std::vector<std::string> names;  ///< of the states, if a user gave them any

  [[nodiscard]] bool starts_by_reading() const { return start == Transition{.next = 0}; }
};

/// One row of a table as the user wrote it, with escapes and the short forms of cell_syntax.hpp.
/// `location` names the row in messages.
struct TableRow {
  std::string location, state, input, output, next, push{}, append{};
};

/// Builds a table from `rows`, which must not be empty. The bytes of `ignored` print nothing and
/// keep the state, even if a range or `other` covers them. A first row with no input, in a state of
/// its own, becomes Table::start. Throws InputError with the faulty row's location.
Table assemble_table(const std::vector<TableRow>& rows, std::string_view ignored = {});

/// Reads a CSV file with the columns state, input, output and next, and optionally push and append.
/// Calls `warn` about likely typing errors.
Table read_table(const std::string& path, std::string_view ignored = {}, const Warn& warn = {});

/// Builds a table of one state from `rules` such as `0=1` and `a-z=A-Z`.
Table map_table(const std::vector<std::string>& rules, std::string_view ignored = {});

/// Returns the minimal equivalent of `machine`: unreachable states are dropped, equivalent ones are
/// merged, and the rest are numbered breadth first. Returns nullopt if more than `max_states`
/// remain.
std::optional<Machine> minimise(const Machine& machine, std::size_t max_states);

/// Returns the row of `state` for `input`, or null if there is none.
const Transition* find_transition(const Machine& machine, int state, std::uint8_t input);

/// Returns `machine` with state `order[i]` renumbered as i.
Machine reorder(const Machine& machine, const std::vector<int>& order);

}  // namespace ens::synth
