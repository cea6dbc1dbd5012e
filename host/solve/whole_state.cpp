#include "solve/whole_state.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "mt19937/jump.hpp"
#include "mt19937/seeding.hpp"
#include "mt19937/value_source.hpp"
#include "pattern/pinned_values.hpp"
#include "solve/equations.hpp"

namespace ens {
namespace {

constexpr std::size_t kStateWords = Mt19937::n;
using StateWords = std::array<std::uint32_t, kStateWords>;

/// Returns whether `seeding` makes the state at `words` from `seed`. Of word 0, only the top bit is
/// part of a state.
bool is_first_state(const std::uint32_t* words, Seeding seeding, std::uint64_t seed) {
  StateWords seeded;
  seed_state<Mt19937>(seeding, seed, seeded.data());
  return (seeded[0] ^ words[0]) >> Mt19937::r == 0 &&
         std::equal(seeded.begin() + 1, seeded.end(), words + 1);
}

/// Appends to `found` each seed whose first state is the one at `words`, with the given `column`.
void add_seeds_of_state(const std::uint32_t* words, std::uint64_t column,
                        std::vector<Solution>& found) {
  for (const Seeding seeding : kSeedings) {
    for (const std::uint64_t seed : seeds_from_first_state(seeding, words)) {
      if (is_first_state(words, seeding, seed)) found.push_back({seeding, seed, column});
    }
  }
}

/// Tests `state`, whose column is `column`, and the `count` - 1 states that follow it. A later
/// state is nearer to the pattern, so the columns descend.
void add_seeds_of_states(const StateWords& state, std::uint64_t column, std::uint64_t count,
                         std::vector<Solution>& found) {
  constexpr std::size_t kChunk = 5120;  // Words that fit in the L1 cache.
  alignas(64) std::array<std::uint32_t, kStateWords + kChunk + kVectorPadding> words{};
  std::copy(state.begin(), state.end(), words.begin());
  for (std::uint64_t done = 0; done < count; done += kChunk) {
    append_words(words.data(), kChunk);
    const std::size_t end = std::min(kChunk, count - done);
    for (std::size_t i = 0; (i += find_first_state(&words[i], end - i)) < end; ++i)
      add_seeds_of_state(&words[i], column - done - i, found);
    std::copy_n(&words[kChunk], kStateWords, words.begin());
  }
}

/// Returns the index of the first of `tests` that the output of `state` fails.
std::optional<std::size_t> first_failed_test(const StateWords& state,
                                             const std::vector<ValueTest>& tests) {
  std::vector<std::uint32_t> words(kStateWords + tests.size() + kVectorPadding);
  std::copy(state.begin(), state.end(), words.begin());
  append_words(words.data(), tests.size());
  for (std::size_t i = 0; i < tests.size(); ++i) {
    if (!passes(tests[i], temper<Mt19937>(words[kStateWords + i]))) return i;
  }
  return std::nullopt;
}

/// Returns the one value that `test` allows, if its range or its mask fixes all 32 bits.
std::optional<std::uint32_t> whole_value_of(const ValueTest& test) {
  if (test.low == test.high) return test.low;
  if (test.mask == UINT32_MAX) return test.bits;
  return std::nullopt;
}

}  // namespace

std::optional<WholeState> WholeState::of(const Pattern& pattern) {
  std::size_t run = 0;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    run = whole_value_of(pattern.tests()[i]) ? run + 1 : 0;
    if (run == kStateWords) return WholeState(pattern, i + 1 - run);
  }
  return std::nullopt;
}

WholeState::WholeState(const Pattern& pattern, std::size_t run_start) : run_start_(run_start) {
  for (std::size_t i = 0; i < kStateWords; ++i)
    words_[i] = untemper(whole_value_of(pattern.tests()[run_start + i]).value_or(0));
  // Zeros obey the recurrence, but are outside the generator's period.
  const bool is_zero = words_ == StateWords{};
  advance_state<Mt19937>(words_.data(), -Integer(run_start + kStateWords));
  misfit_ = is_zero ? run_start : first_failed_test(words_, pattern.tests());
}

// A batch jumps back to its farthest offset and generates forwards from there, so the ordinary
// vector loop serves, and no backward recurrence is needed.
Solutions WholeState::rewind(const Integer& offset, std::uint64_t window,
                             const SolverListener& listener) const {
  constexpr std::uint64_t kBatchColumns = 1 << 24;  // About 50 times the cost of the jump.
  if (misfit_) return {.found = {}, .is_complete = true};
  Solutions solutions;
  StateWords state = words_;
  advance_state<Mt19937>(state.data(), 1 - offset);  // The state of column -1.
  for (std::uint64_t end = window; solutions.columns_done < end;) {
    if (solutions.found.empty() && !listener(solutions)) return solutions;
    const std::uint64_t count = std::min(kBatchColumns, end - solutions.columns_done);
    advance_state<Mt19937>(state.data(), -Integer(count));
    solutions.columns_done += count;
    add_seeds_of_states(state, solutions.columns_done - 1, count, solutions.found);
    // Two first states can overlap: R's seeding words, shifted by one, are another seed's. The
    // chance that any two which do not overlap are within 2^64 values is below 2^-19000.
    if (!solutions.found.empty()) end = std::min(end, solutions.found[0].column + kStateWords);
  }
  solutions.is_complete = true;
  return solutions;
}

double WholeState::rewind_seconds(std::uint64_t window) const {
  constexpr double kSecondsPerOffset = 7e-10;  // Measured with AVX2.
  return misfit_ ? 0 : kSecondsPerOffset * to_double(window);
}

}  // namespace ens
