// Predicts the hits and the duration of a search from probabilities and the planner's costs.
#pragma once

#include <optional>

#include "search/task.hpp"
#include "solve/solver.hpp"
#include "sweep/device_set.hpp"

namespace ens {

/// Expected values for the part of a search that is still to be done.
struct SearchEstimate {
  SearchEstimate(const SearchTask& task, const SearchState& state);

  double positions;   ///< The positions that are left.
  double hits = 0;    ///< The hits among them.
  double listed = 0;  ///< The hits that the limit lets through.
  double needed = 0;  ///< The positions to scan until every target has reached the limit.
};

/// Returns the task's SeedSolver, if it has one that rewinds a whole state, or is expected to
/// finish before a sweep would.
std::optional<SeedSolver> solver_if_faster(const SearchTask& task, const SearchEstimate& estimate,
                                           const DeviceSet& device_set);

/// Returns the expected duration, before anything is measured. It is right within a small factor.
double estimate_seconds(const SearchTask& task, const SearchEstimate& estimate,
                        const DeviceSet& device_set);

}  // namespace ens
