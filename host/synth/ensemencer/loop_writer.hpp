// Writes a printer with loops, as a machine of one state that runs a grammar (grammar.hpp).
#pragma once

#include <optional>
#include <string>

#include "synth/ensemencer/grammar.hpp"

namespace ens::synth {

struct Loops {
  std::optional<std::string>
      text;                ///< the program, for the caller to verify; nullopt if over budget
  std::uint64_t discards;  ///< about how many values the best attempt discards in all
};

/// Writes a program that prints the text of `grammar`, reads no input, and halts. It aims to
/// discard at most `options.max_skip` values in all, which must not be less than
/// `grammar.discards()`.
Loops write_loops(const Grammar& grammar, const Options& options);

}  // namespace ens::synth
