// How many passes over its state one seed takes, in a scan by masks.
#pragma once

#include "backend/planner.hpp"

namespace ens {

/// For these bits of one value.
double passes_for_bits(std::uint32_t bits, const ScanCosts& costs);

/// A term's parts are read from the top, while any lane may still pass.
double passes_for_terms(const Probe& probe, std::uint64_t width, const ScanCosts& costs);

struct DrawPasses {
  double passes;
  DigitScreen digits{};  ///< if it has any, it goes first
};

/// Draws are read until no lane needs more.
DrawPasses passes_for_draws(const Draws& draws, std::uint64_t width, const ScanCosts& costs);

}  // namespace ens
