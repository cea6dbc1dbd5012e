// Values that were computed outside the project. They cover the code that the reference device
// shares with the back ends: the jump-ahead, and the plain forms of the seedings.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "backend/scanner.hpp"

namespace ens {

struct KnownAnswer {
  std::string name;
  Seeding seeding;
  std::uint64_t seed;
  Integer offset;
  std::string_view values;  ///< From `offset` on, as Pattern::values() reads them.
};

std::vector<KnownAnswer> known_answers();

/// Returns whether `scanner` finds the values of `known` for its seed, and not for the next seed.
bool finds(Scanner& scanner, const KnownAnswer& known);

}  // namespace ens
