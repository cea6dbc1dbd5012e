// A text as a grammar that a machine of one state can run. A *rule* is a row of that machine: it
// prints some bytes, and then *calls* other rules by pushing their input bytes. For example:
//
//   rule    prints   calls
//   start            b b b end
//   b                a a a
//   a       haha
//   end     !                    and halts
//
// prints `ha` 18 times, and then `!`.
//
// In Ensemencer, a *skip* is a number that discards that many of the generator's values. A *guard*,
// `n?`, lets the next command run for one rule and not for the others (docs/writing-programs.md).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "synth/ensemencer/layout.hpp"
#include "synth/ensemencer/pair_grammar.hpp"

namespace ens::synth {

/// The most rules that parking can put in a given order (kMaxOrderedBranches in parking.hpp).
inline constexpr std::size_t kMaxRules = 64;

/// The length of a command for one byte in straight code (straight_writer.hpp), in hundredths of a
/// program byte.
inline constexpr Cost kStraightByteCost = 290;

struct Rule {
  std::string output;
  std::vector<int> calls{};  ///< indices of rules, in the order in which they run
  bool halts = false;
  std::uint64_t runs = 0;  ///< how often the rule runs while the text is printed

  /// Returns the number of bytes that the rule prints and pushes.
  [[nodiscard]] std::uint64_t commands() const { return output.size() + calls.size(); }
};

struct Grammar {
  /// A rule calls only rules before it, and the last is the start.
  std::vector<Rule> rules;

  /// The rules' indices, in the order for their code. Ensemencer cannot jump forwards, so a rule
  /// that runs also executes the skips of all those before it. Frequent, short rules therefore come
  /// first. The longest comes last, where no other is left and its commands need no guards.
  std::vector<int> order;

  /// Estimates of the program, for a skip budget that only just suffices.
  Cost length = 0;
  std::uint64_t guarded_commands = 0;  ///< in all the rules but order.back()
  std::uint64_t guarded_discards = 0;  ///< what the skips of those rules discard over a whole run
  std::uint64_t last_discards = 0;     ///< what the skips of order.back() discard

  [[nodiscard]] std::uint64_t discards() const { return guarded_discards + last_discards; }
};

/// The values that a guarded command skips on average, when the skip budget is as tight as it can
/// be. Grammar::guarded_discards assumes this.
inline constexpr std::uint64_t kLeastGuardedSkip = 900;

/// Decides how a PairGrammar becomes a Grammar.
struct RuleChoice {
  std::vector<int> symbols;  ///< the pairs that become rules; all others are written out

  /// A rule cannot print after a call, so later bytes become calls too. A run of up to this many
  /// bytes calls a rule for each byte, and a longer run gets a rule of its own.
  std::size_t max_spelt_run = 1;
};

/// Returns the grammar that `choice` makes of `pairs`, or nullopt if it has too many rules or too
/// many guarded commands. Adds the number of symbols visited to `work`.
std::optional<Grammar> make_grammar(const PairGrammar& pairs, const RuleChoice& choice,
                                    std::uint64_t& work);

}  // namespace ens::synth
