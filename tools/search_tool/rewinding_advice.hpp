// The messages of ens-gpu-search about a search that rewinds a whole state. Such a search knows why
// it has no hit, where a sweep can only guess.
#pragma once

#include <optional>
#include <string>

#include "search/task.hpp"
#include "solve/whole_state.hpp"

namespace ens::cli {

/// Returns the state that a search of `task` rewinds, or nullopt if its values do not give one.
std::optional<WholeState> whole_state_of(const SearchTask& task);

/// Returns the reason why `task` had no hits, given the `solutions` of rewinding its `state`. If
/// there are none, looks for the seed at the lowest offsets too, for a fraction of a second.
std::string explain_no_seed(const SearchTask& task, const WholeState& state,
                            const Solutions& solutions);

/// If `task` was stopped while it rewound a state, with `solutions` so far, says how to carry on.
std::optional<std::string> describe_stopped_rewinding(const SearchTask& task,
                                                      const Solutions& solutions);

}  // namespace ens::cli
