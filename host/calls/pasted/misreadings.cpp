#include "calls/pasted/misreadings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"

namespace ens {
namespace {

using PastedItems = std::span<const PastedItem>;

constexpr std::size_t kItemsShown = 6;

/// Warns if `items` look like one number with thousands separators, and values that small are
/// improbable among `integer_count` possibilities.
void warn_of_thousands(PastedItems items, double integer_count, const Warn& warn) {
  constexpr double kUnlikely = 0.01;
  const auto is_group = [](const PastedItem& item) {
    return item.text.size() <= 3 && std::all_of(item.text.begin(), item.text.end(), is_digit);
  };
  if (items.size() > 1 && std::all_of(items.begin(), items.end(), is_group) &&
      items.back().text.size() == 3 &&
      std::pow(1000 / integer_count, to_double(items.size())) < kUnlikely) {
    warn(
        fmt::format("this is read as {}, all below 1000; if they are groups of thousands, write "
                    "each number with no marks, such as {}{}",
                    format_count(items.size(), "value"), items[0].text, items[1].text));
  }
}

/// Warns of an integer such as 2.7E+09, which was probably rounded for display.
void warn_of_exponents(PastedItems items, const Warn& warn) {
  const auto rounded = std::find_if(items.begin(), items.end(), [](const PastedItem& item) {
    return item.text.find("e+") != std::string::npos || item.text.find("E+") != std::string::npos;
  });
  if (rounded != items.end())
    warn(quote(rounded->text) +
         " is read as exact; if it was rounded for display, give a range A..B");
}

/// The zeros at the ends of a list's fractions. Each counts as a digit of the result, yet R, NumPy,
/// MATLAB and spreadsheets also pad rounded numbers with zeros, to align them.
struct TrailingZeros {
  explicit TrailingZeros(PastedItems items) {
    for (const PastedItem& item : items) {
      const std::size_t point = item.text.find('.');
      if (point == std::string::npos ||
          item.text.find_first_not_of("0123456789", point + 1) != std::string::npos)
        continue;
      ++fractions;
      if (item.text.size() <= point + 2 || !item.text.ends_with('0')) continue;
      if (ending_in_zero++ == 0) example = item.text;
    }
  }

  /// One fraction in ten ends in 0 by chance.
  [[nodiscard]] bool are_probably_padding() const {
    return fractions > 1 && ending_in_zero == fractions;
  }
  [[nodiscard]] bool may_be_padding() const { return 4 * ending_in_zero > fractions; }

  [[nodiscard]] std::string advice() const {
    const std::size_t kept = std::max(example.find_last_not_of('0'), example.find('.') + 1) + 1;
    return fmt::format(
        "the last zero of {} is read as a digit of the result; if the numbers were rounded and "
        "then "
        "padded with zeros, leave those out, as in {}",
        quote(example), quote(example.substr(0, kept)));
  }

  std::size_t fractions = 0, ending_in_zero = 0;
  std::string_view example;
};

/// Returns the number of items on each line that has any.
std::vector<std::size_t> row_widths(PastedItems items) {
  std::vector<std::size_t> widths;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i == 0 || items[i].line != items[i - 1].line) widths.push_back(0);
    ++widths.back();
  }
  return widths;
}

/// Returns `item` as it was understood, which for an integer is in plain decimal.
std::string as_understood(const PastedItem& item, const ItemKind& kind) {
  constexpr std::size_t kMaxCharacters = 40;
  const bool is_integer = kind.texts.empty() && !kind.has_fractions;
  const std::optional<Integer> number = is_integer ? try_parse_signed(item.text) : std::nullopt;
  return escape_invisible(number ? number->get_str() : item.text, kMaxCharacters);
}

void explain_columns(PastedItems items, const ItemKind& kind, const Warn& explain) {
  const std::vector<std::size_t> widths = row_widths(items);
  if (std::count_if(widths.begin(), widths.end(), [](std::size_t width) { return width > 1; }) < 2)
    return;
  std::string text =
      "the columns were read row by row, but data frames and matrices are often filled column by "
      "column; if so, give one column after another";
  const std::size_t rows = widths.size();
  if (std::equal(widths.begin() + 1, widths.end(), widths.begin())) {
    text += ":";
    for (std::size_t i = 0; i < std::min(items.size(), kItemsShown); ++i)
      text += " " + as_understood(items[i % rows * widths[0] + i / rows], kind);
    if (items.size() > kItemsShown) text += " ...";
  }
  explain(text);
}

/// Returns whether `items` are numbers in ascending order, and too many for that to be chance.
bool seem_sorted(PastedItems items) {
  constexpr std::size_t kMinItems = 5;  // Five distinct numbers ascend once in 120 times.
  if (items.size() < kMinItems) return false;
  double previous = -HUGE_VAL;
  for (const PastedItem& item : items) {
    double number = 0;
    const std::string_view text = item.text;
    if (std::from_chars(text.begin(), text.end(), number).ptr != text.end() || number <= previous)
      return false;
    previous = number;
  }
  return true;
}

}  // namespace

void warn_of_likely_misreadings(std::string_view list, std::span<const PastedItem> items,
                                const ItemKind& kind, const Warn& warn) {
  const auto is_wildcard = [](const PastedItem& item) { return item.text == "?"; };
  if (kind.has_text("?") && std::any_of(items.begin(), items.end(), is_wildcard))
    warn("? is read as any result; for the character itself write '?' with its quotes");
  if (kind.has_python_syntax && items.size() > 1 && trim(list).starts_with('{') &&
      !kind.has_text("{"))
    warn(
        "braces make a set, which has lost the order of its items; they are read in the order "
        "shown, so give the list that the call returned");
  if (kind.texts.empty() && kind.integer_count > 0) {
    warn_of_thousands(items, kind.integer_count, warn);
    warn_of_exponents(items, warn);
  }
  if (!kind.has_fractions) return;
  if (const TrailingZeros zeros(items); zeros.are_probably_padding()) warn(zeros.advice());
}

std::string describe_items(std::span<const PastedItem> items, const ItemKind& kind) {
  constexpr std::ptrdiff_t kShortestRun = 3;  // Shorter runs of `?` are spelt out.
  std::string text = "read " + format_count(items.size(), "value") + ":";
  auto next = items.begin();
  for (std::size_t shown = 0; shown < kItemsShown && next != items.end(); ++shown) {
    const std::ptrdiff_t run =
        std::find_if(next, items.end(), [](const PastedItem& item) { return item.text != "?"; }) -
        next;
    text += " " + (run >= kShortestRun ? fmt::format("?*{}", run) : as_understood(*next, kind));
    next += run >= kShortestRun ? run : 1;
  }
  return next == items.end() ? text : text + " ...";
}

void explain_reading(std::span<const PastedItem> items, const ItemKind& kind, bool may_be_table,
                     const Warn& explain) {
  explain(describe_items(items, kind));
  if (may_be_table) explain_columns(items, kind, explain);
  if (seem_sorted(items))
    explain(
        "the values ascend; if they were sorted, give them in the order in which they were drawn");
  if (!kind.has_fractions) return;
  if (const TrailingZeros zeros(items); zeros.may_be_padding() && !zeros.are_probably_padding())
    explain(zeros.advice());
}

}  // namespace ens
