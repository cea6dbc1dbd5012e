// Rewinds a whole state of MT19937 to its seed.
//
// 624 whole values in a row, untempered, are a state, and so determine every earlier word too. The
// words of a first state obey their seeding's recurrence, which other words do only by chance. So
// the seed is found by testing the earlier words at each offset of the window. The time is linear
// in the window, and does not depend on the number of seeds.
#pragma once

#include <array>
#include <optional>

#include "ens/integer.hpp"
#include "ens/pattern.hpp"
#include "ens/twister.hpp"
#include "solve/solutions.hpp"

namespace ens {

class WholeState {
 public:
  /// Returns the state that the first 624 consecutive whole values of `pattern` give, or nullopt if
  /// `pattern` has no such run.
  static std::optional<WholeState> of(const Pattern& pattern);

  /// The index in the pattern of the first value of the run.
  [[nodiscard]] std::size_t run_start() const { return run_start_; }

  /// The index of the pattern's first value that differs from the state's output. If there is one,
  /// the pattern is not MT19937's output. It is run_start() if no state gives the run itself: 624
  /// values have 19,968 bits, and a state only 19,937.
  [[nodiscard]] std::optional<std::size_t> misfit() const { return misfit_; }

  /// Returns the seeds, of every seeding, that give the pattern at one of the `window` offsets from
  /// `offset` on. Tries the lowest offsets first, and ends soon after it finds a seed.
  [[nodiscard]] Solutions rewind(const Integer& offset, std::uint64_t window,
                                 const SolverListener& listener) const;

  /// Estimates the time of a rewind() that finds no seed.
  [[nodiscard]] double rewind_seconds(std::uint64_t window) const;

 private:
  WholeState(const Pattern& pattern, std::size_t run_start);

  std::array<std::uint32_t, Mt19937::n> words_{};  // The state before the pattern's first value.
  std::size_t run_start_;
  std::optional<std::size_t> misfit_;
};

}  // namespace ens
