// The CPU's screen for steps. It keeps a bit for each draw of a tile, which says that the steps may
// pass from there on, and takes the steps from the last to the first. Step j may pass from a draw
//
//   if that draw may be right, and step j + 1 may pass from the next draw,
//   or if that draw may be rejected, and step j itself may pass from the next.
//
// So one look at each draw serves every position, through any run of rejections. For dice `4 2`:
//
//   draws          4   x   2   x   4   5   4        (x is rejected)
//   step 1 (`2`)   0   1   1   0   0   0   0   1    (beyond the tile, anything may pass)
//   step 0 (`4`)   1   0   0   0   0   0   1
//
// Each step's bits start where that step first can, so its next step's bits are at the same index.
#pragma once

#include "cpu/walk/tiles.hpp"

namespace ens {

class StepScreen {
 public:
  /// Takes enough of the steps, and of the values, to pass no more than about that share. At one
  /// offset, it can take the first values as `unknown`.
  StepScreen(const Probe& probe, double share, std::uint32_t unknown = 0);

  [[nodiscard]] std::uint32_t unknown() const { return unknown_; }

  /// How many values it reads from each position on.
  [[nodiscard]] std::uint32_t span() const { return span_; }
  [[nodiscard]] double chance() const { return chance_; }

  /// Lists the tile's indices that may pass, and returns how many.
  std::size_t apply(const Tile<Mt19937>& tile, std::uint32_t* passed);

 private:
  static constexpr std::size_t kSpareWords = 10;  // The vector loops read so far past the end.

  struct ScreenedStep {
    Draw draw;
    StepSymbols symbols;
    std::uint32_t start;          ///< the values that the steps before take, if none rejects
    std::uint32_t symbols_start;  ///< that of the first in a row of steps with the same symbols
    std::size_t longest_run;      ///< So many rejections in a row are let through.
  };

  void take_step(const ScreenedStep& step, const std::uint8_t* symbols, std::size_t count,
                 std::size_t unknown, std::size_t distance);

  const Kernels& kernels_ = cpu_kernels();
  std::vector<ScreenedStep> steps_;
  std::uint32_t unknown_, span_ = 0;
  std::uint32_t common_values_ = 0;  // Every step takes a multiple of so many values.
  double chance_ = 1;
  VectorBuffer<std::uint8_t> symbols_;
  VectorBuffer<std::uint64_t> marks_;
  std::vector<std::uint64_t> alive_;
};

}  // namespace ens
