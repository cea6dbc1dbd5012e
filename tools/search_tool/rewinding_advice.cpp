#include "search_tool/rewinding_advice.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "search/solved_search.hpp"

namespace ens::cli {
namespace {

/// The number of offsets, from 0, in which a seed is looked for when the window has none.
constexpr std::uint64_t kLowestOffsets = 100'000'000;

/// Explains that the values are no generator's output, since `state` fails test number `misfit`.
std::string explain_misfit(const Query& query, const WholeState& state, std::size_t misfit) {
  const std::string run =
      fmt::format("values {} to {}", state.run_start() + 1, state.run_start() + Mt19937::n);
  const std::vector<ValueTest>& tests = query.pattern.tests();
  const bool have_31_bits =
      !tests.empty() && std::all_of(tests.begin(), tests.end(),
                                    [](const ValueTest& test) { return test.low <= INT32_MAX; });
  return fmt::format(
      "the values are not MT19937's output, for any seed or offset: {}. {}",
      misfit == state.run_start() ? "no state gives " + run
                                  : fmt::format("value {} does not fit {}", misfit + 1, run),
      have_31_bits ? "All are below 2^31, so they may be the results of a call, such as PHP's "
                     "mt_rand()"
                   : "One may be mistyped, missing or out of order, or they may be another "
                     "generator's");
}

/// Names the seed that gives the values at `offset`, and says why `task` did not list it.
std::string explain_unlisted(const SearchTask& task, const Solution& solution,
                             const Integer& offset) {
  const Query& query = task.query();
  const OutputModel::Traits& traits = task.model().traits;
  const std::string origin =
      fmt::format("seed {} gives them at offset {}", solution.seed, offset.get_str());
  std::vector<std::string> flags;
  if (solution.seeding != traits.source.seeding) {
    flags.push_back(fmt::format("--seeding {}", name_of(solution.seeding)));
    if (!traits.call.empty())
      return fmt::format("{}, but with {}, which is not the seeding of {}", origin, flags[0],
                         quote(traits.call));
  }
  if (!task.space().contains(solution.seed))
    flags.push_back(fmt::format("--seeds {}", solution.seed));
  if (offset < query.offset || offset >= query.offset + query.window)
    flags.push_back("--offset " + offset.get_str());
  if (!flags.empty()) return fmt::format("{}, so give {}", origin, fmt::join(flags, " "));
  // The state is tested against only the first few thousand values of a call.
  if (const std::optional<std::string> mismatch = find_mismatch_at(query, solution.seed, offset))
    return fmt::format("{}, but only at first: {}", origin, *mismatch);
  return origin + ", which is in another shard";
}

/// Explains that neither the window nor the lowest offsets have a seed.
std::string explain_no_seeding(const Query& query) {
  constexpr double kWindowToSuggest = 1e10;  // Some seconds of rewinding.
  // A wrong value shows for certain only if the 624 values after it are given too.
  const bool may_hide_a_typo = length_of(query) < 2 * Mt19937::n;
  return fmt::format(
      "the values are MT19937's output, but no seeding lies within the window{}. They may lie "
      "elsewhere in the stream (--window {:.0f}{}), or come from a state that no seed of up to 64 "
      "bits gives, "
      "as after random.seed() with a string or no argument{}",
      query.offset == 0 && query.window >= kLowestOffsets
          ? ""
          : ", nor within the first " + format_count(kLowestOffsets, "offset"),
      std::min(1e19, std::max(kWindowToSuggest, 10 * to_double(query.window))),
      query.offset > kLowestOffsets ? ", or a lower --offset" : "",
      may_hide_a_typo ? ". Among so few values, a mistyped one can have this effect too" : "");
}

}  // namespace

std::optional<WholeState> whole_state_of(const SearchTask& task) {
  const std::optional<SeedSolver> solver = solver_for(task);
  if (!solver || solver->whole_state() == nullptr) return std::nullopt;
  return *solver->whole_state();
}

std::string explain_no_seed(const SearchTask& task, const WholeState& state,
                            const Solutions& solutions) {
  const Query& query = task.query();
  if (const auto misfit = state.misfit()) return explain_misfit(query, state, *misfit);
  if (!solutions.found.empty()) {
    const auto searched =
        std::find_if(solutions.found.begin(), solutions.found.end(),
                     [&](const Solution& each) { return task.space().contains(each.seed); });
    const Solution& solution = searched == solutions.found.end() ? solutions.found[0] : *searched;
    return "the values are MT19937's output: " +
           explain_unlisted(task, solution, query.offset + solution.column);
  }
  const Solutions lowest = state.rewind(0, kLowestOffsets, [](const Solutions&) { return true; });
  if (lowest.found.empty()) return explain_no_seeding(query);
  return "the values are MT19937's output, but no seeding lies within the window: " +
         explain_unlisted(task, lowest.found[0], lowest.found[0].column);
}

std::optional<std::string> describe_stopped_rewinding(const SearchTask& task,
                                                      const Solutions& solutions) {
  if (solutions.is_complete || solutions.columns_done == 0 || !whole_state_of(task))
    return std::nullopt;
  const Query& query = task.query();
  return fmt::format(
      "stopped after rewinding through {}, which have no seeding; a checkpoint does not record "
      "that, but --offset {} --window {} carries on",
      format_count(solutions.columns_done, "offset"),
      Integer(query.offset + solutions.columns_done).get_str(),
      query.window - solutions.columns_done);
}

}  // namespace ens::cli
