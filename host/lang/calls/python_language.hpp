// The parts of Python that its own calls and NumPy's share: populations, int(), and printing.
#pragma once

#include "lang/calls/call.hpp"

namespace ens {

inline constexpr Dialect kPythonDialect{LeadingZero::forbidden, '='};

/// The end of a line of Python, which prints the results.
std::string python_printing(const ProgramTask& task);

}  // namespace ens
