// Writing programs, as `ens-synth` does. Each is checked before it is returned. A later release may
// write another program for the same task. All throw InputError for a task past the limits.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ens/search.hpp"

namespace ens {

struct WriterOptions {
  int effort = 5;          ///< 1 to 9; each step about doubles the time
  Hardware hardware = {};  ///< the program never depends on it
};

/// An Ensemencer program that prints exactly these bytes, and halts.
std::string write_printer(std::string_view bytes, const WriterOptions& options = {});

/// One row of a machine's table. The bytes are plain, with no escapes.
struct MachineRow {
  std::string state;
  char input = 0;
  std::string output;
  std::string next;              ///< a state, or "halt"
  std::string push{}, append{};  ///< for the head and the tail of the input
};

/// An Ensemencer program that acts as the machine does. The first row's state starts. What follows
/// a byte that has no row is unspecified, even if the machine pushed or appended it itself.
std::string write_machine(const std::vector<MachineRow>& rows, const WriterOptions& options = {});

/// A braintwist program that acts as the Brainfuck one does.
std::string write_braintwist(std::string_view brainfuck, const WriterOptions& options = {});

/// A Seed program that stands for exactly this text.
std::string write_seed(std::string_view befunge, const WriterOptions& options = {});

}  // namespace ens
