// How many passes over its state one seed takes, in a scan by masks.
#pragma once

#include "backend/planner.hpp"

namespace ens {

/// The passes that give these bits of one value.
double passes_for_bits(std::uint32_t bits, const ScanCosts& costs);

/// A term's value is read from the top, a pass at a time, for as long as any lane may still pass.
double passes_for_terms(const Probe& probe, std::uint64_t width, const ScanCosts& costs);

/// Steps read all the bits of each draw, until every lane is decided.
double passes_for_steps(const Probe& probe, std::uint64_t width, const ScanCosts& costs);

}  // namespace ens
