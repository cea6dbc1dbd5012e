// The plots of an ens-stats report. Each function returns one or more HTML `figure` elements.
#pragma once

#include <string>

#include "stats_tool/findings.hpp"

namespace ens::cli {

/// Plots how many strings occur 0, 1, 2 and more times, and how coverage grows with the window. A
/// sorted count covers next to none of its strings, so its repeats are plotted in place of growth.
std::string figures_of(const CoverageFindings& findings);

/// Plots the strings that are still missing against the window.
std::string figures_of(const CoveringFindings& findings);

/// Plots each column's p-values, and the heat map.
std::string figures_of(const BiasFindings& findings);

/// Plots each column's p-values, and its correlation.
std::string figures_of(const NeighboursFindings& findings);

/// Colours each byte's count in some columns by its distance from the expected count. The columns
/// that fail a test come first.
std::string heat_map(const BiasFindings& findings);

}  // namespace ens::cli
