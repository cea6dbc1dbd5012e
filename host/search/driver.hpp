// The search from query to hits: order, limits, verification and progress, for every back end.
#pragma once

#include <vector>

#include "ens/search.hpp"
#include "sweep/fleet.hpp"
#include "sweep/space.hpp"

namespace ens {

/// A checked query, and what to do with it.
class SearchTask {
 public:
  /// Throws InputError for a query that cannot be run. Counting lifts the limit.
  explicit SearchTask(Query query, bool count_only = false, Shard shard = {});

  [[nodiscard]] const Query& query() const { return query_; }
  [[nodiscard]] bool count_only() const { return count_only_; }
  [[nodiscard]] const Shard& shard() const { return shard_; }
  [[nodiscard]] const Space& space() const { return space_; }
  [[nodiscard]] Interval interval() const { return shard_.of(space_.size()); }

 private:
  Query query_;
  bool count_only_;
  Shard shard_;
  Space space_;
};

/// All that is needed to carry a search on.
struct SearchState {
  explicit SearchState(const SearchTask& task);

  Position position;                  ///< every hit before it has been delivered, and no other
  std::vector<std::uint64_t> counts;  ///< for each target
  std::uint64_t hits = 0;             ///< their sum
  bool finished = false;              ///< at the end, or with every target at its limit
};

class SearchObserver {
 public:
  virtual ~SearchObserver() = default;
  virtual void on_hit(const Hit& hit) = 0;

  /// Called between blocks, when the state agrees with the hits so far. False stops the search.
  virtual bool on_progress(const SearchState& state) = 0;
};

/// Carries on from `state`, and keeps it current. The observer is called on this thread.
void run_search(const SearchTask& task, Fleet& fleet, SearchState& state, SearchObserver& observer);

}  // namespace ens
