// `--best`: finds the longest prefix of a pattern that has any hit, in a single sweep.
//
// The sweep searches for the best prefix known so far, and replays each hit further in case it
// matches a longer one. No hit can be reported while a longer prefix may still turn up, so the
// first few are buffered. Once the buffer is full, the sweep searches only for a longer prefix. At
// the end, the buffered hits are reported and an ordinary search continues after the last of them.
#pragma once

#include "search/driver.hpp"

namespace ens {

/// Acts as run_search() for the longest prefix of the pattern that has a hit, whose length ends up
/// in `state.best_prefix`. Before the first hit, calls `on_prefix` with the task for that prefix.
/// The task must not have a target list.
void run_best_prefix(const SearchTask& task, DeviceSet& device_set, SearchState& state,
                     SearchObserver& observer,
                     const std::function<void(const SearchTask&)>& on_prefix);

}  // namespace ens
