#include "lang/calls/results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace ens {
namespace {

using RangeOf = ResultRange (Outcomes::*)(const std::string&) const;

std::vector<ResultRange> ranges_of(const Call& call, const std::vector<std::string>& items,
                                   RangeOf range_of) {
  if (items.empty()) throw InputError("the pattern is empty; give at least one result");
  if (items.size() > Pattern::kMaxValues)
    throw InputError("there are more than the limit of " + counted(Pattern::kMaxValues, "result"));
  std::vector<ResultRange> ranges;
  for (const std::string& item : items) {
    ResultRange& range = ranges.emplace_back(item == "?" && range_of == &Outcomes::range_of_item
                                                 ? ResultRange{0, call.outcomes->count() - 1}
                                                 : (*call.outcomes.*range_of)(item));
    if (range.low < 0) range.low = 0;
    if (range.high >= call.outcomes->count()) range.high = call.outcomes->count() - 1;
    if (range.low > range.high)
      throw InputError(fmt::format("{} cannot give {}; its results are {}", quote(call.text),
                                   quote(item), call.outcomes->describe()));
  }
  return ranges;
}

}  // namespace

Results::Results(Details details) : details_(std::make_shared<const Details>(std::move(details))) {}

Results Results::values(std::string_view call, std::string_view list) {
  Details details{Call::parse(call), {}};
  ItemKind kind;
  details.call.outcomes->add_to(kind);
  const auto items = read_value_list(
      list, kind, [&](const std::string& line) { details.warnings.push_back(line); });
  details.ranges = ranges_of(details.call, items, &Outcomes::range_of_item);
  return Results(std::move(details));
}

Results Results::text(std::string_view call, std::string_view characters) {
  Details details{Call::parse(call), {}};
  details.ranges =
      ranges_of(details.call, characters_of(characters), &Outcomes::range_of_character);
  return Results(std::move(details));
}

std::size_t Results::size() const { return details_ ? details_->ranges.size() : 0; }

ValueTests value_tests(const Call& call, const std::vector<ResultRange>& ranges) {
  StepList list;
  for (const ResultRange& range : ranges) {
    if (list.steps.size() >= Pattern::kMaxLength) return lower(std::move(list.steps), false);
    call.add_steps(range, list);
    list.is_exact &= !range.ranks;
  }
  return lower(std::move(list.steps), list.is_exact);
}

}  // namespace ens
