// Printers with loops, and the grammars behind them.
#include <array>
#include <map>

#include "lang/ensemencer/interpreter.hpp"
#include "support/backends.hpp"
#include "synth/ensemencer/grammar_search.hpp"
#include "synth/ensemencer/loop_writer.hpp"
#include "synth/ensemencer/printer.hpp"

namespace ens::synth {
namespace {

/// Returns a text that is built from a few random words, by repeating and joining earlier parts.
std::string repetitive_text(test::Rng& rng, std::size_t max_length) {
  std::vector<std::string> parts;
  while (parts.size() < 4) parts.push_back(rng.text(rng.between(1, rng.one_in(4) ? 60 : 5)));
  const auto pick = [&] { return parts[rng.between(0, parts.size() - 1)]; };
  std::string text;
  while (text.size() < max_length) {
    std::string part;
    const std::string repeated = pick();
    for (auto copies = rng.between(1, 5); copies > 0; --copies) part += repeated;
    part += pick();
    text += part;
    if (part.size() < max_length / 4) parts.push_back(part);
  }
  return text.substr(0, max_length);
}

std::string expand_pairs(const PairGrammar& pairs, int symbol) {
  if (symbol < PairGrammar::kFirstPair) return {static_cast<char>(symbol)};
  return expand_pairs(pairs, pairs.pair_of(symbol)[0]) +
         expand_pairs(pairs, pairs.pair_of(symbol)[1]);
}

/// Returns what rule `index` prints, and adds each rule that it runs to `runs`.
std::string expand_rule(const Grammar& grammar, int index, std::vector<std::uint64_t>& runs) {
  ++runs[index];
  std::string text = grammar.rules[index].output;
  for (const int called : grammar.rules[index].calls) text += expand_rule(grammar, called, runs);
  return text;
}

/// Runs `program` one instruction at a time, with no help from the prover. Expects it to print
/// `text` and halt without asking for input, and returns the number of values that it discards.
std::uint64_t run_printer(const std::string& program, std::string_view text) {
  Ensemencer interpreter(program);
  std::uint64_t discarded = 0;
  Status status = Status::running;
  while (status == Status::running && interpreter.steps_run() < 10'000'000) {
    if (const auto& next = interpreter.next_instruction(); next.code == Ensemencer::kDiscard)
      discarded += std::strtoull(&program[next.source_index], nullptr, 10);
    status = interpreter.run(1);
  }
  EXPECT_EQ(status, Status::halted);
  EXPECT_EQ(interpreter.output(), text);
  return discarded;
}

TEST(Pairs, DeriveTheTextAndLeaveNoPairTwice) {
  test::Rng rng(1);
  for (int round = 0; round < 300; ++round) {
    const std::size_t length = rng.between(0, 400);
    const std::string text =
        round % 2 == 0 ? repetitive_text(rng, length) : rng.text(length, "aaab");
    const PairGrammar pairs = find_pairs(text);
    std::string derived;
    for (const int symbol : pairs.text) derived += expand_pairs(pairs, symbol);
    ASSERT_EQ(derived, text);
    std::map<std::pair<int, int>, int> counts;
    for (std::size_t i = 1; i < pairs.text.size(); ++i)
      ASSERT_EQ((++counts[{pairs.text[i - 1], pairs.text[i]}]), 1) << round;
  }
}

TEST(Pairs, OfALongRunAreFew) {
  const PairGrammar pairs = find_pairs(std::string(1 << 16, 'a'));
  EXPECT_EQ(pairs.pairs.size(), 15);
  EXPECT_EQ(pairs.text.size(), 2);
}

TEST(Grammars, DeriveTheTextWhicheverRulesAreChosen) {
  test::Rng rng(2);
  int made = 0;
  for (int round = 0; round < 300; ++round) {
    const std::string text = repetitive_text(rng, rng.between(50, 600));
    const PairGrammar pairs = find_pairs(text);
    RuleChoice choice{.symbols = {}, .max_spelt_run = rng.between(1, 5)};
    for (int symbol = PairGrammar::kFirstPair; symbol < pairs.symbols(); ++symbol) {
      if (rng.one_in(6)) choice.symbols.push_back(symbol);
    }
    std::uint64_t work = 0;
    const std::optional<Grammar> grammar = make_grammar(pairs, choice, work);
    if (!grammar) continue;
    ++made;
    std::vector<std::uint64_t> runs(grammar->rules.size());
    ASSERT_EQ(expand_rule(*grammar, static_cast<int>(runs.size()) - 1, runs), text);
    for (std::size_t i = 0; i < runs.size(); ++i) ASSERT_EQ(grammar->rules[i].runs, runs[i]);
  }
  EXPECT_GT(made, 200);
}

TEST(Loops, PrintTheTextWithinTheBudget) {
  test::Rng rng(3);
  const int rounds = test::scaled_rounds(12);
  int with_loops = 0;
  for (int round = 0; round < rounds; ++round) {
    SCOPED_TRACE(round);
    const std::string text = repetitive_text(rng, rng.between(200, 1500));
    const std::uint64_t budget = rng.between(2'000'000, 20'000'000);
    const Program program = write_printer(text, {1, budget, 1});
    EXPECT_EQ(run_printer(program.text, text), program.discarded);
    EXPECT_LE(program.discarded, budget);
    with_loops += program.text.size() < 2 * text.size() ? 1 : 0;
  }
  EXPECT_GT(with_loops, rounds / 2);
}

// The longest rule gets straight code, and may be the start, the halting rule or any other.
TEST(Loops, AnyKindOfRuleMayBeTheLongest) {
  test::Rng rng(4);
  const std::string prose = rng.text(100);
  const std::string rule(200, '=');
  const std::array texts{prose + rule, rule + prose, prose + prose + prose};
  for (const std::string& text : texts) {
    const Program program = write_printer(text, {1, 3'000'000, 1});
    run_printer(program.text, text);
    EXPECT_LT(program.text.size(), 4 * prose.size() + 150);
  }
}

TEST(Loops, MayHaveAsManyRulesAsTheLimit) {
  test::Rng rng(5);
  const std::string text =
      rng.text(1500, "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXY");
  const PairGrammar pairs = find_pairs(text);
  std::uint64_t work = 0;
  const Grammar grammar =
      make_grammar(pairs, {{PairGrammar::kFirstPair}, SIZE_MAX}, work).value_or(Grammar());
  ASSERT_EQ(grammar.rules.size(), kMaxRules);
  run_printer(write_loops(grammar, {1, 1'000'000'000, 1}).text.value_or(""), text);
}

TEST(Loops, DoNotDependOnTheThreadCount) {
  test::Rng rng(6);
  const std::string text = repetitive_text(rng, 1000);
  EXPECT_EQ(write_printer(text, {1, kDefaultPrinterMaxSkip, 1}).text,
            write_printer(text, {1, kDefaultPrinterMaxSkip, 3}).text);
}

TEST(Loops, GiveWayToStraightCodeWhenTheBudgetIsTooSmall) {
  const std::string text(1000, 'a');
  const Program straight = write_printer(text, {1, 400'000, 1});
  EXPECT_LE(run_printer(straight.text, text), 400'000);
  EXPECT_EQ(straight.text.find('?'), std::string::npos);
  EXPECT_LT(write_printer(text, {1, straight.max_skip_for_loops, 1}).text.size(),
            straight.text.size() / 2);
}

TEST(Loops, AreNotTriedForATextWithNoRepeats) {
  EXPECT_FALSE(choose_grammar(find_pairs(test::Rng(7).text(300)), {5, kDefaultPrinterMaxSkip, 1}));
}

TEST(Loops, ALargerBudgetNeverGivesALongerPrinter) {
  test::Rng rng(8);
  for (int round = 0; round < test::scaled_rounds(4); ++round) {
    const std::string text = repetitive_text(rng, 600);
    EXPECT_LE(write_printer(text, {1, kDefaultPrinterMaxSkip + rng.between(1, 100'000'000), 1})
                  .text.size(),
              write_printer(text, {1, kDefaultPrinterMaxSkip, 1}).text.size());
  }
}

}  // namespace
}  // namespace ens::synth
