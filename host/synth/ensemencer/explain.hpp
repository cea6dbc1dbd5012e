// Programs read back as tables.
#pragma once

#include <string_view>

#include "synth/ensemencer/response.hpp"

namespace ens::synth {

/// The smallest table with a row for each byte that the program can come to read, from those
/// `inputs` or from what it appends. Its rows push nothing. Throws RunError, with the input, if a
/// response is undecided after `max_steps`.
Table explain(std::string_view program, std::string_view inputs, std::uint64_t max_steps);

}  // namespace ens::synth
