#include "calls/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <compare>
#include <map>
#include <numeric>
#include <set>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/pasted/misreadings.hpp"
#include "calls/pasted/printed_items.hpp"
#include "calls/unsupported_calls.hpp"

namespace ens {
namespace {

/// Counts how often a call without replacement has picked from each distinct range.
class PickCounter {
 public:
  /// Records a pick from `range`, and returns how many of its outcomes were left before that pick.
  Integer take(const Outcomes& outcomes, const ResultRange& range) {
    const Key key{.low = range.low.get_ui(), .high = range.high.get_ui(), .ranks = range.ranks};
    return outcomes.count_in(range) - picks_per_range_[key]++;
  }

 private:
  struct Key {
    std::uint64_t low, high;
    decltype(ResultRange::ranks) ranks;

    auto operator<=>(const Key&) const = default;
  };

  std::map<Key, std::size_t> picks_per_range_;
};

/// Returns the message for a result, worded as `what`, that `call` cannot give.
std::string describe_impossible(const Call& call, const std::string& what) {
  return fmt::format("{} cannot give {}; its results are {}", quote(call.text), what,
                     call.outcomes->describe());
}

/// Converts each of `items` to a range of its call's outcomes, with `range_of(call, text)`.
/// Throws InputError for an item that the call cannot give.
template <class RangeOf>
std::vector<ResultRange> ranges_of(const CallSequence& calls, std::span<const PastedItem> items,
                                   const RangeOf& range_of) {
  if (items.empty()) throw InputError("the pattern is empty; give at least one result");
  if (items.size() > Pattern::kMaxValues)
    throw InputError("there are more than the limit of " +
                     format_count(Pattern::kMaxValues, "result"));
  std::vector<ResultRange> ranges;
  std::size_t line = 0;
  const auto add_ranges = [&](const Call& call, std::size_t first, std::size_t count) {
    const Outcomes& outcomes = *call.outcomes;
    PickCounter picks;
    for (const PastedItem& item : items.subspan(first, count)) {
      line = item.line;
      const ResultRange& range = ranges.emplace_back(outcomes.clip(range_of(call, item.text)));
      if (range.low > range.high) throw InputError(describe_impossible(call, quote(item.text)));
      if (call.is_without_replacement && picks.take(outcomes, range) == 0)
        throw InputError(fmt::format("{} cannot give {} so often, since it picks no item twice",
                                     quote(call.text), quote(item.text)));
    }
  };
  with_line_in_errors(line, [&] { calls.for_each_call(items.size(), add_ranges); });
  return ranges;
}

std::vector<PastedItem> as_items(const std::vector<std::string>& texts) {
  std::vector<PastedItem> items;
  items.reserve(texts.size());
  for (const std::string& text : texts) items.push_back({.text = text});
  return items;
}

ItemKind item_kind_of(const CallSequence& calls) {
  ItemKind kind{.has_r_syntax = calls.library == &kR,
                .has_python_syntax = calls.library == &kPython || calls.library == &kNumpy};
  for (const Call& call : calls.calls) call.outcomes->extend_item_kind(kind);
  return kind;
}

/// Returns the outcomes of `call` that `character` stands for, if no alphabet is given.
ResultRange range_of_character(const Call& call, const std::string& character) {
  const Outcomes& outcomes = *call.outcomes;
  ResultRange range = outcomes.clip(outcomes.range_of_character(character));
  if (range.low > range.high && !outcomes.is_string(outcomes.show(0)))
    throw InputError(describe_impossible(call, quote(character)) +
                     ". If they are indices into a string, give that as --alphabet");
  return range;
}

/// Throws InputError if `item` is a fraction and `call` is PHP's rand(), since the user then means
/// another language's.
void refuse_fraction_from_rand(const Call& call, const std::string& item) {
  if (!call.text.starts_with("rand(") || !float_literal(item) || try_parse_signed(item)) return;
  throw InputError(fmt::format(
      "{} is not a whole number, and {} is read as PHP's call, which gives only those. {}. NumPy's "
      "is numpy.random.rand() too, and Ruby's is Random.rand",
      quote(item), quote(call.text), kMatlabRandAdvice));
}

/// Warns if the first `results` results of `calls` include two in-place shuffles of one list.
void warn_of_repeated_shuffle(const CallSequence& calls, std::size_t results, const Warn& warn) {
  std::set<std::string_view> shuffles;
  bool is_repeated = false;
  calls.for_each_call(results, [&](const Call& call, std::size_t /*first*/, std::size_t /*count*/) {
    is_repeated = is_repeated || (call.is_in_place && !shuffles.insert(call.text).second);
  });
  if (is_repeated)
    warn(
        "each shuffle starts afresh, from the list in the call; if one list was shuffled twice, "
        "give only its first order");
}

/// Warns if one of `items` is an item of a call's list, but could also be another item of that
/// list, rounded. Only the items with the most decimal places can have been rounded.
void warn_of_rounded_items(const CallSequence& calls, std::span<const PastedItem> items,
                           const Warn& warn) {
  const auto places_of = [](const PastedItem& item) {
    return item.text.size() - std::min(item.text.size(), item.text.rfind('.'));
  };
  std::size_t most_places = 1;
  for (const PastedItem& item : items) most_places = std::max(most_places, places_of(item));
  std::set<std::pair<const Outcomes*, std::string_view>> checked;
  std::string alternatives;
  calls.for_each_result(items.size(), [&](const Outcomes& outcomes, std::size_t i) {
    const std::string& item = items[i].text;
    if (!alternatives.empty() || places_of(items[i]) < most_places ||
        !checked.emplace(&outcomes, item).second)
      return;
    alternatives = outcomes.items_rounding_to(item);
    if (!alternatives.empty())
      warn(
          fmt::format("{} is read as exactly that item of the list; if the results were rounded, "
                      "write {} for it",
                      quote(item), alternatives));
  });
}

/// Explains that `ranges`, the results of `call`, form equal groups that each ascend, as the sorted
/// rows of a lottery do, unless chance would often have that effect.
void explain_sorted_groups(const Call& call, std::span<const ResultRange> ranges,
                           const Warn& explain) {
  constexpr double kUnlikely = 0.002;
  // Every descent must then be at a multiple of the size of a group.
  std::size_t size = 0;
  for (std::size_t i = 1; i < ranges.size(); ++i) {
    if (ranges[i].low < ranges[i - 1].low) size = std::gcd(size, i);
  }
  if (size == 0) return;  // read_value_list() remarks on a list that ascends throughout.
  size = std::gcd(size, ranges.size());
  // Of the n^size sequences of n outcomes, (n + size - 1 choose size) never descend.
  const double outcomes = std::min(call.outcomes->count(), Integer(kMaxU64)).get_d();
  double chance = 1;
  for (std::size_t i = 0; i < size; ++i) chance *= (1 + to_double(i) / outcomes) / to_double(i + 1);
  if (std::pow(chance, to_double(ranges.size()) / to_double(size)) < kUnlikely)
    explain(fmt::format(
        "each group of {} values looks sorted; if so, give them in the order in which they were "
        "drawn",
        size));
}

/// For each symbol, such as a character or a pair of hex digits, the integers that it stands for.
/// The symbol `??` has none, and stands for any result.
using SymbolTable = std::map<std::string, std::vector<std::size_t>>;

/// Returns the outcomes that equal any of `numbers`.
ResultRange range_of_any(const Outcomes& outcomes, const std::vector<std::size_t>& numbers) {
  std::vector<Integer> indices;
  for (const std::size_t number : numbers) {
    const ResultRange range = outcomes.clip(outcomes.range_of_item(std::to_string(number)));
    for (Integer index = range.low; index <= range.high; ++index) {
      if (outcomes.is_in(range, index)) indices.push_back(index);
    }
  }
  if (indices.empty()) return {1, 0};
  std::sort(indices.begin(), indices.end());
  ResultRange range{indices.front(), indices.back()};
  if (outcomes.count_in(range) > indices.size())
    range.subset = std::make_shared<const std::vector<Integer>>(std::move(indices));
  return range;
}

/// Formats an entry of a SymbolTable for a message: "?", "3", "3|19" or "3|19|...".
std::string describe_alternatives(const std::vector<std::size_t>& numbers) {
  if (numbers.empty()) return "?";
  if (numbers.size() == 1) return std::to_string(numbers[0]);
  return fmt::format("{}|{}{}", numbers[0], numbers[1], numbers.size() > 2 ? "|..." : "");
}

/// Parses `call` for results that are written as symbols. Throws InputError unless it gives
/// integers.
CallSequence integer_calls(std::string_view call) {
  CallSequence calls = CallSequence::parse(call);
  const ItemKind kind = item_kind_of(calls);
  if (kind.has_fractions || !kind.texts.empty())
    throw InputError(fmt::format("{} does not give whole numbers; give its results as {}",
                                 quote(calls.text),
                                 kind.has_fractions ? "--values" : "--target alone, or --values"));
  return calls;
}

/// Converts `symbols`, all of which `table` must have, to results of `calls`.
std::vector<ResultRange> ranges_of_symbols(const CallSequence& calls,
                                           const std::vector<std::string>& symbols,
                                           const SymbolTable& table, const Warn& explain) {
  std::vector<PastedItem> items = as_items(symbols);
  std::map<std::pair<const Call*, std::string>, ResultRange> cache;
  std::vector<ResultRange> ranges =
      ranges_of(calls, items, [&](const Call& call, const std::string& symbol) {
        const std::vector<std::size_t>& numbers = table.at(symbol);
        const auto [entry, is_new] = cache.try_emplace({&call, symbol});
        ResultRange& range = entry->second;
        if (is_new)
          range = numbers.empty() ? call.outcomes->all() : range_of_any(*call.outcomes, numbers);
        if (range.low > range.high)
          throw InputError(describe_impossible(
              call, fmt::format("{}, which stands for {}", quote(symbol), numbers[0])));
        return range;
      });
  for (PastedItem& item : items) item.text = describe_alternatives(table.at(item.text));
  if (explain) explain(describe_items(items, {}));
  return ranges;
}

}  // namespace

Results::Results(Details details) : details_(std::make_shared<const Details>(std::move(details))) {}

Results results_of_values(std::string_view call, std::string_view list, const Warn& explain) {
  Results::Details details{CallSequence::parse(call), {}};
  const ItemKind kind = item_kind_of(details.calls);
  const Warn warn = [&](const std::string& line) { details.warnings.push_back(line); };
  const auto range_of = [&](const Call& each, const std::string& item) {
    refuse_fraction_from_rand(each, item);
    const bool is_text = is_quoted(item) ? !kind.texts.empty() : kind.has_text(item);
    details.has_wildcards |= item == "?" || (!is_text && item.find("..") != std::string::npos);
    return item == "?" ? each.outcomes->all() : each.outcomes->range_of_item(item);
  };
  read_value_list(list, kind, {.warn = warn, .explain = explain},
                  [&](std::span<const PastedItem> items) {
                    details.ranges = ranges_of(details.calls, items, range_of);
                    warn_of_repeated_shuffle(details.calls, items.size(), warn);
                    if (kind.integer_count > 0) warn_of_rounded_items(details.calls, items, warn);
                  });
  if (explain && details.calls.calls.size() == 1 && !details.has_wildcards)
    explain_sorted_groups(details.calls.calls[0], details.ranges, explain);
  return Results(std::move(details));
}

Results Results::values(std::string_view call, std::string_view list) {
  return results_of_values(call, list, {});
}

Results Results::text(std::string_view call, std::string_view characters) {
  Details details{CallSequence::parse(call), {}};
  details.ranges = ranges_of(details.calls, as_items(characters_of(characters)),
                             [](const Call& each, const std::string& character) {
                               return range_of_character(each, character);
                             });
  return Results(std::move(details));
}

Results results_of_hex(std::string_view call, std::string_view digits, const Warn& explain) {
  constexpr std::size_t kByteValues = 256;
  Results::Details details{integer_calls(call), {}};
  const Pattern pattern = Pattern::hex(digits);
  std::vector<std::string> symbols;
  SymbolTable table;
  for (const ValueTest& test : pattern.tests()) {
    const std::uint32_t mask = test.mask >> 24, bits = test.bits >> 24;
    std::string& symbol = symbols.emplace_back(fmt::format("{:02x}", bits));
    if ((mask & 0xF0) == 0) symbol[0] = '?';
    if ((mask & 0x0F) == 0) symbol[1] = '?';
    const auto [entry, is_new] = table.try_emplace(symbol);
    for (std::size_t byte = 0; is_new && mask != 0 && byte < kByteValues; ++byte) {
      if ((byte & mask) == bits) entry->second.push_back(byte);
    }
  }
  details.ranges = ranges_of_symbols(details.calls, symbols, table, explain);
  for (const Call& each : details.calls.calls) {
    if (each.outcomes->count() <= kByteValues) continue;
    details.warnings.push_back(
        fmt::format("each byte is read as one result, though those of {} are {}; give wider "
                    "results as --values, each with 0x before it",
                    quote(each.text), each.outcomes->describe()));
  }
  return Results(std::move(details));
}

Results results_of_token(std::string_view call, std::string_view token, std::string_view alphabet,
                         const Warn& explain) {
  Results::Details details{
      .calls = integer_calls(call), .ranges = {}, .alphabet = std::string(alphabet)};
  SymbolTable table;
  std::size_t size = 0;
  for (const std::string& character : characters_of(alphabet)) table[character].push_back(size++);
  const std::vector<std::string> symbols = characters_of(token);
  for (const std::string& symbol : symbols) {
    if (!table.contains(symbol))
      throw InputError(fmt::format("{} is not in the alphabet {}", quote(symbol), quote(alphabet)));
  }
  details.ranges = ranges_of_symbols(details.calls, symbols, table, explain);
  for (const Call& each : details.calls.calls) {
    const Outcomes& outcomes = *each.outcomes;
    const ResultRange named = outcomes.clip(outcomes.range_of_item(fmt::format("0..{}", size - 1)));
    // One of several calls may well use only a part of the alphabet.
    if (outcomes.count_in(named) == outcomes.count() &&
        (outcomes.count() >= size || details.calls.calls.size() > 1))
      continue;
    details.warnings.push_back(
        fmt::format("the alphabet's characters stand for 0 to {}, but the results of {} are {}; if "
                    "the program counts from 1, put -1 after the call",
                    size - 1, quote(each.text), outcomes.describe()));
  }
  return Results(std::move(details));
}

std::size_t Results::size() const { return details_ ? details_->ranges.size() : 0; }

ValueTests value_tests(const CallSequence& calls, std::span<const ResultRange> ranges) {
  StepList list;
  calls.for_each_call(ranges.size(), [&](const Call& call, std::size_t first, std::size_t count) {
    if (list.is_closed) return;
    call.add_steps(ranges.subspan(first, count), list);
    for (const ResultRange& range : ranges.subspan(first, count))
      // A step wants every index from `low` to `high`, which in a list may include unwanted items.
      list.is_exact &= call.outcomes->count_in(range) == range.high - range.low + 1;
  });
  return lower_steps(std::move(list.steps), list.is_exact);
}

bool has_lone_variate(const CallSequence& calls, std::span<const ResultRange> ranges) {
  std::vector<bool> is_known;
  calls.for_each_call(ranges.size(), [&](const Call& call, std::size_t first, std::size_t count) {
    for (const ResultRange& range : ranges.subspan(first, call.keeps_variate ? count : 0))
      is_known.push_back(call.outcomes->count_in(range) < call.outcomes->count());
  });
  is_known.push_back(false);  // The partner of a last variate that starts a pair.
  for (std::size_t i = 1; i < is_known.size(); i += 2) {
    if (is_known[i - 1] != is_known[i]) return true;
  }
  return false;
}

double chance_of(const CallSequence& calls, std::span<const ResultRange> ranges) {
  double chance = 1;
  calls.for_each_call(ranges.size(), [&](const Call& call, std::size_t first, std::size_t count) {
    const Outcomes& outcomes = *call.outcomes;
    PickCounter picks;
    Integer left = outcomes.count();
    for (const ResultRange& range : ranges.subspan(first, count)) {
      if (chance == 0) return;
      if (outcomes.count_in(range) == outcomes.count()) continue;
      if (call.is_without_replacement) {
        chance *= mpq_class(std::min(picks.take(outcomes, range), left), left).get_d();
        --left;
      } else {
        chance *= outcomes.chance_of(range);
      }
    }
  });
  return chance;
}

}  // namespace ens
