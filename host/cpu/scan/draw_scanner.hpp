#pragma once

#include "cpu/walk/findings.hpp"
#include "cpu/walk/tiles.hpp"

namespace ens {

/// Finds where a probe's draws pass.
class DrawScanner {
 public:
  void scan(const ScanPlan& plan, const Probe& probe, const Block& block, Findings& findings);

 private:
  /// A screen on tiles that aims to leave no more than a share of the positions.
  struct Round {
    Round(const Probe& probe, double share);
    Round(const Draws& first, std::uint32_t span, double share);

    DrawScreen screen;
    std::uint32_t values;  ///< that it reads from each position on
    double chance;         ///< of passing it
  };

  void scan_tiles(const ScanPlan& plan, const Probe& probe, const Seeds& seeds, const Round& round,
                  bool only_screens, Findings& findings);
  void scan_planes(const ScanPlan& plan, const Probe& probe, const Block& block,
                   Findings& findings);
  void scan_masks(const ScanPlan& plan, const Probe& probe, const Block& block, Findings& findings);

  const Kernels& kernels_ = cpu_kernels();
  TileWalker<Mt19937> walker_;
  MaskReader masks_;
  PlaneStrands planes_;
  VectorBuffer<std::uint8_t> symbols_, room_;
  TileBuffer passed_ = make_tile_buffer();
};

}  // namespace ens
