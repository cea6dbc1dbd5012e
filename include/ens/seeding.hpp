#pragma once

#include <cstdint>

namespace ens {

/// How a seed becomes the generator's first words.
enum class Seeding : std::uint8_t {
  standard,  ///< as `std::mt19937(seed)`, NumPy's `seed()` and PHP's `mt_srand()` do
  python,    ///< as Python's `random.seed(int)` does; MT19937 only
  r,         ///< as R's `set.seed(n)` does, with a negative n taken modulo 2^32; MT19937 only
};

}  // namespace ens
