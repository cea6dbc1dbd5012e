// Proves that any program follows a table, or shows a run in which it does not.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "synth/ensemencer/response.hpp"

namespace ens::synth {

/// A run in which a program is not its table, and all that each does in it.
struct Counterexample {
  std::string input;  ///< a shortest one, if it is standard input
  bool is_in_buffer;  ///< the input is in the buffer from the start, as with `ens-run --input`
  Transition program, machine;
};

/// None if they agree for every input and every starting buffer, up to any byte that the table has
/// no row for. Throws RunError if there is neither a proof nor a counterexample.
std::optional<Counterexample> find_counterexample(std::string_view program, const Table& table,
                                                  std::uint64_t max_steps);

}  // namespace ens::synth
