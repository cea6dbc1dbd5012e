// The screen that planes and masks apply to a call that may reject values. It reads a draw's digit:
// the top few bits of its number, or of a remainder by an even number, the low bits that the value
// shares.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lang/draws.hpp"

namespace ens {

struct DigitScreen {
  static constexpr std::size_t kMostTests = 18;
  /// Planes look at a digit when so many more values have been made.
  static constexpr std::uint32_t kLag = 64;

  std::uint32_t values = 0, at = 0;  ///< a draw takes so many, and this one has the digit
  unsigned lowest = 0, bits = 0;     ///< of the digit, in its value
  std::uint32_t last_sure = 0;       ///< a draw with a larger digit may be rejected
  /// For a remainder kTopNibble, and otherwise none: it may be rejected if its value has them all.
  std::uint32_t doubt_bits = 0;
  std::vector<std::optional<std::uint8_t>> digits;  ///< of the first results; none if it is free

  [[nodiscard]] std::uint32_t value_bits() const {
    return ((1U << bits) - 1) << lowest | doubt_bits;
  }

  /// The values that planes must walk in place of a probe's own.
  [[nodiscard]] std::uint32_t span() const { return at + kLag + 1; }

  /// How many draws it reads for each result, on average.
  [[nodiscard]] double draws_for_a_result() const;

  /// At most this share of all positions passes the first so many tests.
  [[nodiscard]] double chance(std::size_t tests) const;
};

/// With digits of up to `most_bits`. None if no few bits of a value tell a draw's result.
std::optional<DigitScreen> digit_screen_for(const Draws& draws, unsigned most_bits);

}  // namespace ens
