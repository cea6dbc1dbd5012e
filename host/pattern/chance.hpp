// The probability that uniformly random values match a ValueTest or a Pattern.
#pragma once

#include <cstdint>

#include "base/numeric.hpp"
#include "ens/pattern.hpp"

namespace ens {

/// Returns the exact proportion of all 32-bit values that pass `test`.
constexpr double chance_of(const ValueTest& test) {
  // Counts the values below `end` that match `test.mask` and `test.bits`. Each set bit of `end`
  // stands for the values that equal `end` above that bit and have a 0 there. If those high bits
  // match, the unmasked bits below them give `free_below` matching values.
  const auto passing_below = [&](std::uint64_t end) {
    std::uint64_t count = 0;
    std::uint64_t free_below = 1;
    for (unsigned bit = 0; bit <= 32; ++bit) {
      const std::uint64_t one = std::uint64_t{1} << bit;
      if ((end & one) != 0 && (((end ^ one) & test.mask) ^ test.bits) >> bit == 0)
        count += free_below;
      if ((test.mask & one) == 0) free_below *= 2;
    }
    return count;
  };
  if (test.low > test.high || (test.bits & ~test.mask) != 0) return 0;
  return to_double(passing_below(std::uint64_t{test.high} + 1) - passing_below(test.low)) / 0x1p32;
}

/// Returns the probability that `pattern` matches at one position, taking values as independent.
inline double chance_of(const Pattern& pattern) {
  double chance = 1;
  for (const ValueTest& test : pattern.tests()) chance *= chance_of(test);
  return chance;
}

}  // namespace ens
