// The CPU's prefilter for steps. A step is one wanted result of a library call, such as a die roll.
// With rejection sampling its draw has no fixed distance from the start of a match, so it cannot be
// tested like a term of a fixed pattern.
//
// This is a bit-parallel dynamic program, akin to shift-or string matching (Baeza-Yates and Gonnet,
// "A New Approach to Text Searching", 1992). It keeps a bit for each draw of a tile, which says
// that the remaining steps may pass from there, and takes the steps from the last to the first.
// Step j may pass from a draw
//
//   if that draw may give a wanted result, and step j + 1 may pass from the next draw,
//   or if that draw may be rejected, and step j itself may pass from the next draw.
//
// Draws are judged by their signatures (backend/step_signatures.hpp), and one test of a draw serves
// every position, through any run of rejections. For dice `4 2`:
//
//   draws          4   x   2   x   4   5   4        (x is rejected)
//   step 1 (`2`)   0   1   1   0   0   0   0   1    (beyond the tile, anything may pass)
//   step 0 (`4`)   1   0   0   0   0   0   1
//
// So that whole vectors of bits move at once, runs of rejections are crossed by doubling: in *hops*
// of 1, 2, 4 and 8 draws. Consecutive steps that reject the same signatures share the bitmaps that
// say where each hop can start:
//
//   draws          x   x   x   2   x
//   hop of 1       1   1   1   0   1
//   hop of 2       1   1   0   0   0
#pragma once

#include "cpu/walk/tiles.hpp"

namespace ens {

class StepPrefilter {
 public:
  /// Takes enough of the probe's steps and values to pass about `target_rate` of all positions, or
  /// fewer. For tiles at one offset, the first `unknown_values` values may be wrong (see
  /// backend/early_stop.hpp), and are taken to match anything.
  StepPrefilter(const Probe& probe, double target_rate, std::uint32_t unknown_values = 0);

  [[nodiscard]] std::uint32_t unknown_values() const { return unknown_values_; }

  /// Returns the number of values that the prefilter reads from each position.
  [[nodiscard]] std::uint32_t span() const { return span_; }
  /// Returns the estimated fraction of positions that pass.
  [[nodiscard]] double pass_rate() const { return pass_rate_; }

  /// Lists in the TileBuffer `passed` the indices of `tile` at which the steps may pass, and
  /// returns that list. For a tile of one row, every listed index is in the block.
  std::span<const std::uint32_t> apply(const Tile<Mt19937>& tile, std::uint32_t* passed);

 private:
  static constexpr unsigned kMaxHops = 4;

  struct PrefilteredStep {
    Draw draw;
    StepSignatures signatures;
    std::uint32_t start;  ///< The number of values that earlier steps take, with no rejection.
    std::uint32_t
        signatures_start;  ///< `start` of the first consecutive step with these signatures.
    unsigned hops;         ///< Any position that meets 2^hops rejections in a row passes.
  };

  void lay_out(const Tile<Mt19937>& tile);
  void make_signatures(const Tile<Mt19937>& tile, const PrefilteredStep& step);
  void mark(const PrefilteredStep& step, ByteRange range, std::uint64_t* marks);
  void mark_rejected_runs(const PrefilteredStep& step);
  void apply_step(const PrefilteredStep& step);

  /// Returns the number of bits that stand for the draws which start before `row` of the tile.
  [[nodiscard]] std::size_t bits_before(std::size_t row) const {
    return ((row + (1U << row_shift_) - 1) >> row_shift_) * stride_;
  }
  /// Returns the index of the word with the first bit of `row`, rounded down to a whole vector.
  [[nodiscard]] std::size_t first_word_of(std::size_t row) const {
    return bits_before(row) / (64 * kBitmapWordMultiple) * kBitmapWordMultiple;
  }

  const Kernels& kernels_ = cpu_kernels();
  std::vector<PrefilteredStep> steps_;
  std::uint32_t unknown_values_, span_ = 0;
  std::uint32_t draw_lengths_or_ = 0;  // The bitwise OR of the steps' Draw::values.
  double pass_rate_ = 1;

  // The layout for the latest tile: its rows, including those that its last matches read, its
  // stride, and the words in each bitmap. Draws start only in every 2^row_shift_-th row.
  std::size_t rows_ = 0, stride_ = 0, words_ = 0;
  unsigned row_shift_ = 0;

  // Arrays in `memory_`, with a byte or a bit for each draw.
  std::uint8_t* signatures_ = nullptr;
  std::uint64_t* zeros_ = nullptr;     // All clear.
  std::uint64_t* may_pass_ = nullptr;  // The steps applied so far may pass from this draw.
  std::uint64_t* wanted_ = nullptr;    // This draw may give a result that the current step wants.
  // In bitmap k, the 2^k draws from this one on may all be rejected.
  std::array<std::uint64_t*, kMaxHops + 1> rejected_runs_{};

  VectorBuffer<std::uint64_t> memory_;
};

}  // namespace ens
