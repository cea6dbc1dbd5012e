// Finds the seeds of a pattern with no sweep, if the pattern has whole or nearly whole values at
// the right distances. The solver tries every value that those tests allow, in one of the equations
// of solve/equations.hpp:
//
//   seeding       values needed                            the first of them at an offset up to
//   standard      two adjacent ones                        225
//   standard, R   two that are 227 apart                   395
//   Python        five whole ones, and the five 227 on     391
//
// With 624 whole values in a row it rewinds their state instead (solve/whole_state.hpp), which
// serves every seeding at any offset.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ens/integer.hpp"
#include "ens/pattern.hpp"
#include "mt19937/value_source.hpp"
#include "solve/whole_state.hpp"

namespace ens {

class SeedSolver {
 public:
  /// Returns a solver that serves every match of `pattern` that starts at one of the `window`
  /// offsets from `offset` on, or nullopt if there is none. Prefers rewinding, and otherwise the
  /// cheapest equation.
  static std::optional<SeedSolver> plan(const Pattern& pattern, ValueSource source,
                                        const Integer& offset, std::uint64_t window);

  /// Estimates the longest time that solve() may take.
  [[nodiscard]] double seconds() const;

  /// Returns every seed up to last_seed() whose values match the pattern in the window. The caller
  /// must still check each: an equation tests only the start of a long pattern, and rewinding also
  /// finds the seeds of the other seedings.
  [[nodiscard]] Solutions solve(const SolverListener& listener) const;

  /// The state that solve() rewinds, or null if it solves an equation.
  [[nodiscard]] const WholeState* whole_state() const { return state_ ? &*state_ : nullptr; }

 private:
  enum class Equation { adjacent, lagged, python_lagged };

  SeedSolver(const Pattern& pattern, Seeding seeding, Integer offset, std::uint64_t window);

  [[nodiscard]] double seconds_per_offset() const;
  [[nodiscard]] std::vector<std::uint64_t> seeds_at(std::uint32_t offset) const;
  [[nodiscard]] std::vector<std::uint64_t> solve_equation(std::uint32_t k) const;
  [[nodiscard]] bool passes_tests(std::uint64_t seed, std::uint32_t offset) const;

  std::vector<ValueTest> tests_;  // The start of the pattern.
  Seeding seeding_;
  Integer offset_;
  std::uint64_t window_;
  std::optional<WholeState> state_;  // If it is set, the members below are unused.
  Equation equation_ = Equation::adjacent;
  std::uint32_t at_ = 0;  // The index in the pattern of the equation's first value.
};

}  // namespace ens
