// A greedy pass ranks the pairs by the commands that a rule for each would save. The best prefix of
// that ranking starts a local search, which adds, drops or exchanges one rule at a time and prices
// each result with make_grammar(). A grammar that exceeds the skip budget pays a penalty, so that
// the search can pass through it. The search's work is limited, and is linear in the text's length.
#include "synth/ensemencer/grammar_search.hpp"

#include <algorithm>
#include <array>

namespace ens::synth {
namespace {

/// The values of RuleChoice::max_spelt_run that are tried.
constexpr std::array<std::size_t, 5> kSpeltRunLimits{2, 1, 4, 16, SIZE_MAX};

/// Prices a rule for each symbol of a PairGrammar, as if all commands cost alike.
class RuleSavings {
 public:
  explicit RuleSavings(const PairGrammar& pairs)
      : pairs_(pairs), uses_in_text_(pairs.symbols()), has_rule_(pairs.symbols()) {
    for (const int symbol : pairs.text) ++uses_in_text_[symbol];
  }

  void add_rule(int symbol) { has_rule_[symbol] = true; }

  /// Returns, for each symbol, the commands that a rule for it would save beside the rules added.
  [[nodiscard]] std::vector<std::int64_t> savings() const {
    constexpr std::int64_t kCommandsPerRule = 1;
    std::vector<int> uses = uses_in_text_;
    for (int symbol = pairs_.symbols() - 1; symbol >= PairGrammar::kFirstPair; --symbol) {
      for (const int part : pairs_.pair_of(symbol))
        uses[part] += has_rule_[symbol] ? 1 : uses[symbol];
    }
    std::vector<int> lengths(uses.size(), 1);
    std::vector<std::int64_t> saved(uses.size());
    for (int symbol = PairGrammar::kFirstPair; symbol < pairs_.symbols(); ++symbol) {
      if (has_rule_[symbol]) continue;
      lengths[symbol] = lengths[pairs_.pair_of(symbol)[0]] + lengths[pairs_.pair_of(symbol)[1]];
      saved[symbol] =
          std::int64_t{uses[symbol]} * (lengths[symbol] - 1) - lengths[symbol] - kCommandsPerRule;
    }
    return saved;
  }

 private:
  const PairGrammar& pairs_;
  std::vector<int> uses_in_text_;
  std::vector<bool> has_rule_;
};

/// Returns up to kMaxRules symbols, each of which saves the most beside those before it.
std::vector<int> rank_greedily(const PairGrammar& pairs) {
  RuleSavings prices(pairs);
  std::vector<int> ranking;
  while (ranking.size() < kMaxRules) {
    const std::vector<std::int64_t> saved = prices.savings();
    const auto best = std::max_element(saved.begin(), saved.end());
    if (*best <= 0) break;
    ranking.push_back(static_cast<int>(best - saved.begin()));
    prices.add_rule(ranking.back());
  }
  return ranking;
}

/// Returns the symbols that the local search tries: `ranking`, and then others that would save the
/// most as the only rule. A symbol that only one pair contains is left out in favour of that pair.
std::vector<int> candidate_symbols(const PairGrammar& pairs, std::vector<int> ranking) {
  constexpr std::size_t kMaxCandidates = 300;
  const std::vector<std::int64_t> saved = RuleSavings(pairs).savings();
  std::vector<int> references(pairs.symbols());
  for (const int symbol : pairs.text) ++references[symbol];
  for (const auto& pair : pairs.pairs) {
    for (const int symbol : pair) ++references[symbol];
  }
  for (const int symbol : ranking) references[symbol] = 0;
  const std::ptrdiff_t ranked = std::ssize(ranking);
  for (int symbol = PairGrammar::kFirstPair; symbol < pairs.symbols(); ++symbol) {
    if (references[symbol] > 1 && saved[symbol] > 0) ranking.push_back(symbol);
  }
  std::stable_sort(ranking.begin() + ranked, ranking.end(),
                   [&](int a, int b) { return saved[a] > saved[b]; });
  ranking.resize(std::min(ranking.size(), kMaxCandidates));
  return ranking;
}

/// Returns `choice` with `symbol` dropped if it has a rule, and otherwise added.
RuleChoice toggled(RuleChoice choice, int symbol) {
  if (std::erase(choice.symbols, symbol) == 0) choice.symbols.push_back(symbol);
  return choice;
}

class GrammarSearch {
 public:
  GrammarSearch(const PairGrammar& pairs, const Options& options)
      : pairs_(pairs),
        max_skip_(options.max_skip),
        max_work_(options.scaled(kWork) +
                  kWorkPerSymbol * (pairs.text.size() + pairs.pairs.size())) {}

  std::optional<Grammar> run() && {
    const std::vector<int> ranking = rank_greedily(pairs_);
    if (ranking.empty()) return std::nullopt;
    for (const std::size_t limit : kSpeltRunLimits) {
      for (std::ptrdiff_t size = std::ssize(ranking); size > 0; size = size * 2 / 3)
        try_choice({{ranking.begin(), ranking.begin() + size}, limit});
    }
    const std::vector<int> candidates = candidate_symbols(pairs_, ranking);
    while (try_single_changes(candidates) || try_exchanges(candidates)) {
    }
    return std::move(best_);
  }

 private:
  /// The work limit, in symbols visited: at the default effort, and for each symbol of the grammar.
  static constexpr std::uint64_t kWork = 20'000'000;
  static constexpr std::uint64_t kWorkPerSymbol = 10;
  static constexpr std::uint64_t kWorkPerChoice = 200;

  /// Makes `choice` the current one, and returns true, if it has a lower score.
  bool try_choice(RuleChoice choice) {
    if (work_ > max_work_) return false;
    work_ += kWorkPerChoice;
    std::optional<Grammar> grammar = make_grammar(pairs_, choice, work_);
    if (!grammar) return false;
    const std::uint64_t percent_of_budget =
        std::clamp<std::uint64_t>(100 * grammar->discards() / max_skip_, 100, 100'000'000);
    const Cost score = grammar->length * static_cast<Cost>(percent_of_budget);
    if (grammar->discards() <= max_skip_ && (!best_ || grammar->length < best_->length))
      best_ = std::move(grammar);
    if (score >= score_) return false;
    score_ = score;
    current_ = std::move(choice);
    return true;
  }

  /// Tries adding or dropping each of `candidates`, and each limit on spelt runs. Returns whether
  /// the current choice changed.
  bool try_single_changes(const std::vector<int>& candidates) {
    bool has_changed = false;
    for (const int symbol : candidates) has_changed |= try_choice(toggled(current_, symbol));
    for (const std::size_t limit : kSpeltRunLimits)
      has_changed |= try_choice({current_.symbols, limit});
    return has_changed;
  }

  /// Tries dropping one rule and adding or dropping another, until the current choice changes.
  bool try_exchanges(const std::vector<int>& candidates) {
    for (const int dropped : std::vector(current_.symbols)) {
      const RuleChoice without = toggled(current_, dropped);
      for (const int symbol : candidates) {
        if (try_choice(toggled(without, symbol))) return true;
      }
    }
    return false;
  }

  const PairGrammar& pairs_;
  std::uint64_t max_skip_, max_work_, work_ = 0;
  RuleChoice current_;
  Cost score_ = INT64_MAX;       // of `current_`: its length, times its penalty
  std::optional<Grammar> best_;  // within the skip budget
};

}  // namespace

std::optional<Grammar> choose_grammar(const PairGrammar& pairs, const Options& options) {
  return GrammarSearch(pairs, options).run();
}

}  // namespace ens::synth
