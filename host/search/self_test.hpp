#pragma once

#include "search/probe.hpp"

namespace ens {

/// Has the scanner find a known answer. Throws DeviceError if it finds anything else.
void self_test(Scanner& scanner, Language language, bool is_shallow);

}  // namespace ens
