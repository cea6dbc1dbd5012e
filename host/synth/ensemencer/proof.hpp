// Proves that an Ensemencer program does what it was written for. The proofs run the program on the
// reference interpreter, and use no knowledge of how it was written. program_machine.hpp defines
// sites and segments.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "synth/ensemencer/machine.hpp"

namespace ens::synth {

/// Proves that `program` prints exactly `bytes`, reads no input, and halts. Returns the number of
/// values that it discards over its whole run. Throws RunError if the proof fails.
std::uint64_t prove_printer(std::string_view program, std::string_view bytes);

/// Looks for a simulation relation between the program's sites and the table's states: from a
/// related site and state, the program matches each row of the state, with the same output and the
/// same change to the buffer, and ends at a related site and state again. By induction, the program
/// then acts as the table does on inputs and starting buffers of any length, up to any byte that
/// the table has no row for. Returns the most values discarded for one row, or nullopt if no
/// relation is found.
std::optional<std::uint64_t> find_simulation(std::string_view program, const Table& table,
                                             unsigned threads = 1);

/// Calls find_simulation() for a program that the compiler wrote. Throws RunError if that fails, or
/// if the program has comments, extensions or digits at its very end, where the language author's
/// interpreter may differ from ours.
std::uint64_t prove_machine(std::string_view program, const Table& table, unsigned threads = 1);

}  // namespace ens::synth
