// What each kind of work costs on the CPU, for the planner.
#pragma once

#include "backend/planner.hpp"

namespace ens {

/// The prices are for one thread, on the instruction set in use.
ScanCosts cpu_costs();

}  // namespace ens
