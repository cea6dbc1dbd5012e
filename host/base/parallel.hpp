#pragma once

#include <cstddef>
#include <functional>

namespace ens {

/// How many cores this process may use; a batch system or taskset may allow fewer than there are.
unsigned usable_cores();

/// Calls `action(item, worker)` for each item below `count`, on at most `threads` threads (0 for
/// one a core), of which this is one. Passes on an exception after all have stopped.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t item, unsigned worker)>& action);

}  // namespace ens
