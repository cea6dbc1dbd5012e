// What to tell the user before a search, and after one that found nothing.
#pragma once

#include <string>
#include <vector>

#include "search/driver.hpp"

namespace ens::cli {

/// Nothing for a search that should end within a moment.
std::vector<std::string> forecast(const SearchTask& task, const SearchState& state,
                                  const Fleet& fleet);

std::string advise(const SearchTask& task);

}  // namespace ens::cli
