#pragma once

#include <string>
#include <vector>

namespace ens {

/// One target a line, spaces included. Blank lines and repeats are left out. Throws InputError.
std::vector<std::string> read_targets(const std::string& path);

}  // namespace ens
