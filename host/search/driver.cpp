// A search is a SweepJob. The sweep hands blocks to SearchWorkers (search/worker.hpp), which scan,
// verify and format them on their own threads. SearchJob::commit() then receives their results in
// block order, applies the hit limit, and passes the hits to the observer.
#include "search/driver.hpp"

#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "search/block_limit.hpp"
#include "search/estimate.hpp"
#include "search/solved_search.hpp"
#include "search/worker.hpp"
#include "sweep/sweep.hpp"

namespace ens {
namespace {

/// One attempt at a search, from `state` on, with a fixed set of devices.
class SearchJob : public SweepJob {
 public:
  SearchJob(const SearchTask& task, DeviceSet& device_set, SearchState& state,
            SearchObserver& observer)
      : task_(task),
        device_set_(device_set),
        state_(state),
        observer_(observer),
        formatter_(observer.formatter()),
        end_(task.interval().end),
        estimate_(task, state),
        expected_end_(to_double(state.position) + estimate_.needed),
        block_limit_(task, device_set.workers()),
        limits_(task.query(), state.counts),
        replay_pool_(task.model(), resolve_thread_count(device_set.threads())) {}

  Attempt run() {
    if (limits_.are_all_full()) {
      reached(state_.position);
      return Attempt::ended;
    }
    const SharedProbe probe = limits_.active_targets()->probe();
    return sweep(task_.space(), {state_.position, end_}, *probe, device_set_, *this);
  }

  Work start_worker(Device& device) override {
    const auto worker =
        std::make_shared<SearchWorker>(task_, limits_, device, replay_pool_, formatter_);
    return [this, worker](const Block& block) -> Commit {
      return std::bind_front(&SearchJob::commit, this, worker->search(block));
    };
  }

  bool reached(Position position) override {
    state_.position = position;
    state_.finished = position == end_ || limits_.are_all_full();
    if (!state_.finished) limits_.drop_full_targets_if_worthwhile();
    return observer_.on_progress(state_) && !state_.finished;
  }

  [[nodiscard]] std::uint64_t largest_block() const override {
    const auto targets = limits_.active_targets();
    if (task_.count_only() && targets->is_countable()) return kMaxBlockSize;
    return block_limit_.max_positions(targets->density());
  }

  [[nodiscard]] double expected_end() const override { return expected_end_; }

  [[nodiscard]] double planned_seconds() const override {
    return estimate_seconds(task_, estimate_, device_set_);
  }

 private:
  void commit(const std::vector<BlockResult>& results) {
    for (const BlockResult& result : results) {
      for (const auto [target, hits] : result.counts) add_hits(target, hits);
      for (const Hit& hit : result.hits) {
        if (limits_.is_full(hit.target)) continue;
        observer_.on_hit(hit);
        add_hits(hit.target, 1);
      }
      commit_lines(result);
    }
  }

  /// Passes on each run of the lines of `result` that are within their targets' limits.
  void commit_lines(const BlockResult& result) {
    std::size_t run_start = 0;
    std::size_t run_end = 0;
    const auto pass_on_run = [&] {
      if (run_end > run_start)
        observer_.on_lines(std::string_view(result.text).substr(run_start, run_end - run_start));
    };
    for (const auto [target, end] : result.lines) {
      if (limits_.is_full(target)) {
        pass_on_run();
        run_start = end;
      } else {
        add_hits(target, 1);
      }
      run_end = end;
    }
    pass_on_run();
  }

  void add_hits(std::size_t target, std::uint64_t hits) {
    state_.hits += hits;
    state_.counts[target] += hits;
    if (state_.counts[target] >= limits_.limit()) limits_.mark_full(target);
  }

  const SearchTask& task_;
  DeviceSet& device_set_;
  SearchState& state_;
  SearchObserver& observer_;
  const HitFormatter formatter_;
  const Position end_;
  const SearchEstimate estimate_;
  const double expected_end_;
  const BlockLimit block_limit_;
  HitLimits limits_;
  ReplayPool replay_pool_;
};

class CallbackObserver : public SearchObserver {
 public:
  CallbackObserver(const std::function<void(const Hit&)>& on_hit,
                   const std::function<bool(const SearchState&)>& on_progress)
      : on_hit_(on_hit), on_progress_(on_progress) {}

  void on_hit(const Hit& hit) override { on_hit_(hit); }
  bool on_progress(const SearchState& state) override { return on_progress_(state); }

 private:
  const std::function<void(const Hit&)>& on_hit_;
  const std::function<bool(const SearchState&)>& on_progress_;
};

}  // namespace

void run_search(const SearchTask& task, DeviceSet& device_set, SearchState& state,
                SearchObserver& observer) {
  if (const auto solver = solver_if_faster(task, SearchEstimate(task, state), device_set))
    return run_solved_search(task, *solver, state, observer);
  device_set.run_attempts([&] { return SearchJob(task, device_set, state, observer).run(); });
}

SearchState run_search(const SearchTask& task, DeviceSet& device_set,
                       const std::function<void(const Hit&)>& on_hit,
                       const std::function<bool(const SearchState&)>& on_progress) {
  SearchState state(task);
  CallbackObserver callbacks(on_hit, on_progress);
  run_search(task, device_set, state, callbacks);
  return state;
}

}  // namespace ens
