// The findings of ens-stats as sentences and tables for people. A terminal and an HTML report show
// the same summary.
#pragma once

#include <string>
#include <vector>

#include "stats_tool/findings.hpp"

namespace ens::cli {

struct Table {
  std::string title;
  std::vector<std::vector<std::string>> rows;  ///< The first is the header.
};

struct Summary {
  std::string title;
  std::string scope;  ///< A sentence that says which seeds and offsets were counted.
  stats::Verdict verdict;
  std::vector<std::string> sentences{};  ///< The first is the main finding.
  std::vector<Table> failures{};         ///< What failed a test. These precede any plot.
  std::vector<Table> tables{};
};

Summary summarise(const CoverageFindings& findings);
Summary summarise(const CoveringFindings& findings);
Summary summarise(const BiasFindings& findings);
Summary summarise(const NeighboursFindings& findings);

/// Lays out `summary` for a terminal.
std::string to_text(const Summary& summary);

/// Returns the seeds as `--seeds` takes them, such as "0..255,1000".
std::string seeds_text(const stats::Region& region);

}  // namespace ens::cli
