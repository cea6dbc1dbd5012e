// Runs a search from a task to verified hits. Ordering, hit limits, verification and progress are
// handled here, once for all back ends.
#pragma once

#include <string_view>

#include "search/task.hpp"
#include "solve/solutions.hpp"
#include "sweep/device_set.hpp"

namespace ens {

/// Receives the results of a search, on the thread that called run_search().
class SearchObserver {
 public:
  virtual ~SearchObserver() = default;
  /// Called for each hit, in order of seed, offset and target.
  virtual void on_hit(const Hit& hit) = 0;

  /// An observer that only writes hits out returns the function that formats one. A sweep then
  /// calls that function on the threads that verify hits, and on_lines() in place of on_hit().
  [[nodiscard]] virtual HitFormatter formatter() const { return {}; }

  /// Receives the lines of consecutive hits, in the order of on_hit().
  virtual void on_lines(std::string_view /*lines*/) {}

  /// Called between blocks, when `state` accounts for exactly the hits reported so far. Returns
  /// false to stop the search.
  virtual bool on_progress(const SearchState& state) = 0;

  /// Called in place of on_progress() while a solver works through the window, during which `state`
  /// stands still, and once more when the solutions are complete. Returns false to stop the search.
  virtual bool on_solving(const SearchState& state, const Solutions& /*solutions*/) {
    return on_progress(state);
  }
};

/// Continues the search from `state`, and keeps `state` current. Throws DeviceLost if every device
/// fails, and `state` is then good for resuming.
void run_search(const SearchTask& task, DeviceSet& device_set, SearchState& state,
                SearchObserver& observer);

/// Runs the search from its beginning, with callbacks for the observer. Returns the final state.
SearchState run_search(const SearchTask& task, DeviceSet& device_set,
                       const std::function<void(const Hit&)>& on_hit,
                       const std::function<bool(const SearchState&)>& on_progress);

}  // namespace ens
