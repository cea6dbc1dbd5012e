// Outcomes that are floating-point numbers, here called fractions. A user has only their printed
// digits, which may be rounded or truncated, so an item of a list stands for the interval of all
// numbers that could be printed so.
#pragma once

#include "calls/outcomes.hpp"

namespace ens {

/// Formats `number` as Python's repr() does, with the shortest digits that round-trip.
std::string show_as_python(double number);

/// Returns `a * b`, rounded to a double. The compiler cannot fuse the product with a later
/// addition, which would round once where libraries round twice.
inline double rounded_product(double a, double b) {
  const volatile double product = a * b;
  return product;
}

/// Maps result index k to `low + (high - low) * (k / 2^bits)`, with each operation rounded to a
/// double.
struct FractionRule {
  double low = 0, high = 1;
  int bits = 53;
  double zero_replacement = 0;                   ///< Used in place of k / 2^bits when k is 0.
  std::string (*show)(double) = show_as_python;  ///< Prints a result as its language does.
};

/// Throws InputError if `rule.low` equals `rule.high`, or if their difference overflows.
SharedOutcomes fraction_outcomes(const FractionRule& rule);

/// A closed interval.
struct Bounds {
  double low, high;
};

/// Returns the interval that an item such as `0.25` or `0.1..0.2` stands for. Throws InputError if
/// the item is malformed.
Bounds bounds_of(std::string_view item);

/// Returns the smallest index below `end` for which `holds` is true, or `end` if there is none, by
/// binary search. Once true, `holds` must stay true for every larger index.
template <class Test>
std::uint64_t first_index_where(std::uint64_t end, const Test& holds) {
  std::uint64_t first = 0;
  while (first < end) {
    const std::uint64_t middle = first + (end - first) / 2;
    if (holds(middle)) {
      end = middle;
    } else {
      first = middle + 1;
    }
  }
  return first;
}

}  // namespace ens
