// Scans a block for a list of steps (pattern/steps.hpp), such as the results of dice. Each tile
// goes through a StepPrefilter, and the steps are then followed from each survivor in scalar code.
#pragma once

#include "cpu/scan/step_prefilter.hpp"

namespace ens {

class StepScanner {
 public:
  /// Adds to `findings`, in no set order, each position of `block` at which the probe's steps may
  /// pass.
  void scan(const ScanPlan& plan, const SharedProbe& probe, const Block& block, Findings& findings);

 private:
  /// Builds the prefilters, unless they were built for the same arguments.
  void prepare(const SharedProbe& probe, std::uint32_t unknown_values);

  /// Scans in two stages if the block has one offset and the first stage rejects enough seeds.
  void scan_in_stages(const ScanPlan& plan, const Seeds& seeds, Findings& findings);

  /// Lists the seeds that pass the first stage's prefilter. Their block must have one offset.
  void scan_first_stage(const ScanPlan& plan, const Seeds& seeds, Findings& survivors);

  /// Applies the last stage's prefilter, and follows the steps from each survivor.
  void scan_last_stage(const ScanPlan& plan, const Seeds& seeds, Findings& findings);

  /// Returns the indices of `tile` that pass the last stage's prefilter.
  std::span<const std::uint32_t> last_survivors_of(const Tile<Mt19937>& tile);

  /// Hands `consume` tiles of words, with `span` values to read from each position.
  void walk(const ScanPlan& plan, const Seeds& seeds, std::uint32_t span,
            const TileWalker<Mt19937>::Consumer& consume);

  SharedProbe probe_;  // The probe that the prefilters were built for.
  std::optional<StepPrefilter> first_stage_, last_stage_;
  std::optional<SwapPrefilter> swaps_;  // If set, it replaces `last_stage_`.
  TileWalker<Mt19937> walker_;
  TileBuffer passed_ = make_tile_buffer();
};

}  // namespace ens
