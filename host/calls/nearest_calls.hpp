// Ranks the modelled calls by how much their names resemble one that is not modelled.
#pragma once

#include "calls/call.hpp"

namespace ens {

/// Returns the three calls of `libraries` whose names are nearest to `name`, such as
/// `np.random.rnd`, the nearest first. Each is worded for a message: "numpy.random.rand() for
/// NumPy".
std::vector<std::string> nearest_calls(std::string_view name,
                                       std::span<const Library* const> libraries);

}  // namespace ens
