// A gap is a byte that a table feeds itself, and a state that may read it and has no row for it.
// What follows a gap is unspecified, though the input was sound, so no proof can cover it.
#pragma once

#include <optional>
#include <string>

#include "synth/ensemencer/machine.hpp"

namespace ens::synth {

/// Says what a proof leaves out, by the first gap. None if there is surely no gap. Which state
/// reads an appended byte depends on the rest of the buffer, so each that can read one must have
/// its row.
std::optional<std::string> describe_gap(const Table& table);

}  // namespace ens::synth
