// The CPU back end's vector loops. Counts are rounded up, so buffers need kSlack to spare.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "search/prefix_table.hpp"
#include "sweep/block.hpp"

namespace ens {

inline constexpr std::size_t kWidestGroup = 320;

template <class G>
struct GeneratorKernels {
  using Word = WordOf<G>;

  std::size_t lanes;  ///< seeds in a vector
  std::size_t group;  ///< seeds that are seeded together, to hide the multiplier's latency

  /// For a group of seeds, one a column: rows x[from..from+rows], then x[from+m..from+m+rows).
  void (*seed_rows)(Word first_seed, std::size_t from, std::size_t rows, Word* out);

  /// The group's whole states: for each vector of seeds, n rows of `lanes` words.
  void (*seed_states)(Word first_seed, Word* out);

  /// out[i] = twist(first[i], first[i + stride], middle[i]), and its symbol. By Symbol.
  std::array<void (*)(const Word* first, std::size_t stride, const Word* middle, std::size_t count,
                      Word* out, std::uint8_t* symbols),
             2>
      twist;
};

/// `(symbols[i + distance] & mask) == bits`
struct FilterTest {
  std::size_t distance;
  std::uint8_t mask, bits;
};

struct Kernels {
  const char* target;
  GeneratorKernels<Mt19937> narrow;
  GeneratorKernels<Mt19937x64> wide;

  /// Counts the i below `count` that pass every test, and lists them unless `passed` is null.
  std::size_t (*filter)(const std::uint8_t* symbols, std::size_t count,
                        std::span<const FilterTest> tests, std::uint32_t* passed);

  /// keys[i] joins the low `bits` of `length` symbols, `stride` apart, the first at the top.
  void (*join)(const std::uint8_t* symbols, std::size_t count, std::size_t stride, unsigned length,
               unsigned bits, std::uint32_t* keys);

  /// Lists the i below `count` whose key, of `length` bytes, the table's bitmap lets through.
  std::size_t (*sift)(const std::uint32_t* keys, std::size_t count, unsigned length,
                      const PrefixView& table, std::uint32_t* passed);

  template <class G>
  [[nodiscard]] const GeneratorKernels<G>& of() const {
    if constexpr (G::w == 32) {
      return narrow;
    } else {
      return wide;
    }
  }
};

/// For the best instruction set that this processor has and Highway is allowed to use.
const Kernels& cpu_kernels();

}  // namespace ens
