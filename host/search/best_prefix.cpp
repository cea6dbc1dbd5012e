#include "search/best_prefix.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "calls/results.hpp"
#include "ens/error.hpp"
#include "search/solved_search.hpp"

namespace ens {
namespace {

/// Each further byte matches one position in 256, so a prefix with more hits than this is almost
/// never the longest.
constexpr std::uint64_t kMaxBufferedHits = 4096;

Query truncated(Query query, std::size_t length) {
  if (query.results.size() > 0) {
    const Results::Details& all = query.results.details();
    query.results =
        Results({all.calls,
                 {all.ranges.begin(), all.ranges.begin() + static_cast<std::ptrdiff_t>(length)}});
  } else {
    const auto first = query.pattern.tests().begin();
    query.pattern = Pattern({first, first + static_cast<std::ptrdiff_t>(length)});
  }
  return query;
}

bool is_buffer_full(const SearchTask& task, const BestPrefix& best_prefix) {
  return best_prefix.positions.size() >=
         std::min(task.query().limit.value_or(kMaxU64), kMaxBufferedHits);
}

/// Collects the hits of one prefix, and stops the search when a longer prefix should be searched
/// for.
class BestPrefixObserver : public SearchObserver {
 public:
  BestPrefixObserver(const SearchTask& task, SearchState& state, SearchObserver& outer)
      : task_(task), state_(state), outer_(outer), searched_length_(wanted_length()) {}

  [[nodiscard]] std::size_t searched_length() const { return searched_length_; }
  [[nodiscard]] bool was_stopped() const { return was_stopped_; }

  void on_hit(const Hit& hit) override {
    BestPrefix& best_prefix = state_.best_prefix;
    const std::size_t length = matched_length(hit);
    if (length > best_prefix.length) best_prefix = {length, {}};
    if (length == best_prefix.length && !is_buffer_full(task_, best_prefix)) {
      best_prefix.positions.push_back(
          task_.space().position_of(hit.seed, Integer(hit.offset - task_.query().offset).get_ui()));
    }
  }

  bool on_progress(const SearchState& inner) override {
    state_.position = inner.position;
    was_stopped_ = !outer_.on_progress(state_);
    return !was_stopped_ && wanted_length() == searched_length_ &&
           state_.best_prefix.length < full_length_;
  }

 private:
  [[nodiscard]] std::size_t wanted_length() const {
    const BestPrefix& best_prefix = state_.best_prefix;
    return best_prefix.length +
           (best_prefix.length == 0 || is_buffer_full(task_, best_prefix) ? 1 : 0);
  }

  /// Returns the length of the prefix that `hit` matches. The replay doubles in length, so that a
  /// long pattern is replayed only about as far as it matches.
  std::size_t matched_length(const Hit& hit) {
    for (std::size_t length = searched_length_ + 1;; length *= 2) {
      length = std::min(length, full_length_);
      const std::size_t matched_length = task_.model().matched_length(
          replayer_->replay(hit.seed, hit.offset, length), task_.query());
      if (matched_length < length || length == full_length_) return matched_length;
    }
  }

  const SearchTask& task_;
  SearchState& state_;
  SearchObserver& outer_;
  const std::size_t full_length_ = length_of(task_.query());
  const std::size_t searched_length_;
  const std::unique_ptr<Replayer> replayer_ = task_.model().make_replayer();
  bool was_stopped_ = false;
};

/// Returns `task` cut to its first `length` values or results.
SearchTask truncate_task(const SearchTask& task, std::size_t length) {
  return SearchTask(truncated(task.query(), length), task.count_only(), task.shard());
}

/// Continues the sweep from `state`, and reports progress but no hits to `observer`. Returns true
/// once `state.best_prefix.length` is final, and false if the observer stopped the sweep.
bool find_best_prefix(const SearchTask& task, DeviceSet& device_set, SearchState& state,
                      SearchObserver& observer) {
  while (state.position < task.interval().end &&
         state.best_prefix.length < length_of(task.query())) {
    BestPrefixObserver best_prefix(task, state, observer);
    Query query = truncated(task.query(), best_prefix.searched_length());
    query.limit.reset();
    const SearchTask prefix_task(std::move(query), /*count_only=*/false, task.shard());
    SearchState inner(prefix_task);
    inner.position = state.position;
    run_search(prefix_task, device_set, inner, best_prefix);
    if (best_prefix.was_stopped()) return false;
  }
  return true;
}

/// Passes on progress, and counts hits without reporting them.
class SilentObserver : public SearchObserver {
 public:
  SilentObserver(const SearchState& state, SearchObserver& outer) : state_(state), outer_(outer) {}

  void on_hit(const Hit& /*hit*/) override {}
  bool on_progress(const SearchState& /*inner*/) override { return outer_.on_progress(state_); }

 private:
  const SearchState& state_;
  SearchObserver& outer_;
};

/// Returns whether the pattern holds a whole state, and rewinding that gives a hit. No sweep of the
/// prefixes is needed then.
bool is_found_by_rewinding(const SearchTask& task, DeviceSet& device_set, const SearchState& state,
                           SearchObserver& observer) {
  const std::optional<SeedSolver> solver = solver_for(task);
  if (!solver || solver->whole_state() == nullptr) return false;
  SearchState inner(task);
  SilentObserver silent(state, observer);
  run_search(task, device_set, inner, silent);
  return inner.hits > 0;
}

/// Reports the buffered hits, and turns `state` into that of an ordinary search for `prefix_task`.
void settle_best_prefix(const SearchTask& prefix_task, SearchState& state,
                        SearchObserver& observer) {
  BestPrefix& best_prefix = state.best_prefix;
  const Query& query = prefix_task.query();
  const std::unique_ptr<Replayer> replayer = prefix_task.model().make_replayer();
  for (const Position position : best_prefix.positions) {
    const Block block = prefix_task.space().cut(position, 1);
    const Replay replay =
        replayer->replay(block.first_seed, query.offset + block.first_offset, best_prefix.length);
    if (prefix_task.model().matched_length(replay, query) != best_prefix.length)
      throw InputError(
          "the checkpoint names a place that is no hit; name a new file to start again");
    if (!prefix_task.count_only()) observer.on_hit(replay.hit);
  }
  state.hits = state.counts[0] = best_prefix.positions.size();
  if (is_buffer_full(prefix_task, best_prefix)) state.position = best_prefix.positions.back() + 1;
  best_prefix.positions.clear();
  best_prefix.is_settled = true;
}

}  // namespace

void run_best_prefix(const SearchTask& task, DeviceSet& device_set, SearchState& state,
                     SearchObserver& observer,
                     const std::function<void(const SearchTask&)>& on_prefix) {
  if (state.position == task.interval().begin &&
      is_found_by_rewinding(task, device_set, state, observer))
    state.best_prefix.length = length_of(task.query());
  if (!state.best_prefix.is_settled && !find_best_prefix(task, device_set, state, observer)) return;
  if (state.best_prefix.length == 0) {
    state.finished = true;
    return;
  }
  const SearchTask prefix_task = truncate_task(task, state.best_prefix.length);
  on_prefix(prefix_task);
  if (!state.best_prefix.is_settled) settle_best_prefix(prefix_task, state, observer);
  run_search(prefix_task, device_set, state, observer);
}

}  // namespace ens
