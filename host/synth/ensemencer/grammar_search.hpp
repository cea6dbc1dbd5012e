// Chooses which of a text's repeats are worth a rule (grammar.hpp).
#pragma once

#include <optional>

#include "synth/ensemencer/grammar.hpp"

namespace ens::synth {

/// Returns the grammar with the shortest estimated program, among those found whose estimated
/// discards are within `options.max_skip`. Returns nullopt if none is found.
std::optional<Grammar> choose_grammar(const PairGrammar& pairs, const Options& options);

}  // namespace ens::synth
