// How a compiled program stores the machine's state. That decides which commands each branch may
// take, and gives the beam search its estimate of the length still to write.
#pragma once

#include "synth/ensemencer/branch.hpp"

namespace ens::synth {

/// A length of program text, in hundredths of a byte. Integers keep the search reproducible on any
/// hardware.
using Cost = std::int64_t;

inline constexpr int kNoSeed = -1;

/// A program has one *section* for each state, in order, which starts with the `#` that reads that
/// state's input. Only the buffer and the seed survive a restart, so the state is kept in one of
/// them.
///
/// With the state in the buffer, the program starts with an unguarded `#`. In state 0 that reads
/// the input. In any other state it reads the state's seed, a byte that was pushed before the
/// restart. A branch may also fall through to a later section without a restart, so only a state
/// that is entered from its own section or a later one must have a seed.
///
/// With the state in the seed, a branch pushes its next state's seed and reads it back before it
/// restarts. That costs more commands, but leaves all 256 seeds to the states. A machine of one
/// state has nothing to store, so a branch need only have a seed that the program's start accepts.
class Layout {
 public:
  /// Returns the layout of a whole program. `seeds` has each state's seed, or kNoSeed.
  static Layout state_in_buffer(const Machine& machine, std::vector<int> seeds);

  /// Returns the layout for writing one section, or part of one, at a time. A state's seed is its
  /// number.
  static Layout state_in_seed(const Machine& machine);

  /// As state_in_seed(), for a machine of one state. A branch whose seed is among `restart_seeds`
  /// restarts with that seed, and any other first reseeds to the lowest of them.
  static Layout one_state(const Machine& machine, const ByteSet& restart_seeds);

  [[nodiscard]] std::uint8_t seed_of(int state) const {
    return static_cast<std::uint8_t>(seeds_[state]);
  }
  [[nodiscard]] const ByteSet& restart_seeds() const { return restart_seeds_; }

  /// Returns the branches after the program's first `#`. Only for a state_in_buffer() layout.
  [[nodiscard]] Branches first_branches() const;

  /// What one branch requires of a command.
  struct Requirement {
    FitTest::Role role = FitTest::Role::never;
    int byte = -1;  ///< the byte that the branch must read if it takes the command, or -1 for any
  };

  /// Returns whether `branch` may take the instruction `code` in `section`, and with which byte.
  /// Here `#` is the one that reads back a pushed seed, not one that starts a section.
  [[nodiscard]] Requirement requirement(const Branch& branch, char code, int section) const;

  /// Returns whether `branch` must take the `#` that starts the section after `section`.
  [[nodiscard]] static bool starts_next_section(const Branch& branch, int section) {
    return branch.next == section + 1 &&
           (branch.stage == Stage::entering || branch.stage == Stage::working);
  }

  /// Returns whether there is a section after `section`, and all `branches` have written their
  /// bytes.
  [[nodiscard]] bool may_start_next_section(const Branches& branches, int section) const;
  /// Returns the branches that the `#` of the section after `section` makes.
  [[nodiscard]] Branches next_branches(int section) const {
    return branches_after_read((*machine_)[section + 1]);
  }

  /// Returns whether nothing more need be written: no later section follows, and either all
  /// `branches` may restart at the end of the program text (`<EOF>`) or only bystanders are left.
  [[nodiscard]] bool is_done(const Branches& branches, int section) const;

  /// Returns a heuristic estimate of the length still to write, which is 0 only if is_done().
  [[nodiscard]] Cost estimate(const Branches& branches, int section) const;

  /// Returns about how many commands that must read a particular byte are still to write.
  [[nodiscard]] std::int64_t commands_left(const Branches& branches, int section) const;

  /// Returns the most branches that must be alive at once.
  [[nodiscard]] std::size_t peak_branches() const;

 private:
  Layout(const Machine& machine, std::vector<int> seeds, int sections);

  /// Returns whether `branch` has finished its row and stored its next state.
  [[nodiscard]] bool may_restart(const Branch& branch) const;
  /// Returns whether `branch` has yet to push its next state's seed, and cannot fall through
  /// instead.
  [[nodiscard]] bool must_push(const Branch& branch, int section) const;
  /// Returns how many bytes `branches` must still print, push and append, with their states' seeds.
  [[nodiscard]] std::int64_t commands_for(const Branches& branches, int section) const;

  const Machine* machine_;
  std::vector<int> seeds_;
  ByteSet restart_seeds_;                      // empty unless the layout is one_state()
  int sections_;                               // 0 if the state is in the seed
  std::vector<std::int64_t> commands_before_;  // prefix sums of the sections' commands
  std::vector<Cost> cost_after_;               // for each section, the estimate for all later ones
};

}  // namespace ens::synth
