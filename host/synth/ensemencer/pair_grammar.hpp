// Finds the repeats in a text by Re-Pair (N. J. Larsson and A. Moffat, "Offline dictionary-based
// compression", 1999): it gives the most frequent pair of neighbouring symbols a symbol of its own,
// and does so again until no pair occurs twice. For example:
//
//   abcabcab   with 256 = a b       becomes   256 c 256 c 256
//              with 257 = c 256     becomes   256 257 257
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace ens::synth {

/// A grammar that derives one text. A symbol below kFirstPair is a byte.
struct PairGrammar {
  static constexpr int kFirstPair = 256;

  /// The symbol kFirstPair + i stands for the two symbols `pairs[i]`, which are both lower.
  std::vector<std::array<int, 2>> pairs;
  std::vector<int> text;

  [[nodiscard]] int symbols() const { return kFirstPair + static_cast<int>(pairs.size()); }
  [[nodiscard]] const std::array<int, 2>& pair_of(int symbol) const {
    return pairs[symbol - kFirstPair];
  }
};

/// Returns the grammar of `text`, in O(n log n) time and O(n) memory.
PairGrammar find_pairs(std::string_view text);

}  // namespace ens::synth
