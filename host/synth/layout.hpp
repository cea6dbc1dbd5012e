// How a program keeps its state, and from that what each thread may do and what it will cost.
#pragma once

#include "synth/thread.hpp"

namespace ens::synth {

/// Lengths in hundredths of a byte: whole numbers keep the search repeatable on any machine.
using Cost = std::int64_t;

inline constexpr int kNoSeed = -1;

/// A program has a section for each state, in order, that starts with that state's `#`.
///
/// With the state in the buffer, the program starts with a bare `#`. That reads the input for
/// state 0, and takes the seed of any other state from the buffer. A thread may also simply wait
/// for a later section, so only states that are entered from behind need a seed.
///
/// With the state in the seed, a thread takes its next state's seed before it restarts. That costs
/// more, and leaves all 256 seeds to the states.
class Layout {
 public:
  /// `seeds` has one for each state, or kNoSeed.
  static Layout in_buffer(const Machine& machine, std::vector<int> seeds);

  /// For the threads of one section, or some of them. A state's seed is its number.
  static Layout in_seed(const Machine& machine);

  /// The threads after the first `#`, with the state in the buffer.
  [[nodiscard]] Threads first_threads() const;

  struct Wish {
    FitTest::Role role = FitTest::Role::never;
    int byte = -1;  ///< that the command must read, if any
  };

  /// Whether a thread can take the instruction `code`. Here `#` takes a seed that was pushed.
  [[nodiscard]] Wish wish(const Thread& thread, char code, int section) const;

  /// Whether a thread takes the `#` that starts the section after this one.
  [[nodiscard]] static bool reads_next(const Thread& thread, int section) {
    return thread.next == section + 1 &&
           (thread.stage == Stage::entering || thread.stage == Stage::working);
  }

  [[nodiscard]] bool may_start_next(const Threads& threads, int section) const;
  [[nodiscard]] Threads next_threads(int section) const { return spawn((*machine_)[section + 1]); }

  /// Nothing more need be written: `<EOF>` suits all the threads, or only bystanders are left.
  [[nodiscard]] bool is_done(const Threads& threads, int section) const;

  /// The length of all that is still to be written, roughly.
  [[nodiscard]] Cost estimate(const Threads& threads, int section) const;

  /// How many long skips that takes, roughly.
  [[nodiscard]] std::int64_t commands_left(const Threads& threads, int section) const;

  /// The most threads that must be alive at once.
  [[nodiscard]] std::size_t peak_threads() const;

 private:
  Layout(const Machine& machine, std::vector<int> seeds, int sections);

  [[nodiscard]] bool is_ready(const Thread& thread) const;
  [[nodiscard]] bool must_push(const Thread& thread, int section) const;
  [[nodiscard]] std::int64_t commands_for(const Threads& threads, int section) const;

  const Machine* machine_;
  std::vector<int> seeds_;
  int sections_;                               // 0 with the state in the seed
  std::vector<std::int64_t> commands_before_;  // each section, and the end
  std::vector<Cost> cost_after_;               // each section
};

}  // namespace ens::synth
