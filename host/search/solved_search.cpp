#include "search/solved_search.hpp"

#include <algorithm>

#include "verify/candidates.hpp"

namespace ens {
namespace {

/// Returns, sorted, the positions of those `solutions` that belong to `task`, from `first` on.
std::vector<Position> positions_of(const Solutions& solutions, const SearchTask& task,
                                   Position first) {
  const SearchSpace& space = task.space();
  std::vector<Position> positions;
  for (const auto& [seeding, seed, column] : solutions.found) {
    if (seeding != task.model().traits.source.seeding || !space.contains(seed)) continue;
    const Position position = space.position_of(seed, column);
    if (position >= first && position < task.interval().end) positions.push_back(position);
  }
  std::sort(positions.begin(), positions.end());
  return positions;
}

}  // namespace

std::optional<SeedSolver> solver_for(const SearchTask& task) {
  const Query& query = task.query();
  if (!query.targets.empty()) return std::nullopt;
  const std::optional<ValueTests> translated = task.model().value_tests(query);
  const Pattern* const pattern =
      translated ? std::get_if<Pattern>(&translated->tests) : &query.pattern;
  if (pattern == nullptr) return std::nullopt;
  return SeedSolver::plan(*pattern, task.model().traits.source, query.offset, query.window);
}

void run_solved_search(const SearchTask& task, const SeedSolver& solver, SearchState& state,
                       SearchObserver& observer) {
  const auto report = [&](const Solutions& so_far) { return observer.on_solving(state, so_far); };
  const Solutions solutions = solver.solve(report);
  if (!solutions.is_complete) return;
  report(solutions);
  // The solver guarantees nothing to the verifier, so a position that fails is simply no hit.
  const CandidateVerifier verifier(task.query(), task.model(), nullptr, {});
  const std::unique_ptr<Replayer> replayer = task.model().make_replayer();
  const auto is_at_limit = [&] { return state.hits >= task.query().limit.value_or(UINT64_MAX); };
  for (const Position position : positions_of(solutions, task, state.position)) {
    if (is_at_limit()) break;
    const std::optional<Hit> hit = verifier.verify(*replayer, task.space().cut(position, 1),
                                                   make_candidate(0), 0, "the solver");
    if (!hit) continue;
    if (!task.count_only()) observer.on_hit(*hit);
    state.counts[0] = ++state.hits;
    state.position = position + 1;
    if (!is_at_limit() && !observer.on_progress(state)) return;
  }
  if (!is_at_limit()) state.position = task.interval().end;
  state.finished = true;
  observer.on_progress(state);
}

}  // namespace ens
