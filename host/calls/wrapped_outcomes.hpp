// The outcomes of a sum that overflows a fixed-width integer type, and wraps round.
#pragma once

#include "calls/outcomes.hpp"

namespace ens {

/// An integer type, by its least and its greatest value.
struct IntegerType {
  Integer min, max;

  [[nodiscard]] bool holds(const Integer& low, const Integer& high) const {
    return min <= low && high <= max;
  }
};

/// Returns the `count` consecutive integers from `first` on, each reduced to `type`. `count` must
/// not exceed the number of values of `type`, which must have at most 64 bits.
SharedOutcomes wrapped_outcomes(const Integer& first, const Integer& count,
                                const IntegerType& type);

}  // namespace ens
