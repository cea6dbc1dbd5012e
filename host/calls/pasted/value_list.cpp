#include "calls/pasted/value_list.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"
#include "calls/pasted/console_labels.hpp"
#include "calls/pasted/misreadings.hpp"
#include "calls/pasted/printed_items.hpp"
#include "calls/pasted/table_frame.hpp"

namespace ens {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// Looks for decimal commas in a `list` that can hold fractions. Throws InputError for one as in
/// `0,25` or `47,01`. Calls `warn` for a comma that may well part two values, as in `47,72,30`. In
/// `0,0.25` the comma is a separator, since a fraction of its own follows it.
void check_decimal_commas(std::string_view list, const ItemKind& kind, const Warn& warn) {
  const bool has_points = list.find('.') != std::string_view::npos;
  if (kind.integer_count > 0 && has_points) return;
  std::string warning;
  for (auto comma = list.find(',', 1); comma != std::string_view::npos;
       comma = list.find(',', comma + 1)) {
    const std::size_t end = std::min(list.size(), list.find_first_not_of(kDigits, comma + 1));
    const std::string_view digits = list.substr(comma + 1, end - comma - 1);
    const std::string_view after = list.substr(end);
    if (digits.empty() || after.starts_with('.') || !is_digit(list[comma - 1])) continue;
    const std::size_t start = list.find_last_not_of("0123456789.eE+-", comma - 1) + 1;
    const std::string_view whole = list.substr(start, comma - start);
    const std::string_view number = list.substr(start, end - start);
    const bool is_whole = whole.find_first_of(".eE") == std::string_view::npos;
    const bool is_in_sequence = start > 0 && list.substr(start - 1, 1).find_first_of(",[(") == 0;
    const bool is_lone_pair =
        !is_in_sequence && !(after.size() > 1 && after[0] == ',' && is_digit(after[1]));
    const bool is_unlikely_pair = digits != "0" && (whole.size() == 1 || digits[0] == '0');
    if (kind.integer_count == 0 && is_whole && (is_lone_pair || is_unlikely_pair))
      throw InputError(quote(number) +
                       " has a decimal comma, but a comma parts two values; write a point");
    if (warning.empty() && digits != "0" && !after.starts_with('e') && !after.starts_with('E'))
      warning = quote(number) + " is read as two values; if that is a decimal comma, write a point";
  }
  if (!warning.empty()) warn(warning);
}

/// Throws InputError for digits joined only by signs. A number may be an expression such as 2^32-1,
/// but `655-115-26` is more likely a list.
void refuse_joined_numbers(std::string_view number) {
  if (number.find_first_not_of("0123456789+-") != std::string_view::npos) return;
  const std::size_t sign = number.find_first_of("+-", 1);
  if (sign == std::string_view::npos) return;
  const bool is_pair =
      number[sign] == '-' && number.find_first_of("+-", sign + 1) == std::string_view::npos;
  throw InputError(fmt::format(
      "{} would be read as one sum; part several values with commas or spaces{}", quote(number),
      is_pair ? fmt::format(", or write {}..{} for a range", number.substr(0, sign),
                            number.substr(sign + 1))
              : ""));
}

/// Returns `number` without a plus sign, and without the suffix of R's `14L`. Throws as
/// refuse_joined_numbers() does.
std::string bare_number(std::string_view number) {
  if (number.size() > 1 && number[0] == '+' && (is_digit(number[1]) || number[1] == '.'))
    number.remove_prefix(1);
  if (number.size() > 1 && number.back() == 'L' && is_digit(number[number.size() - 2]))
    number.remove_suffix(1);
  refuse_joined_numbers(number);
  return std::string(number);
}

/// Removes what a language prints around a number or the ends of a range, such as the quotes of
/// `'655'` or the point of NumPy's `103.`. Throws InputError for an empty cell or joined numbers.
void normalise_number(std::string& item) {
  if (item == R"("")")
    throw InputError(
        R"('""' is not a number, but an empty cell; take it out, or write ? for a value that is not known)");
  if (is_quoted(item)) item = std::string(trim(std::string_view(item).substr(1, item.size() - 2)));
  const std::size_t dots = item.find("..");
  if (dots == std::string::npos && item.size() > 1 && item.ends_with('.')) item.pop_back();
  item = dots == std::string::npos
             ? bare_number(item)
             : bare_number(item.substr(0, dots)) + ".." + bare_number(item.substr(dots + 2));
}

/// Throws InputError if `list` has more rows than the limit of values allows, besides its headers
/// and footer. The tokeniser enforces the exact limit, but only after several passes.
void refuse_too_many_rows(std::string_view list) {
  for (std::size_t rows = 0; !list.empty();) {
    const std::string_view line = trim(take_line(list));
    // The dumps of PHP and MATLAB give whole lines to keys, names and brackets.
    const bool has_value = !line.empty() && !line.ends_with("Array") &&
                           (is_digit(line.back()) || is_letter(line.back()) || is_quoted(line));
    if (has_value && ++rows > Pattern::kMaxValues + kMaxHeaderLines + 1)
      throw InputError("there are more than the limit of " +
                       format_count(Pattern::kMaxValues, "value"));
  }
}

/// Returns the items of `body`, with each number normalised.
std::vector<PastedItem> normalised_items(const ListBody& body, const ItemKind& kind,
                                         const Warn& warn) {
  std::vector<PastedItem> items = printed_items(body, kind);
  if (kind.has_fractions) check_decimal_commas(body.text, kind, warn);
  if (kind.texts.empty())
    (void)split_numbers(body.text);  // Refuses a thousands separator, as in 1,000.
  if (kind.integer_count > 0 || kind.has_fractions) {
    for (PastedItem& item : items) {
      const bool is_string =
          kind.has_text(item.text) || item.text[0] == '"' || item.text[0] == '\'';
      if (kind.texts.empty() || !is_string)
        with_line_in_errors(item.line, [&] { normalise_number(item.text); });
    }
  }
  return items;
}

}  // namespace

void read_value_list(std::string_view list, const ItemKind& kind, const ListFeedback& feedback,
                     const std::function<void(std::span<const PastedItem>)>& convert) {
  const Warn warn = feedback.warn ? feedback.warn : [](const std::string&) {};
  refuse_too_many_rows(list);
  const UnlabelledList plain = without_console_labels(without_byte_order_mark(list), kind);
  const ListBody body =
      plain.is_r_vector ? whole_list(plain.text) : without_table_frame(plain.text, kind, warn);
  std::vector<PastedItem> items;
  try {
    items = normalised_items(body, kind, warn);
    warn_of_likely_misreadings(body.text, items, kind, warn);
    convert(items);
  } catch (const InputError& error) {
    if (body.label_warning.empty()) throw;
    throw InputError(fmt::format("{}. Note that {}", error.what(), body.label_warning));
  }
  if (!body.label_warning.empty()) warn(body.label_warning);
  if (feedback.explain)
    explain_reading(items, kind, /*may_be_table=*/!plain.is_r_vector, feedback.explain);
}

Pattern pattern_of_values(std::string_view list, const ListFeedback& feedback) {
  std::vector<ValueTest> tests;
  read_value_list(
      list, {.integer_count = 0x1p32}, feedback, [&](std::span<const PastedItem> items) {
        for (const PastedItem& item : items) {
          const auto [low, high] = with_line_in_errors(item.line, [&] {
            return item.text == "?" ? NumberRange{0, kMaxU32} : parse_range(item.text, kMaxU32);
          });
          tests.push_back(
              {.low = static_cast<std::uint32_t>(low), .high = static_cast<std::uint32_t>(high)});
        }
      });
  return Pattern(std::move(tests));
}

Pattern Pattern::values(std::string_view list) { return pattern_of_values(list, {}); }

}  // namespace ens
