// The messages of ens-gpu-search before a search starts, and after one finds nothing.
#pragma once

#include <string>

#include "common/command.hpp"
#include "search/estimate.hpp"

namespace ens::cli {

/// Prints how many hits to expect by chance, and warns if the search will be slow. Prints nothing
/// for a small search that should end within a tenth of a second.
void announce_search(const SearchTask& task, const SearchEstimate& estimate,
                     const DeviceSet& device_set);

/// Describes the positions that `task` covers: "1,000 seeds", or "1 seed at 50 offsets".
std::string describe_scope(const SearchTask& task);

/// Returns a message that gives the likely reason why `task` had no hits, and what to try next.
/// `solutions` are those that the search last passed to SearchObserver::on_solving().
std::string advise_after_no_hits(const SearchTask& task, const Arguments& arguments,
                                 const Solutions& solutions);

}  // namespace ens::cli
