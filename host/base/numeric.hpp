// Small arithmetic helpers, for machine integers and for Integer.
#pragma once

#include <cstdint>
#include <limits>

#include "ens/integer.hpp"

namespace ens {

static_assert(sizeof(unsigned long) == 8, "GMP's `ui` functions must take 64 bits");

inline constexpr std::uint64_t kMaxU32 = std::numeric_limits<std::uint32_t>::max();
inline constexpr std::uint64_t kMaxU64 = std::numeric_limits<std::uint64_t>::max();

/// Returns the number of bits in the magnitude of `number`, or 1 for zero.
inline std::size_t bit_length(const Integer& number) {
  return mpz_sizeinbase(number.get_mpz_t(), 2);
}

/// Returns whether a double can hold `number` with no rounding.
inline bool is_exact_as_double(const Integer& number) {
  return bit_length(number) <= 1000 && number == number.get_d();
}

template <class T>
constexpr double to_double(T number) {
  return static_cast<double>(number);
}

template <class T>
constexpr T divide_up(T number, T divisor) {
  return number / divisor + (number % divisor != 0 ? 1 : 0);
}

template <class T>
constexpr T round_up(T number, T multiple) {
  return divide_up(number, multiple) * multiple;
}

}  // namespace ens
