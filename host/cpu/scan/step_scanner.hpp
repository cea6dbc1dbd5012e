// The scan for a list of steps, such as the results of dice.
#pragma once

#include "cpu/scan/step_screen.hpp"

namespace ens {

/// Finds where a probe's steps pass: a screen on tiles, and then follow() for what is left.
class StepScanner {
 public:
  void scan(const ScanPlan& plan, const SharedProbe& probe, const Block& block, Findings& findings);

 private:
  /// Follows the steps for `span` values.
  void scan_tiles(const ScanPlan& plan, const Seeds& seeds, StepScreen& screen, std::uint32_t span,
                  Findings& findings);

  SharedProbe probe_;  // The screens are for this one.
  std::optional<StepScreen> first_stage_, last_stage_;
  TileWalker<Mt19937> walker_;
  TileBuffer passed_ = make_tile_buffer();
};

}  // namespace ens
