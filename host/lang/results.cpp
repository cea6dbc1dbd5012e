#include "lang/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/number.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"
#include "ens/pattern.hpp"
#include "lang/call_syntax.hpp"
#include "lang/values/printed_items.hpp"

namespace ens {
namespace {

[[noreturn]] void refuse_result(const Call& call, std::string_view item) {
  throw InputError(fmt::format(
      "{} cannot give {}; its results are {}", quote(call.text), quote(item),
      !call.choices.empty()               ? "single characters of its string"
      : call.kind == Call::Kind::fraction ? "multiples of 2^-53, from 0 up to 1"
      : bit_length(call.count) > 128      ? "within its bounds"
                                          : call.show(0) + " to " + call.show(call.count - 1)));
}

/// `digits` in units of its last place, such as 25 hundredths.
struct Decimal {
  explicit Decimal(std::string_view text) {
    constexpr int kMostPlaces = 400;
    const std::string lower = to_lower(text);
    const std::string number = lower.substr(0, lower.find('e'));
    const std::size_t point = std::min(number.size(), number.find('.'));
    const std::string plain =
        number.substr(0, point) + number.substr(std::min(number.size(), point + 1));
    int exponent = 0;
    const char* const end = lower.data() + lower.size();
    const char* const sign =
        lower.data() + number.size() + (lower.find("e+") == std::string::npos ? 1 : 2);
    const bool has_sound_exponent =
        number == lower || (sign < end && std::from_chars(sign, end, exponent).ptr == end);
    const auto places = std::ssize(plain) - static_cast<std::ptrdiff_t>(point) - exponent;
    if (plain.empty() || !std::all_of(plain.begin(), plain.end(), is_digit) ||
        !has_sound_exponent || places < 0 || places > kMostPlaces)
      throw InputError(quote(text) + " is not a fraction from 0 up to 1, such as 0.25 or 1.5e-05");
    digits = Integer(plain, 10);
    mpz_ui_pow_ui(scale.get_mpz_t(), 10, places);
  }

  /// The first of the 2^53 fractions that is no less than this and so many halves of a unit.
  [[nodiscard]] Integer first_from(int halves) const {
    Integer index = (2 * digits + halves) << 52;
    mpz_cdiv_q(index.get_mpz_t(), index.get_mpz_t(), scale.get_mpz_t());
    return index;
  }

  Integer digits, scale;
};

ResultRange fraction_range(std::string_view item) {
  if (const std::size_t dots = item.find(".."); dots != std::string_view::npos) {
    const Decimal last(item.substr(dots + 2));
    return {Decimal(item.substr(0, dots)).first_from(0), (last.digits << 53) / last.scale};
  }
  const Decimal decimal(item);
  ResultRange range{decimal.first_from(-1), decimal.first_from(2) - 1};
  // The shortest digits that read back as a result need not be that result, rounded.
  double nearest = 0;
  std::from_chars(item.begin(), item.end(), nearest);
  if (const double index = std::ldexp(std::min(nearest, 2.0), 53); index == std::floor(index)) {
    range = {std::min(range.low, Integer(index)), std::max(range.high, Integer(index))};
  }
  return range;
}

ResultRange character_range(const Call& call, const std::string& character) {
  const auto& all = call.choices;
  return {std::find(all.begin(), all.end(), character) - all.begin(),
          all.rend() - std::find(all.rbegin(), all.rend(), character) - 1, true};
}

ResultRange range_of(const Call& call, const std::string& item) {
  if (item == "?") return {0, call.count - 1};
  if (call.kind == Call::Kind::fraction) return fraction_range(item);
  if (!call.choices.empty()) {
    const std::string character = is_quoted(item) ? unquote(item) : item;
    if (characters_of(character).size() > 1) {
      throw InputError(
          fmt::format("{} is several characters, and each result is one; part them with spaces, or "
                      "give them as --target TEXT",
                      quote(character)));
    }
    return character_range(call, character);
  }
  const std::size_t dots = item.find("..");
  return {parse_signed(item.substr(0, dots)) - call.first,
          parse_signed(dots == std::string::npos ? item : item.substr(dots + 2)) - call.first};
}

template <class RangeOf>
Results::Details details_of(Call call, const std::vector<std::string>& items,
                            const RangeOf& range_for) {
  if (items.empty()) throw InputError("the pattern is empty; give at least one result");
  if (items.size() > Pattern::kMaxValues)
    throw InputError("there are more than the limit of " + counted(Pattern::kMaxValues, "result"));
  Results::Details details{std::move(call), {}};
  const Integer last = details.call.count - 1;
  for (const std::string& item : items) {
    ResultRange range = range_for(details.call, item);
    if (range.low < 0) range.low = 0;
    if (range.high > last) range.high = last;
    if (range.low > range.high) refuse_result(details.call, item);
    details.ranges.push_back(std::move(range));
  }
  return details;
}

}  // namespace

Results::Results(Details details) : details_(std::make_shared<const Details>(std::move(details))) {}

Results Results::values(std::string_view call, std::string_view list) {
  Call parsed = Call::parse(call);
  const bool has_fractions = parsed.kind == Call::Kind::fraction;
  const ItemKind kind{has_fractions || !parsed.choices.empty()
                          ? 0
                          : std::min(parsed.count, Integer(kMaxU64)).get_d(),
                      has_fractions, parsed.choices};
  std::vector<std::string> warnings;
  const auto items =
      read_value_list(list, kind, [&](const std::string& line) { warnings.push_back(line); });
  Details details = details_of(std::move(parsed), items, range_of);
  details.warnings = std::move(warnings);
  return Results(std::move(details));
}

Results Results::text(std::string_view call, std::string_view characters) {
  Call parsed = Call::parse(call);
  if (parsed.kind == Call::Kind::fraction)
    throw InputError(parsed.text + " gives fractions, which are no characters");
  return Results(details_of(std::move(parsed), characters_of(characters),
                            [](const Call& whose, const std::string& character) {
                              const Integer index =
                                  static_cast<unsigned>(decode_utf8(character).value_or(0)) -
                                  whose.first;
                              return whose.choices.empty() ? ResultRange{index, index}
                                                           : character_range(whose, character);
                            }));
}

std::size_t Results::size() const { return details_ ? details_->ranges.size() : 0; }

}  // namespace ens
