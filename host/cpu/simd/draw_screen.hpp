// The screen that tiles apply to a call that may reject values. It reads one byte for each draw.
#pragma once

#include <array>
#include <optional>

#include "backend/block.hpp"
#include "lang/draws.hpp"

namespace ens {

/// A draw's symbol is the top eight bits of its number, or all if it has fewer. Of a remainder it
/// is the top of remainder / modulus + up to kFractionError, and 255 if the draw is rejected.
struct DrawScreen {
  static constexpr std::size_t kMostTests = 16;
  static constexpr std::uint32_t kFractionError = 1 << 18;  ///< in 2^32

  /// For at most kMostTests.
  explicit DrawScreen(const Draws& draws);

  /// A test has a bit in one of these, the first the top bit of the first. It is set in the entry
  /// for either of a symbol's nibbles only if no draw with that symbol is accepted and passes.
  struct Failing {
    std::array<std::uint8_t, 16> by_low, by_high;
  };

  std::array<Failing, kMostTests / 8> failing{};
  std::size_t tests;
  /// A draw is sure to be accepted if its symbol, under the mask, is at most `last_sure`.
  std::uint8_t mask = 0xFF, last_sure = 0;
  std::optional<Symbol> of_tiles;  ///< none if it takes Kernels::draw_symbols()
};

}  // namespace ens
