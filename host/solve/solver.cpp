#include "solve/solver.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "ens/field.hpp"
#include "pattern/chance.hpp"
#include "pattern/pinned_values.hpp"
#include "solve/equations.hpp"

namespace ens {
namespace {

/// The number of a pattern's leading tests that include every value an equation can use.
constexpr std::size_t kTestsKept = Mt19937::n;

bool has_python_pairs_at(const std::vector<ValueTest>& tests, std::size_t at) {
  for (std::size_t i = at; i < at + kPythonPairs; ++i) {
    if (i + kLag >= tests.size() || tests[i].low != tests[i].high ||
        tests[i + kLag].low != tests[i + kLag].high)
      return false;
  }
  return true;
}

bool has_pinned_pair_at(const std::vector<ValueTest>& tests, std::size_t at, std::size_t distance) {
  return at + distance < tests.size() && can_pin(tests[at]) && can_pin(tests[at + distance]);
}

}  // namespace

SeedSolver::SeedSolver(const Pattern& pattern, Seeding seeding, Integer offset,
                       std::uint64_t window)
    : tests_(pattern.tests().begin(),
             pattern.tests().begin() +
                 static_cast<std::ptrdiff_t>(std::min(pattern.size(), kTestsKept))),
      seeding_(seeding),
      offset_(std::move(offset)),
      window_(window) {}

std::optional<SeedSolver> SeedSolver::plan(const Pattern& pattern, ValueSource source,
                                           const Integer& offset, std::uint64_t window) {
  if (source.generator != Generator::mt19937) return std::nullopt;
  SeedSolver solver(pattern, source.seeding, offset, window);
  solver.state_ = WholeState::of(pattern);
  if (solver.state_) return solver;
  const Integer last_start = offset + (window - 1);
  if (last_start > kLastLaggedOffset) return std::nullopt;
  std::optional<SeedSolver> best;
  const auto offer = [&](Equation equation, std::uint32_t at) {
    solver.equation_ = equation;
    solver.at_ = at;
    if (!best || solver.seconds() < best->seconds()) best = solver;
  };
  const std::vector<ValueTest>& tests = pattern.tests();
  // `k` is the largest offset that the test at index `at` can fall on.
  for (auto at = 0U, k = static_cast<unsigned>(last_start.get_ui()); k <= kLastLaggedOffset;
       ++at, ++k) {
    switch (source.seeding) {
      case Seeding::standard:
        if (k + 1 < kLag && has_pinned_pair_at(tests, at, 1)) offer(Equation::adjacent, at);
        [[fallthrough]];
      case Seeding::r:
        if (has_pinned_pair_at(tests, at, kLag)) offer(Equation::lagged, at);
        break;
      case Seeding::python:
        if (k + kPythonPairs - 1 <= kLastLaggedOffset && has_python_pairs_at(tests, at))
          offer(Equation::python_lagged, at);
        break;
    }
  }
  return best;
}

double SeedSolver::seconds() const {
  return state_ ? state_->rewind_seconds(window_) : seconds_per_offset() * to_double(window_);
}

Solutions SeedSolver::solve(const SolverListener& listener) const {
  if (state_) return state_->rewind(offset_, window_, listener);
  Solutions solutions;
  for (std::uint64_t& column = solutions.columns_done; column < window_; ++column) {
    if (!listener(solutions)) return solutions;
    for (const std::uint64_t seed : seeds_at(static_cast<std::uint32_t>(offset_.get_ui() + column)))
      solutions.found.push_back({seeding_, seed, column});
  }
  solutions.is_complete = true;
  return solutions;
}

double SeedSolver::seconds_per_offset() const {
  // Measured for one combination of values, with the testing of the seeds that it gives.
  constexpr double kAdjacentSeconds = 4e-6, kLaggedSeconds = 8e-6, kPythonSeconds = 2e-5;
  const auto values_at = [&](std::uint32_t at) { return chance_of(tests_[at]) * 0x1p32; };
  switch (equation_) {
    case Equation::adjacent: return values_at(at_) * values_at(at_ + 1) * kAdjacentSeconds;
    case Equation::lagged: return values_at(at_) * values_at(at_ + kLag) * kLaggedSeconds;
    case Equation::python_lagged: break;
  }
  return kPythonSeconds;
}

/// Returns the distinct seeds that pass `tests_` from `offset` on.
std::vector<std::uint64_t> SeedSolver::seeds_at(std::uint32_t offset) const {
  std::vector<std::uint64_t> seeds = solve_equation(offset + at_);
  std::sort(seeds.begin(), seeds.end());
  seeds.erase(std::unique(seeds.begin(), seeds.end()), seeds.end());
  std::erase_if(seeds, [&](std::uint64_t seed) { return !passes_tests(seed, offset); });
  return seeds;
}

/// Returns the solutions of the equation, with its first value at offset `k`.
std::vector<std::uint64_t> SeedSolver::solve_equation(std::uint32_t k) const {
  std::vector<std::uint64_t> seeds;
  const auto add = [&](const auto& solutions) {
    seeds.insert(seeds.end(), solutions.begin(), solutions.end());
  };
  const auto for_each_pair = [&](std::uint32_t distance, const auto& solve_pair) {
    const std::vector<std::uint32_t> later_words = words_passing(tests_[at_ + distance]);
    for (const std::uint32_t earlier : words_passing(tests_[at_])) {
      for (const std::uint32_t later : later_words) add(solve_pair(earlier, later));
    }
  };
  switch (equation_) {
    case Equation::adjacent:
      for_each_pair(1, [&](std::uint32_t first, std::uint32_t second) {
        return seeds_from_adjacent_words(k, first, second);
      });
      break;
    case Equation::lagged:
      for_each_pair(kLag, [&](std::uint32_t early, std::uint32_t late) {
        return seeds_from_lagged_pair(seeding_, k, {early, late});
      });
      break;
    case Equation::python_lagged: {
      std::array<LaggedPair, kPythonPairs> pairs{};
      for (std::uint32_t i = 0; i < kPythonPairs; ++i)
        pairs[i] = {.early = untemper(tests_[at_ + i].low),
                    .late = untemper(tests_[at_ + i + kLag].low)};
      add(python_seeds_from_lagged_pairs(k, pairs));
      break;
    }
  }
  return seeds;
}

bool SeedSolver::passes_tests(std::uint64_t seed, std::uint32_t offset) const {
  Field field(seeding_, seed);
  field.advance(offset);
  return std::all_of(tests_.begin(), tests_.end(),
                     [&](const ValueTest& test) { return passes(test, field.next()); });
}

}  // namespace ens
