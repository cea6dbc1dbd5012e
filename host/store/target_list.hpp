#pragma once

#include <string>
#include <vector>

#include "base/warn.hpp"

namespace ens {

/// One target a line, spaces included. Blank lines and repeats are left out. Throws InputError.
std::vector<std::string> read_targets(const std::string& path, const Warn& warn = {});

}  // namespace ens
