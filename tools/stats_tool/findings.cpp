#include "stats_tool/findings.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ens::cli {
namespace {

/// `rank_of(column)` starts with the column's corrected p-value. Its second part orders the columns
/// whose p-values are equal, as they are when they underflow to 0.
template <class Fit, class RankOf>
std::vector<std::size_t> ranked_failures(const Fit& fit, const RankOf& rank_of) {
  std::vector<std::size_t> failing;
  for (std::size_t i = 0; i < fit.columns.size(); ++i) {
    if (fit.verdict.rejects(rank_of(fit.columns[i]).first)) failing.push_back(i);
  }
  std::stable_sort(failing.begin(), failing.end(), [&](std::size_t a, std::size_t b) {
    return rank_of(fit.columns[a]) < rank_of(fit.columns[b]);
  });
  return failing;
}

}  // namespace

std::vector<std::size_t> failing_columns(const stats::BiasFit& fit) {
  return ranked_failures(fit, [](const stats::ColumnFit& column) {
    return std::pair(column.least_adjusted(), -column.bytes.statistic);
  });
}

std::vector<std::size_t> failing_columns(const stats::NeighboursFit& fit) {
  return ranked_failures(fit, [](const stats::NeighbourFit& column) {
    return std::pair(column.p_corrected, -std::abs(column.correlation.value_or(0)));
  });
}

}  // namespace ens::cli
