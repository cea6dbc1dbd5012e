#pragma once

#include <memory>

#include "search/probe.hpp"

namespace ens {

std::unique_ptr<Scanner> make_cpu_scanner();

}  // namespace ens
