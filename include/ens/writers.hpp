// Program synthesis: the library form of `ens-synth`. Every function checks its program before it
// returns it, and throws InputError for a task that exceeds its limits. A later release may write a
// different program for the same task.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ens/search.hpp"

namespace ens {

struct WriterOptions {
  /// How hard to search for a short program, from 1 to 9. Each level roughly doubles the time.
  int effort = 5;
  Hardware hardware = {};  ///< Affects the speed, and never the program.
};

/// Returns an Ensemencer program that prints exactly `bytes`, reads no input, and halts. It has
/// loops for the repeats in `bytes`, if that is shorter.
std::string write_printer(std::string_view bytes, const WriterOptions& options = {});

/// One transition of a finite-state machine: in `state`, on reading the byte `input`, print
/// `output` and go to `next`. Strings are raw bytes, in which no escape sequences are interpreted.
struct MachineRow {
  std::string state;
  char input = 0;
  std::string output;
  std::string next;      ///< The name of a state, or "halt".
  std::string push{};    ///< Bytes to put at the head of the machine's input.
  std::string append{};  ///< Bytes to put at the tail of the machine's input buffer.
};

/// Returns an Ensemencer program that behaves as the machine with the transitions `rows`. The first
/// row's state is the start state. The behaviour after a byte for which the current state has no
/// row is unspecified, even if the machine itself pushed or appended that byte.
std::string write_machine(const std::vector<MachineRow>& rows, const WriterOptions& options = {});

/// Returns a braintwist program that behaves as the Brainfuck program `brainfuck`.
std::string write_braintwist(std::string_view brainfuck, const WriterOptions& options = {});

/// Returns a Seed program that decodes to exactly the text `befunge`.
std::string write_seed(std::string_view befunge, const WriterOptions& options = {});

}  // namespace ens
