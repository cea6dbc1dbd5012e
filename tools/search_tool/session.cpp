#include "search_tool/session.hpp"

#include <fmt/format.h>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "common/forecast.hpp"
#include "common/progress.hpp"
#include "common/signals.hpp"
#include "ens/error.hpp"
#include "search/best_prefix.hpp"
#include "search_tool/advice.hpp"
#include "search_tool/rewinding_advice.hpp"

namespace ens::cli {
namespace {

/// Receives the driver's verified hits and writes them. Between blocks it flushes, saves the
/// checkpoint when that is due, shows progress, and decides whether the search goes on.
class SessionObserver : public SearchObserver {
 public:
  SessionObserver(const Arguments& arguments, const SearchTask& task,
                  const SearchEstimate& estimate, const DeviceSet& device_set, SearchOutput& output,
                  const SessionLimits& limits)
      : interval_(task.interval()),
        window_(task.query().window),
        first_position_(output.state().position),
        positions_needed_(estimate.needed),
        output_(output),
        limits_(limits),
        progress_(arguments, task.query().window == 1 ? "seeds" : "positions"),
        solver_progress_(arguments, "offsets"),
        forecast_(device_set, estimate.needed < estimate.positions
                                  ? "the first " + format_estimate(estimate.listed)
                                  : "this") {}

  void on_hit(const Hit& hit) override { on_lines(output_.line_for(hit)); }

  [[nodiscard]] HitFormatter formatter() const override {
    return std::bind_front(&SearchOutput::line_for, &output_);
  }

  void on_lines(std::string_view lines) override {
    Progress::clear();
    output_.add(lines);
  }

  bool on_progress(const SearchState& state) override {
    // end() saves a finished search, after it has written any counts.
    if (!state.finished) {
      output_.flush();
      if (since_saved_.restart_if_elapsed(limits_.checkpoint_interval_seconds)) output_.save();
    }
    forecast_.update(to_double(state.position - first_position_), positions_needed_);
    progress_.update(to_double(state.position - interval_.begin), to_double(interval_.size()),
                     state.best_prefix.positions.empty()
                         ? format_count(state.hits, "hit")
                         : fmt::format("longest start {}", state.best_prefix.length));
    return may_go_on();
  }

  bool on_solving(const SearchState& /*state*/, const Solutions& solutions) override {
    solutions_ = solutions;
    solver_progress_.update(to_double(solutions.columns_done), to_double(window_));
    return may_go_on();
  }

  /// What the solver last reported. Empty if the search was a sweep.
  [[nodiscard]] const Solutions& solutions() const { return solutions_; }

  void end() {
    (solutions_.columns_done > 0 ? solver_progress_ : progress_).finish();
    output_.end();
  }

 private:
  [[nodiscard]] bool may_go_on() const {
    return signal_exit_code() == 0 && since_start_.seconds() < limits_.time_limit_seconds;
  }

  Interval interval_;
  std::uint64_t window_;
  Position first_position_;  ///< Where this run started; later than `interval_.begin` if resumed.
  double positions_needed_;  ///< An estimate of how many this run must search.
  SearchOutput& output_;
  SessionLimits limits_;
  Progress progress_, solver_progress_;
  Forecast forecast_;
  Stopwatch since_start_, since_saved_;
  Solutions solutions_;
};

/// Returns the plural noun for the items of the pattern, according to how the user gave it.
const char* name_of_pattern_items(const Query& query, const Arguments& arguments) {
  if (query.results.size() > 0) return "results";
  if (query.language != Language::ensemencer) return "characters";
  if (arguments.has("--target") || arguments.has("--hex")) return "bytes";
  if (arguments.has("--values") || arguments.has("--values-file")) return "values";
  return "parities";
}

/// Returns a phrase such as "the first 3 of 13 bytes".
std::string describe_best_prefix(const SearchTask& task, const SearchState& state,
                                 const Arguments& arguments) {
  return fmt::format("the first {} of {} {}", state.best_prefix.length, length_of(task.query()),
                     name_of_pattern_items(task.query(), arguments));
}

/// Tells the user the length of the prefix that --best found. The results of shards can be combined
/// only by their lengths, so a shard gives its length even with --quiet.
void report_best_prefix(const SearchTask& task, const SearchState& state,
                        const Arguments& arguments) {
  const std::string prefix = describe_best_prefix(task, state, arguments);
  if (task.shard().count == 1) {
    note("the longest start with any hit is " + prefix);
  } else {
    print_error(fmt::format("shard {}/{}: the longest start with any hit in this shard is {}",
                            task.shard().index, task.shard().count, prefix));
  }
}

/// Returns the seed of `position`, and its offset if the window has several.
std::string describe_seed_at(const SearchTask& task, Position position) {
  const Block block = task.space().cut(position, 1);
  const std::string offset = Integer(task.query().offset + block.first_offset).get_str();
  return fmt::format("seed {}{}", block.first_seed,
                     task.query().window == 1 ? "" : ", offset " + offset);
}

/// Describes the next position to search, and what has been found before it. That includes the best
/// prefix, whose hits --best holds back until no longer prefix can match.
std::string describe_progress(const SearchTask& task, const SearchState& state,
                              const Arguments& arguments) {
  const bool is_at_end = state.position == task.interval().end;
  std::string next = is_at_end ? "the end" : describe_seed_at(task, state.position);
  const BestPrefix& best_prefix = state.best_prefix;
  if (!best_prefix.positions.empty()) {
    return fmt::format("{}; the longest start so far is {}, first at {}", next,
                       describe_best_prefix(task, state, arguments),
                       describe_seed_at(task, best_prefix.positions.front()));
  }
  if (is_at_end) return next;
  return fmt::format(
      "{}, with {} so far{}", next, format_count(state.hits, "hit"),
      best_prefix.is_settled ? " of " + describe_best_prefix(task, state, arguments) : "");
}

/// Reports an unfinished search. Returns the exit code after a signal, and throws RunError after
/// the time limit.
int report_stopped(const Arguments& arguments, const SearchTask& task, const SearchState& state,
                   const Solutions& solutions) {
  const std::string stopped =
      describe_stopped_rewinding(task, solutions)
          .value_or("stopped before " + describe_progress(task, state, arguments) +
                    (arguments.has("--checkpoint") ? "; the same command carries on"
                                                   : "; --checkpoint would let it carry on"));
  if (signal_exit_code() == 0) throw RunError("the time limit is reached: " + stopped);
  note(stopped);
  return signal_exit_code();
}

}  // namespace

int run_session(const Arguments& arguments, const SearchTask& task, SearchOutput& output,
                DeviceSet& device_set, const SessionLimits& limits) {
  SearchState& state = output.state();
  catch_stop_signals();
  output.begin();

  note("searching on " + device_set.describe());
  if (output.is_resumed()) note("resuming at " + describe_progress(task, state, arguments));
  const SearchEstimate estimate(task, state);
  announce_search(task, estimate, device_set);

  SessionObserver observer(arguments, task, estimate, device_set, output, limits);
  std::optional<SearchTask> prefix_task;  // With --best, `output` refers to it until end().
  const bool is_best = arguments.has("--best");
  try {
    if (is_best) {
      run_best_prefix(task, device_set, state, observer, [&](const SearchTask& prefix) {
        output.switch_to_prefix(prefix_task.emplace(prefix));
      });
    } else {
      run_search(task, device_set, state, observer);
    }
  } catch (const DeviceLost&) {
    observer.end();  // Saves the progress that was made before the last device failed.
    throw;
  }
  observer.end();

  if (!state.finished) return report_stopped(arguments, task, state, observer.solutions());
  if (is_best) {
    report_best_prefix(task, state, arguments);
  } else if (state.hits == 0) {
    note(advise_after_no_hits(task, arguments, observer.solutions()));
  }
  return state.hits == 0 ? kNothingFound : kDone;
}

int report_finished(const Arguments& arguments, const SearchTask& task, SearchOutput& output) {
  note("the checkpoint shows this search finished, with " +
       format_count(output.state().hits, "hit") + " in " + describe_scope(task));
  if (arguments.has("--best")) report_best_prefix(task, output.state(), arguments);
  output.reprint_counts();
  return output.state().hits == 0 ? kNothingFound : kDone;
}

}  // namespace ens::cli
