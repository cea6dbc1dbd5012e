#include "cpu/simd/draw_screen.hpp"

#include <algorithm>

namespace ens {
namespace {

/// From `first`, and `more` on. They wrap.
struct Symbols {
  std::uint64_t first, more;
};

/// Of the accepted draws that pass. A number's bits below `lowest` are not in its symbol.
Symbols symbols_passing(const DrawTest& test, const Draw& draw, unsigned lowest) {
  const std::uint64_t last = draw.last_result();
  const std::uint64_t low = std::min(test.low, last);
  const std::uint64_t high = low + std::min(test.extent, last - low);
  if (draw.modulus == 0) return {low >> lowest, (high >> lowest) - (low >> lowest)};
  const std::uint64_t first = (low << 8) / draw.modulus;
  return {first, (((high << 32) / draw.modulus + DrawScreen::kFractionError) >> 24) - first};
}

}  // namespace

DrawScreen::DrawScreen(const Draws& draws) : tests(draws.tests.size()) {
  const Draw& draw = draws.draw;
  const unsigned bits = draw.bits();
  if (draw.values == 1 && draw.modulus == 0) {
    if (draw.shift + bits == 32) {
      of_tiles = Symbol::top_byte;
    } else if (bits <= 8) {
      of_tiles = Symbol::low_bits;
      mask = static_cast<std::uint8_t>(draw.mask);
    }
  }
  const unsigned lowest = std::max(bits, 8U) - 8;
  const unsigned unused = of_tiles == Symbol::top_byte ? 8 - std::min(bits, 8U) : 0;
  const auto top_of_number = [&](unsigned symbol) {
    return std::uint64_t{(symbol & mask) >> unused};
  };
  for (unsigned symbol = 0; symbol <= mask; ++symbol) {
    const std::uint64_t highest = ((top_of_number(symbol) + 1) << lowest) - 1;
    if (draw.modulus != 0 ? symbol < 255 : draw.is_sure_to_accept(highest))
      last_sure = static_cast<std::uint8_t>(symbol);
  }
  for (std::size_t j = 0; j < tests; ++j) {
    const Symbols passing = symbols_passing(draws.tests[j], draw, lowest);
    unsigned lows = 0;
    unsigned highs = 0;
    for (unsigned symbol = 0; symbol < 256; ++symbol) {
      if ((top_of_number(symbol) - passing.first) % 256 > passing.more) continue;
      lows |= 1U << symbol % 16;
      highs |= 1U << symbol / 16;
    }
    for (unsigned nibble = 0; nibble < 16; ++nibble) {
      failing.at(j / 8).by_low[nibble] |= (~lows >> nibble & 1) << (7 - j % 8);
      failing.at(j / 8).by_high[nibble] |= (~highs >> nibble & 1) << (7 - j % 8);
    }
  }
}

}  // namespace ens
