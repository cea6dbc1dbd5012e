// A printer is the shorter of two programs: straight code (straight_writer.hpp), and loops over the
// text's repeats (loop_writer.hpp). Loops are written only if their grammar's estimate gives them a
// chance, so a text with no repeats costs little more than its straight code.
#include "synth/ensemencer/printer.hpp"

#include <optional>
#include <utility>

#include "base/text.hpp"
#include "synth/ensemencer/grammar_search.hpp"
#include "synth/ensemencer/loop_writer.hpp"
#include "synth/ensemencer/proof.hpp"
#include "synth/ensemencer/straight_writer.hpp"

namespace ens::synth {
namespace {

Program proved_printer(std::string text, std::string_view bytes) {
  const std::uint64_t discarded = prove_printer(text, bytes);
  return {std::move(text), discarded};
}

/// Returns a program with loops that prints `bytes`, whose repeats are `pairs`, within the skip
/// budget. Returns nullopt if none is found that may be shorter than straight code.
std::optional<Program> write_with_loops(std::string_view bytes, const PairGrammar& pairs,
                                        const Options& options) {
  constexpr int kMaxAttempts = 4;
  Options aim = options;
  for (int attempt = 0; attempt < kMaxAttempts; ++attempt) {
    const std::optional<Grammar> grammar = choose_grammar(pairs, aim);
    if (!grammar || grammar->length >= kStraightByteCost * std::ssize(bytes)) break;
    Loops loops = write_loops(*grammar, options);
    if (loops.text) {
      Program program = proved_printer(std::move(*loops.text), bytes);
      if (program.discarded <= options.max_skip) return program;
      loops.discards = program.discarded;
    }
    // Look for a grammar whose estimate is lower by a twentieth more than this one's excess.
    aim.max_skip = grammar->discards() * 95 / (100 * loops.discards / options.max_skip) + 1;
  }
  return std::nullopt;
}

/// Returns a skip budget with which loops should at least halve the program, or 0 if there is none.
std::uint64_t max_skip_for_loops(std::string_view bytes, const PairGrammar& pairs,
                                 Options options) {
  constexpr std::uint64_t kBudgetPerByte = 100'000;  // far more than most grammars need
  constexpr std::uint64_t kSafetyFactor = 2;
  options.effort = 1;
  options.max_skip = kBudgetPerByte * bytes.size();
  const std::optional<Grammar> grammar = choose_grammar(pairs, options);
  const bool halves = grammar && 2 * grammar->length < kStraightByteCost * std::ssize(bytes);
  return halves ? kSafetyFactor * grammar->discards() : 0;
}

Program write_within_budget(std::string_view bytes, const PairGrammar& pairs,
                            const Options& options) {
  std::optional<Program> loops = write_with_loops(bytes, pairs, options);
  // Straight code has a `.` for each byte, so it cannot be this short.
  if (loops && loops->text.size() <= bytes.size()) return *loops;
  Program straight =
      proved_printer(write_straight({.output = std::string(bytes), .next = kHalt}, options), bytes);
  if (loops) return loops->text.size() < straight.text.size() ? *loops : straight;
  straight.max_skip_for_loops = max_skip_for_loops(bytes, pairs, options);
  return straight;
}

}  // namespace

Program write_printer(std::string_view bytes, const Options& options) {
  if (bytes.size() > kMaxPrintBytes)
    throw InputError("the text is longer than the limit of " +
                     format_count(kMaxPrintBytes, "byte"));
  if (bytes.empty()) return proved_printer("!", bytes);
  const PairGrammar pairs = find_pairs(bytes);
  return no_longer_than_default(options, kDefaultPrinterMaxSkip, [&](const Options& budget) {
    return write_within_budget(bytes, pairs, budget);
  });
}

}  // namespace ens::synth
