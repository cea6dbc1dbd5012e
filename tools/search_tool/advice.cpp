#include "search_tool/advice.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/results.hpp"
#include "common/command.hpp"
#include "common/forecast.hpp"
#include "search/active_targets.hpp"
#include "search/solved_search.hpp"
#include "search_tool/rewinding_advice.hpp"

namespace ens::cli {
namespace {

constexpr std::string_view kKeptVariateAdvice =
    "normal variates come in pairs, so if the program drew an odd number before these, the first "
    "is left over; then start at the second, with a --window";

bool keeps_variates(const Query& query) {
  if (query.results.size() == 0) return false;
  const std::vector<Call>& calls = query.results.details().calls.calls;
  return std::any_of(calls.begin(), calls.end(), std::mem_fn(&Call::keeps_variate));
}

/// Formats an expected number of `hits`, which underflows to 0 for a long pattern.
std::string describe_expected_hits(double hits) {
  return hits < 1e-9 ? "less than a billionth" : "about " + format_estimate(hits);
}

/// Warns if a call's results give so weak a probe that many positions are candidates, and replaying
/// them on the CPU dominates the time.
void warn_of_replays(const Query& query) {
  if (query.results.size() == 0) return;
  const Results::Details& results = query.results.details();
  const bool is_lone = has_lone_variate(results.calls, results.ranges);
  const double min_replay_share = keeps_variates(query) ? 0.005 : 0.05;
  const double share = std::min(1.0, ActiveTargets(query, {}).density());
  if (share < min_replay_share || share < 2 * chances_of(query)[0]) return;
  const char* cause =
      "these results say little about the first draws, as the first few items of a long shuffle do";
  if (is_lone) {
    cause = "normal variates are drawn in pairs, and one without its partner fixes little";
  } else if (keeps_variates(query)) {
    cause = "normal variates with so few significant digits fix little";
  }
  note(fmt::format("{}, so {:.{}f}% of the places are replayed whole, on the CPU, which is slow",
                   cause, 100 * share, share < 0.01 ? 1 : 0));
}

}  // namespace

void announce_search(const SearchTask& task, const SearchEstimate& estimate,
                     const DeviceSet& device_set) {
  constexpr double kMinSecondsToAnnounce = 0.1;
  const double seconds = estimate_seconds(task, estimate, device_set);
  if (whole_state_of(task)) {
    if (seconds >= kMinSecondsToAnnounce)
      note(
          "624 whole values are a state, so it is rewound until a seed appears; the whole window "
          "takes roughly " +
          describe_seconds(seconds));
    return;
  }
  if (seconds < kMinSecondsToAnnounce && estimate.needed < 1e8) return;
  note(fmt::format("expect {} hits by chance in {} {}",
                   estimate.hits < 1e-9 ? "no" : "about " + format_estimate(estimate.hits),
                   format_estimate(estimate.positions),
                   task.query().window == 1 ? "seeds" : "positions"));
  warn_of_replays(task.query());
  if (keeps_variates(task.query()) && task.query().offset + task.query().window > 1)
    note(std::string(kKeptVariateAdvice));
  warn_if_days(seconds, "--checkpoint keeps progress, and --shard shares the work");
}

std::string describe_scope(const SearchTask& task) {
  const Interval part = task.interval();
  const std::uint64_t window = task.query().window;
  const Position seeds =
      part.size() == 0 ? 0 : divide_up<Position>(part.end, window) - part.begin / window;
  return (seeds > kMaxU64 ? "2^64 seeds"
                          : format_count(static_cast<std::uint64_t>(seeds), "seed")) +
         (window == 1 ? "" : " at " + format_count(window, "offset")) +
         (task.shard().count > 1 ? " in this shard" : "");
}

namespace {

bool has_only_default_python_seeds(const SearchTask& task) {
  const SearchSpace& space = task.space();
  return task.model().traits.source.seeding == Seeding::python &&
         task.model().traits.supports_any_query && space.seeds() == kMaxU32 + 1 &&
         space.ranges().back().last == kMaxU32;
}

/// Returns whether the search left out some of Python's 64-bit seeds, all of which it could solve.
bool can_solve_larger_seeds(const SearchTask& task) {
  return task.model().traits.source.seeding == Seeding::python && task.space().seeds() <= kMaxU64 &&
         solver_for(task).has_value();
}

/// Returns "no hits in ...", followed by the likely causes or by searches that would have hits.
std::string suggest(const SearchTask& task, const Arguments& arguments) {
  // With 3 hits expected, the chance of at least one is 1 - e^-3, or 95%.
  constexpr double kHitsToAimFor = 3;
  // About what a CPU searches in hours.
  constexpr double kMaxPracticalPositions = 1e14;
  const Query& query = task.query();
  const std::vector<double> chances = chances_of(query);
  const double chance = std::accumulate(chances.begin(), chances.end(), 0.0);
  const double positions = to_double(task.interval().size());
  const double needed = std::max(kHitsToAimFor / chance, 2 * positions);
  const OutputModel::Traits& traits = task.model().traits;
  const double seeds = to_double(task.space().seeds());

  const std::string none = "no hits in " + describe_scope(task);
  const std::string target = arguments.text("--target");
  if (target.find('\\') != std::string::npos) {
    return none +
           "; --target has no escapes, so its backslash is a byte; try --hex, or the shell's "
           "$'...'";
  }
  // Values that the user has observed do come from some seed. If a chance match was unlikely, the
  // search probably had the wrong seeding, seeds or offsets, and a looser pattern would not help.
  if ((arguments.has("--values") || arguments.has("--values-file") || !traits.call.empty()) &&
      chance * std::min(positions, 0x1p32) < 0.5) {
    std::vector<std::string> causes;
    if (traits.call.empty() && query.seeding != Seeding::python)
      causes.emplace_back("be Python's (--seeding python)");
    if (traits.call.empty())
      causes.emplace_back("be the results of a call (such as --call 'mt_rand()')");
    if (traits.source.seeding == Seeding::python && seeds >= 0x1p32 && seeds < 0x1p64)
      causes.emplace_back("come from a larger seed, such as a time in milliseconds (--seeds)");
    if (seeds < 0x1p32) {
      causes.push_back(fmt::format("come from another seed (leave out {})",
                                   arguments.has("--seeds-file") ? "--seeds-file" : "--seeds"));
    }
    causes.push_back(fmt::format("come later in the stream (--window {:.0f})",
                                 std::max(1000.0, 10 * to_double(query.window))));
    return fmt::format("{}; the values may {}", none, fmt::join(causes, ", or "));
  }

  std::vector<std::string> ideas;
  if (needed < kMaxPracticalPositions) {
    if (!traits.supports_any_query || (query.window == 1 && needed <= 0x1p32 && seeds < 0x1p32)) {
      ideas.push_back(fmt::format("--seeds 0..{:.0f}", std::ceil(needed)));
    }
    if (traits.supports_any_query)
      ideas.push_back(fmt::format("--window {:.0f}", std::max(2.0, std::ceil(needed / seeds))));
  }
  ideas.emplace_back("a shorter or looser pattern");
  if (!traits.synth_advice.empty() &&
      (!traits.supports_any_query || query.seeding == Seeding::standard))
    ideas.emplace_back(traits.synth_advice);
  return fmt::format("{}, where chance would give {}; try {}", none,
                     describe_expected_hits(chance * positions), fmt::join(ideas, ", or "));
}

}  // namespace

std::string advise_after_no_hits(const SearchTask& task, const Arguments& arguments,
                                 const Solutions& solutions) {
  constexpr double kNegligibleHits = 0.01;
  if (const std::optional<WholeState> state = whole_state_of(task))
    return "no hits in " + describe_scope(task) + "; " + explain_no_seed(task, *state, solutions);
  const Query& query = task.query();
  std::string advice = suggest(task, arguments);
  if (length_of(query) > 1 &&
      chances_of(query)[0] * to_double(task.interval().size()) < kNegligibleHits)
    advice += ". --best finds the longest start of it that has any";
  if (can_solve_larger_seeds(task)) {
    advice += ". These values give any seed up to 2^64-1 with no sweep, so try --seeds 0..2^64-1";
  } else if (has_only_default_python_seeds(task)) {
    advice += ". Python also takes larger seeds, which --seeds reaches up to 2^64-1";
  }
  if (has_only_default_python_seeds(task))
    advice += ". A float seed acts as its hash(): 407.25 is 576460752303423895";
  if (query.results.size() == 0) return advice;
  const CallSequence& calls = query.results.details().calls;
  if (keeps_variates(query)) advice += fmt::format(". NumPy's and Python's {}", kKeptVariateAdvice);
  advice += fmt::format(". The call is modelled as in {}", calls.library->versions);
  const std::string& recipe = calls.calls[0].older_version_advice;
  return calls.calls.size() > 1 || recipe.empty() ? advice : advice + ". " + recipe;
}

}  // namespace ens::cli
