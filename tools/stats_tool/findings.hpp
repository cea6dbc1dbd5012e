// The result of each command of ens-stats: its task, its counts, and their fit to an ideal random
// map. summary.hpp, records.hpp and figures.hpp each present these in one form.
#pragma once

#include <vector>

#include "stats/significance.hpp"

namespace ens::cli {

struct CoverageFindings {
  const stats::CoverageTask& task;
  stats::Coverage coverage;
  stats::CoverageFit fit;
};

struct CoveringFindings {
  const stats::CoveringTask& task;
  stats::Covering covering;
  stats::CoveringFit fit;
};

struct BiasFindings {
  const stats::Region& region;
  std::vector<stats::Column> columns;
  stats::BiasFit fit;
};

struct NeighboursFindings {
  const stats::NeighboursTask& task;
  std::vector<PairSums> columns;
  stats::NeighboursFit fit;
};

/// Returns the indices of the columns that fail a test, the most significant first.
std::vector<std::size_t> failing_columns(const stats::BiasFit& fit);
std::vector<std::size_t> failing_columns(const stats::NeighboursFit& fit);

}  // namespace ens::cli
