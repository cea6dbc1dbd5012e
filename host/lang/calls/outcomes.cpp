#include "lang/calls/outcomes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/number.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"
#include "lang/calls/strings.hpp"
#include "lang/values/printed_items.hpp"

namespace ens {
namespace {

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

}  // namespace

Outcomes Outcomes::integers(const Integer& first, const Integer& end) {
  Outcomes outcomes;
  outcomes.first_ = first;
  outcomes.count_ = end - first;
  return outcomes;
}

Outcomes Outcomes::fractions() {
  Outcomes outcomes = integers(0, Integer(1) << 53);
  outcomes.are_fractions_ = true;
  return outcomes;
}

Outcomes Outcomes::characters(std::string_view text) {
  Outcomes outcomes;
  outcomes.texts_ = characters_of(text);
  outcomes.count_ = outcomes.texts_.size();
  return outcomes;
}

std::string Outcomes::show(const Integer& result) const {
  if (are_fractions_)
    return result == 0 ? "0.0" : fmt::format("{}", std::ldexp(result.get_d(), -53));
  return texts_.empty() ? Integer(first_ + result).get_str() : texts_[result.get_ui()];
}

std::size_t Outcomes::width() const {
  constexpr std::size_t kOfAFraction = 20;
  if (are_characters()) return 1;
  return are_fractions_ ? kOfAFraction : std::max(show(0).size(), show(count_ - 1).size());
}

std::string Outcomes::describe() const {
  if (are_characters()) return "single characters of its string";
  if (are_fractions_) return "multiples of 2^-53, from 0 up to 1";
  return bit_length(count_) > 128 ? "within its bounds" : show(0) + " to " + show(count_ - 1);
}

ItemKind Outcomes::item_kind() const {
  const bool are_integers = !are_fractions_ && texts_.empty();
  return {are_integers ? std::min(count_, Integer(kMaxU64)).get_d() : 0,
          are_fractions_,
          {texts_.begin(), texts_.end()}};
}

ResultRange Outcomes::range_of_item(const std::string& item) const {
  if (item == "?") return {0, count_ - 1};
  if (are_fractions_) return fraction_range(item);
  if (are_characters()) {
    const std::string character = is_quoted(item) ? unquote(item) : item;
    if (characters_of(character).size() <= 1) return range_of_character(character);
    throw InputError(quote(character) +
                     " is several characters, and each result is one; part them with spaces, or "
                     "give them as --target TEXT");
  }
  const std::size_t dots = item.find("..");
  return {parse_signed(item.substr(0, dots)) - first_,
          parse_signed(dots == std::string::npos ? item : item.substr(dots + 2)) - first_};
}

ResultRange Outcomes::range_of_character(const std::string& character) const {
  if (are_fractions_) throw InputError("the call gives fractions, which are no characters");
  if (texts_.empty()) {
    const Integer result = static_cast<unsigned>(decode_utf8(character).value_or(0)) - first_;
    return {result, result};
  }
  return {std::find(texts_.begin(), texts_.end(), character) - texts_.begin(),
          texts_.rend() - std::find(texts_.rbegin(), texts_.rend(), character) - 1, true};
}

bool Outcomes::is_in(const ResultRange& range, const Integer& result) const {
  return range.low <= result && result <= range.high &&
         (!range.is_one_text || show(result) == show(range.low));
}

double Outcomes::chance_of(const ResultRange& range) const {
  const Integer wanted = range.is_one_text
                             ? Integer(std::count(texts_.begin(), texts_.end(), show(range.low)))
                             : Integer(range.high - range.low + 1);
  return mpq_class(wanted, count_).get_d();
}

}  // namespace ens
