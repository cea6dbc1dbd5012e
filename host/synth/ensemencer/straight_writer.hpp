// Writes *straight* code: instructions with no guards, for a stretch of a program that only one
// branch (branch.hpp) reaches.
#pragma once

#include <string>

#include "synth/ensemencer/machine.hpp"
#include "synth/options.hpp"

namespace ens::synth {

/// Returns instructions that start at offset 0 of seed 0, print `row.output` and push `row.push`,
/// which must not both be empty. They then halt if `row.next` is kHalt, and otherwise return to
/// that position. They discard more than `options.max_skip` values only if no cheaper ones are
/// found.
std::string write_straight(const Transition& row, const Options& options);

}  // namespace ens::synth
