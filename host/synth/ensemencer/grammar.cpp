#include "synth/ensemencer/grammar.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>
#include <utility>

namespace ens::synth {
namespace {

/// Builds the rules of a grammar depth first, so that each follows those that it calls.
class RuleBuilder {
 public:
  RuleBuilder(const PairGrammar& pairs, const RuleChoice& choice, std::uint64_t& work)
      : pairs_(pairs), max_spelt_run_(choice.max_spelt_run), work_(work) {
    for (const int symbol : choice.symbols) rules_by_symbol_.emplace(symbol, std::nullopt);
  }

  /// Stops early, with an incomplete result, once there are more than kMaxRules.
  std::vector<Rule> build() && {
    Rule start;
    std::string tail = add_calls(start, pairs_.text);
    start.calls.push_back(add({.output = std::move(tail), .halts = true}));
    add(std::move(start));
    return std::move(rules_);
  }

 private:
  int add(Rule rule) {
    rules_.push_back(std::move(rule));
    return static_cast<int>(rules_.size()) - 1;
  }

  /// Makes `rule` derive `symbols` up to the last one that has a rule. Returns the bytes after
  /// that.
  std::string add_calls(Rule& rule, std::span<const int> symbols) {
    std::string run;
    std::vector<int> stack;
    for (auto next = symbols.begin(); next != symbols.end() && rules_.size() <= kMaxRules; ++next) {
      for (stack.push_back(*next); !stack.empty(); ++work_) {
        const int symbol = stack.back();
        stack.pop_back();
        if (symbol < PairGrammar::kFirstPair) {
          run += static_cast<char>(symbol);
        } else if (const auto chosen = rules_by_symbol_.find(symbol);
                   chosen != rules_by_symbol_.end()) {
          add_bytes(rule, std::exchange(run, {}));
          rule.calls.push_back(rule_for(symbol, chosen->second));
        } else {
          stack.push_back(pairs_.pair_of(symbol)[1]);
          stack.push_back(pairs_.pair_of(symbol)[0]);
        }
      }
    }
    return run;
  }

  /// Makes `rule` print `run` after all that it derives so far.
  void add_bytes(Rule& rule, const std::string& run) {
    if (rule.calls.empty()) {
      rule.output = run;
    } else if (run.size() > max_spelt_run_) {
      rule.calls.push_back(rule_that_prints(run));
    } else {
      for (const char byte : run) rule.calls.push_back(rule_that_prints({byte}));
    }
  }

  int rule_that_prints(const std::string& output) {
    const auto [entry, is_new] = rules_by_output_.try_emplace(output);
    if (is_new) entry->second = add({.output = output});
    return entry->second;
  }

  /// Returns the index of the rule for `symbol`. Builds the rule unless `index` already has one.
  int rule_for(int symbol, std::optional<int>& index) {
    if (index) return *index;
    Rule rule;
    const std::string tail = add_calls(rule, pairs_.pair_of(symbol));
    add_bytes(rule, tail);
    return index.emplace(rule.calls.empty() ? rule_that_prints(rule.output) : add(std::move(rule)));
  }

  const PairGrammar& pairs_;
  std::size_t max_spelt_run_;
  std::uint64_t& work_;
  std::vector<Rule> rules_;
  std::map<int, std::optional<int>> rules_by_symbol_;  // has a key for each chosen symbol
  std::map<std::string, int> rules_by_output_;         // those that call nothing and do not halt
};

void count_runs(std::vector<Rule>& rules) {
  rules.back().runs = 1;
  for (auto rule = rules.rbegin(); rule != rules.rend(); ++rule) {
    for (const int called : rule->calls) rules[called].runs += rule->runs;
  }
}

/// Returns Grammar::order. Sorting by runs per command minimises the skips executed (W. E. Smith,
/// "Various optimizers for single-stage production", 1956).
std::vector<int> order_rules(const std::vector<Rule>& rules) {
  std::vector<int> order(rules.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
    return rules[a].runs * (rules[b].commands() + 1) > rules[b].runs * (rules[a].commands() + 1);
  });
  const auto longest = std::max_element(order.rbegin(), order.rend(), [&](int a, int b) {
    return rules[a].commands() < rules[b].commands();
  });
  std::rotate(order.rbegin(), longest, longest + 1);
  return order;
}

/// Sets the estimates of `grammar`, by prices that were fitted to written programs.
void estimate_program(Grammar& grammar) {
  constexpr Cost kGuardedCommandCost = 480;
  constexpr Cost kExitCost = 300;      // a rule's `n?-`
  constexpr Cost kParkingCost = 1100;  // for each rule beyond kUnparkedRules
  constexpr Cost kUnparkedRules = 7;
  constexpr std::uint64_t kStraightSkip = 270;
  const Cost rules = std::ssize(grammar.rules);
  // Parking and a rule's exit also have skips, which are counted in commands.
  std::uint64_t commands_passed = grammar.rules.size() / 8;
  for (const int index : grammar.order) {
    const Rule& rule = grammar.rules[index];
    if (index == grammar.order.back()) {
      grammar.last_discards = rule.runs * rule.commands() * kStraightSkip;
      grammar.length += kStraightByteCost * static_cast<Cost>(rule.commands());
    } else {
      grammar.guarded_commands += rule.commands();
      commands_passed += rule.commands() + 1;
    }
    grammar.guarded_discards += rule.runs * commands_passed * kLeastGuardedSkip;
  }
  grammar.length += kGuardedCommandCost * static_cast<Cost>(grammar.guarded_commands) +
                    kExitCost * rules + kParkingCost * std::max<Cost>(rules - kUnparkedRules, 0);
}

}  // namespace

std::optional<Grammar> make_grammar(const PairGrammar& pairs, const RuleChoice& choice,
                                    std::uint64_t& work) {
  constexpr std::uint64_t kMaxGuardedCommands = 10'000;  // bounds the beam's time and memory
  Grammar grammar{.rules = RuleBuilder(pairs, choice, work).build(), .order = {}};
  if (grammar.rules.size() > kMaxRules) return std::nullopt;
  count_runs(grammar.rules);
  grammar.order = order_rules(grammar.rules);
  estimate_program(grammar);
  if (grammar.guarded_commands > kMaxGuardedCommands) return std::nullopt;
  return grammar;
}

}  // namespace ens::synth
