// What a SeedSolver has found so far, and how it reports its progress.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ens/seeding.hpp"

namespace ens {

/// A seed whose values may match a pattern, at `column` offsets past the start of the window.
struct Solution {
  Seeding seeding;
  std::uint64_t seed, column;

  friend bool operator==(const Solution&, const Solution&) = default;
};

struct Solutions {
  std::vector<Solution> found;
  std::uint64_t columns_done = 0;  ///< The number of the window's first offsets that were solved.
  bool is_complete = false;        ///< The rest of the window has no solution.
};

/// Receives the solutions so far, many times a second. Returns false to stop the solver.
using SolverListener = std::function<bool(const Solutions&)>;

}  // namespace ens
