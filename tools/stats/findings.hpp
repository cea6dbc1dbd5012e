// What ens-stats found, in words and tables for people: the same on a terminal and in a report.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "base/number.hpp"
#include "stats/covering.hpp"
#include "stats/ideal.hpp"

namespace ens::cli {

struct CoverageFindings {
  const stats::CoverageTask& task;
  stats::Coverage coverage;
  stats::CoverageFit fit;

  [[nodiscard]] stats::IdealMap ideal_at(double window) const {
    return {real(task.places.seeds()) * window, task.strings()};
  }
  [[nodiscard]] stats::IdealMap ideal_for(unsigned bytes) const {
    return {real(task.places.positions()), std::pow(256.0, bytes)};
  }
};

struct CoveringFindings {
  const stats::CoveringTask& task;
  stats::Covering covering;
  stats::IdealCovering ideal;
};

struct BiasFindings {
  const stats::Places& places;
  std::vector<stats::Column> columns;
  std::vector<stats::ColumnFit> fits;
};

/// The first row is the header.
struct Grid {
  std::string title;
  std::vector<std::vector<std::string>> rows;
};

struct Account {
  std::string title, scope;
  std::vector<std::string> sentences;
  std::vector<Grid> grids;
};

Account account_of(const CoverageFindings& findings);
Account account_of(const CoveringFindings& findings);
Account account_of(const BiasFindings& findings);

std::string to_text(const Account& account);

/// "0..255,1000", as --seeds takes it.
std::string seeds_text(const stats::Places& places);

/// "7", "10..19" or "20 or more".
std::string bin_text(const stats::Bin& bin);

}  // namespace ens::cli
