// How many passes over its state one seed takes, in a scan by masks.
#pragma once

#include "backend/planner.hpp"

namespace ens {

/// For these bits of one value.
double passes_for_bits(std::uint32_t bits, const ScanCosts& costs);

/// A term's parts are read from the top, while any lane may still pass.
double passes_for_terms(const Probe& probe, std::uint64_t width, const ScanCosts& costs);

/// Steps read whole draws, until no lane needs more.
double passes_for_steps(const Probe& probe, std::uint64_t width, const ScanCosts& costs);

}  // namespace ens
