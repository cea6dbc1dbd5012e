// Tests each position of a tile against a list of terms.
//
// The terms that fix the most bits of their values' symbols become a prefilter, which tests a whole
// vector of positions with a few byte operations. Only its survivors have their words tempered and
// tested against every term. For a short text such as `Hi` the prefilter alone is exact.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "cpu/walk/findings.hpp"
#include "cpu/walk/tiles.hpp"

namespace ens {

/// Returns whether all `terms` pass. `value_at(i)` must give the value at index i of the match.
template <class ValueAt>
bool passes_every_term(std::span<const Term> terms, const ValueAt& value_at) {
  return std::all_of(terms.begin(), terms.end(),
                     [&](const Term& term) { return term.passes(value_at(term.at)); });
}

class TermMatcher {
 public:
  /// `terms` must outlive the matcher, and so must `passed`, a TileBuffer for its scratch space.
  TermMatcher(std::span<const Term> terms, std::uint32_t* passed);

  /// Returns the symbol that tiles must carry.
  [[nodiscard]] Symbol symbol() const { return prefilter_.symbol; }

  /// Adds to `findings` each position of `tile` at which all the terms pass.
  template <class G>
  void match(const Tile<G>& tile, Findings& findings) {
    for (std::size_t i = 0; i < tests_.size(); ++i)
      tests_[i].distance = prefilter_.tests[i].distance * tile.stride;
    const bool is_exact = prefilter_.is_exact;
    if (!findings.lists_all && is_exact && tile.is_full()) {
      findings.unlisted +=
          kernels_.prefilter_by_symbols(tile.symbols, tile.size(), tests_, /*passed=*/nullptr);
      return;
    }
    const std::size_t count =
        kernels_.prefilter_by_symbols(tile.symbols, tile.size(), tests_, passed_);
    for (const std::uint32_t index : std::span(passed_, count)) {
      const auto value_at = [&](std::uint32_t at) { return tile.value(index, at); };
      if (tile.is_in_block(index) && (is_exact || passes_every_term(terms_, value_at)))
        findings.add(tile.position(index));
    }
  }

 private:
  struct SymbolPrefilter {
    Symbol symbol;
    std::vector<ByteTest> tests{};  ///< Their distances are in rows.
    int tested_bits = 0;
    bool is_exact = true;  ///< True if every survivor passes all the terms.
  };

  static SymbolPrefilter plan_prefilter(std::span<const Term> terms);
  static SymbolPrefilter plan_prefilter(std::span<const Term> terms, Symbol symbol);

  const Kernels& kernels_ = cpu_kernels();
  std::span<const Term> terms_;
  std::uint32_t* passed_;
  SymbolPrefilter prefilter_;
  std::vector<ByteTest> tests_;  // The prefilter's tests, with distances in the tile's indices.
};

}  // namespace ens
