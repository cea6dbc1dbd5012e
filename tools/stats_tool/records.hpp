// The findings of ens-stats as JSON and CSV, for programs. Nothing is rounded or pooled.
#pragma once

#include "stats_tool/findings.hpp"

namespace ens::cli {

std::string to_json(const CoverageFindings& findings);
std::string to_json(const CoveringFindings& findings);
std::string to_json(const BiasFindings& findings);
std::string to_json(const NeighboursFindings& findings);

std::string to_csv(const CoverageFindings& findings);
std::string to_csv(const CoveringFindings& findings);
std::string to_csv(const BiasFindings& findings);
std::string to_csv(const NeighboursFindings& findings);

}  // namespace ens::cli
