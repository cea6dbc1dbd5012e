// What a machine does with one byte of standard input: all that happens until its buffer is empty.
#pragma once

#include <functional>

#include "synth/ensemencer/machine.hpp"

namespace ens::synth {

inline constexpr int kUndecided = -3;    ///< the step limit came first
inline constexpr int kUnspecified = -4;  ///< it met an input that has no row

inline constexpr std::uint64_t kResponseSteps = 10'000'000;

/// Gives null where there is no row.
using RowFinder = std::function<const Transition*(int state, std::uint8_t input)>;

/// Takes the row `first`, and then rows for what is in the buffer. The result has no push or
/// append. Each row, and each byte that it writes, is a step. With pushes alone, enough steps
/// always decide; with appends, only a buffer that comes round again shows a run to be endless.
/// Endless output is given with the shortest `output` and `repeated`, so equal means the same.
Transition respond(const Transition& first, const RowFinder& find_row, std::uint64_t max_steps);

/// Such as "prints 'ab', then halts". Nothing is cut short.
std::string describe(const Transition& response);

}  // namespace ens::synth
