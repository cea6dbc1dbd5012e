// What several libraries do alike.
#pragma once

#include "lang/calls/call.hpp"
#include "lang/calls/fractions.hpp"
#include "lang/calls/listed.hpp"

namespace ens {

/// From `first` up to, and not including, `end`. Throws InputError if there are none.
SharedOutcomes range_for(const std::string& call, const Integer& first, const Integer& end);

/// The same for a library whose integers have 64 bits.
SharedOutcomes range_of_64_bits(const std::string& call, const Integer& first, const Integer& end);

/// The twister's own fraction: 27 bits of one value above 26 of the next, over 2^53.
Call fraction_call(std::string text);

/// The end of a line of Python, which prints the results.
std::string python_printing(const ProgramTask& task);

}  // namespace ens
