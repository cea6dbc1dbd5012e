// The program is `n?<#`, and then the code of each rule. The `#` pops the input byte of the next
// rule to run, and that rule restarts the program when it has printed and pushed its bytes. The
// buffer is the call stack, and is never empty at the `#`, so standard input is never read.
//
// `n?<` pushes the start rule, and must do so in the first pass alone. That pass has seed 0, whose
// value n is even. A rule restarts only with a seed whose value n is odd. Half of all seeds are
// such *restart seeds*, and the rules' input bytes are chosen among them.
//
// The machine writer gives the guarded code of the rules, in several *drafts* with different input
// bytes. Each draft's discards are measured, and set the length of the next one's skips. If the
// last rule is long, it passes through that code as a bystander, and then has straight code.
#include "synth/ensemencer/loop_writer.hpp"

#include <algorithm>

#include "ens/field.hpp"
#include "synth/ensemencer/constructions.hpp"
#include "synth/ensemencer/parking.hpp"
#include "synth/ensemencer/program_machine.hpp"
#include "synth/ensemencer/straight_writer.hpp"

namespace ens::synth {
namespace {

static_assert(kMaxRules <= kMaxOrderedBranches);

/// Returns the shortest `n<#` that leads from `position` to offset 0 of one of `seeds`.
std::string reseed_text(BranchPosition position, const ByteSet& seeds, FieldCache& fields) {
  for (std::uint32_t skip = 0;; ++skip) {
    fields.require(position, skip + 1);
    if (seeds[fields.top_bytes(position)[skip]]) return skip_text(skip) + "<#";
  }
}

/// The `n?<#` that starts the program.
struct Prologue {
  std::string text;
  std::uint8_t start_input;  ///< the byte that it pushes
  ByteSet restart_seeds;
  std::string to_restart_seed;  ///< instructions that lead there from offset 0 of seed 0
};

/// Returns the shortest prologue whose start rule has a restart seed as its input.
Prologue find_prologue() {
  FieldCache fields;
  for (std::uint32_t skip = 0;; ++skip) {
    ByteSet odd;
    for (unsigned seed = 0; seed < odd.size(); ++seed) {
      const BranchPosition guard{skip, static_cast<std::uint8_t>(seed)};
      fields.require(guard, 2);
      odd[seed] = is_odd(*fields.low_bytes(guard));
    }
    const std::uint8_t pushed = *fields.top_bytes({skip + 1, 0});
    if (!odd[0] && odd[pushed])
      return {skip_text(skip) + "?<#", pushed, odd, reseed_text({0, 0}, odd, fields)};
  }
}

/// Returns the rules of `grammar` as rows, in the order for their code. `variant` selects one of
/// many assignments of input bytes to rules.
std::vector<Transition> rows_of(const Grammar& grammar, const Prologue& prologue,
                                std::uint64_t variant) {
  std::vector<std::uint8_t> inputs;
  for (unsigned seed = 0; seed < prologue.restart_seeds.size(); ++seed) {
    if (prologue.restart_seeds[seed] && seed != prologue.start_input)
      inputs.push_back(static_cast<std::uint8_t>(seed));
  }
  // A partial Fisher-Yates shuffle. std::shuffle would differ between standard libraries.
  Field random(static_cast<std::uint32_t>(variant));
  for (std::size_t i = 0; i + 1 < grammar.rules.size(); ++i)
    std::swap(inputs[i], inputs[i + random.next() % (inputs.size() - i)]);
  inputs.resize(grammar.rules.size() - 1);
  inputs.push_back(prologue.start_input);
  std::vector<Transition> rows;
  for (const int index : grammar.order) {
    const Rule& rule = grammar.rules[index];
    Transition& row = rows.emplace_back(
        Transition{.input = inputs[index], .output = rule.output, .next = rule.halts ? kHalt : 0});
    for (const int called : rule.calls) row.push += static_cast<char>(inputs[called]);
  }
  return rows;
}

/// Returns the values that `program`, a prologue and guarded code, discards from the prologue's `#`
/// reading `input` until the next restart or a halt.
std::uint64_t discards_of_rule(ProgramMachine& program, std::uint8_t input) {
  const int dispatch_site = program.first().next;
  std::uint64_t discards = 0;
  std::string stack(1, static_cast<char>(input));
  int site = dispatch_site;
  do {
    const Segment& segment = program.from(site, stack.back());
    stack.pop_back();
    stack.append(segment.push.rbegin(), segment.push.rend());
    discards += segment.discarded;
    site = segment.next;
  } while (site > dispatch_site);
  return discards;
}

class LoopWriter {
 public:
  LoopWriter(const Grammar& grammar, const Options& options)
      : grammar_(grammar),
        options_(options),
        prologue_(find_prologue()),
        last_(grammar.rules[grammar.order.back()]),
        ends_straight_(last_.commands() >= kMinStraightCommands) {}

  [[nodiscard]] Loops write() const {
    // The budget is shared in proportion to the estimates, but straight code gains much from a
    // share that is small beside the whole.
    const std::uint64_t straight_percent =
        ends_straight_
            ? std::max<std::uint64_t>(100 * grammar_.last_discards / grammar_.discards(), 5)
            : 0;
    const Draft draft = best_draft(options_.max_skip - options_.max_skip / 100 * straight_percent);
    if (!ends_straight_) {
      return {draft.discards <= options_.max_skip ? std::optional(draft.text) : std::nullopt,
              draft.discards};
    }
    const std::uint64_t discards = draft.discards + grammar_.last_discards;
    if (discards > options_.max_skip) return {std::nullopt, discards};
    Options straight = options_;
    straight.max_skip = (options_.max_skip - draft.discards) / last_.runs;
    return {draft.text + write_straight(draft.last_row, straight) +
                (last_.halts ? "" : prologue_.to_restart_seed),
            discards};
  }

 private:
  /// Straight code is shorter than the beam search's, but must reseed before and after.
  static constexpr std::uint64_t kMinStraightCommands = 40;

  /// The program, less any straight code.
  struct Draft {
    std::string text;
    std::uint64_t discards;  // over the whole run
    Transition last_row;
  };

  /// Returns the shortest draft that discards at most `budget` values or, failing that, the one
  /// that discards the fewest.
  [[nodiscard]] Draft best_draft(std::uint64_t budget) const {
    constexpr std::uint64_t kCommandsInAllDrafts = 1500;  // at the default effort
    constexpr std::uint64_t kMinDrafts = 3;
    // The next two limits bound the memory of the FieldCache.
    constexpr std::uint64_t kMaxSkipPerCommand = 100'000;
    constexpr std::uint64_t kMaxSkipPerPass = 10'000'000;
    const std::uint64_t commands = grammar_.guarded_commands + 3 * grammar_.rules.size();
    const std::uint64_t drafts =
        std::max(options_.scaled(kCommandsInAllDrafts) / commands, kMinDrafts);
    const std::uint64_t max_skip_per_command =
        std::min(kMaxSkipPerCommand, kMaxSkipPerPass / commands);
    const auto rank = [&](const Draft& draft) {
      return std::pair(std::max(draft.discards, budget), draft.text.size());
    };
    std::uint64_t skip_per_command = budget / (grammar_.guarded_discards / kLeastGuardedSkip);
    FieldCache fields;
    std::optional<Draft> best;
    for (std::uint64_t variant = 0; variant < drafts; ++variant) {
      skip_per_command = std::clamp(skip_per_command, kLeastGuardedSkip / 2, max_skip_per_command);
      Draft draft = write_draft(variant,
                                {.skip_per_command = skip_per_command,
                                 .work = options_.scaled(kBeamWork) / kMinDrafts,
                                 .threads = options_.threads},
                                fields);
      skip_per_command = skip_per_command *
                         std::clamp<std::uint64_t>(90 * budget / (draft.discards + 1), 40, 120) /
                         100;
      if (!best || rank(draft) < rank(*best)) best = std::move(draft);
    }
    return std::move(*best);
  }

  Draft write_draft(std::uint64_t variant, const OrderedLimits& limits, FieldCache& fields) const {
    const std::vector<Transition> rows = rows_of(grammar_, prologue_, variant);
    const OrderedRows guarded = write_in_order(
        {rows.begin(), rows.end() - (ends_straight_ ? 1 : 0)}, prologue_.restart_seeds,
        ends_straight_ ? std::optional(rows.back().input) : std::nullopt, limits, fields);
    Draft draft{.text = prologue_.text + guarded.text, .discards = 0, .last_row = rows.back()};
    if (ends_straight_) draft.text += reseed_text(guarded.bystander, ByteSet().set(0), fields);
    ProgramMachine program(draft.text + (ends_straight_ ? "!" : ""));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::uint64_t runs = grammar_.rules[grammar_.order[i]].runs;
      draft.discards +=
          runs * (program.first().discarded + discards_of_rule(program, rows[i].input));
    }
    return draft;
  }

  const Grammar& grammar_;
  const Options& options_;
  Prologue prologue_;
  const Rule& last_;
  bool ends_straight_;
};

}  // namespace

Loops write_loops(const Grammar& grammar, const Options& options) {
  return LoopWriter(grammar, options).write();
}

}  // namespace ens::synth
