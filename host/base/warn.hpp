#pragma once

#include <functional>
#include <string>

namespace ens {

/// Takes a line for the user about something that does not stop the work. May be empty.
using Warn = std::function<void(const std::string&)>;

}  // namespace ens
