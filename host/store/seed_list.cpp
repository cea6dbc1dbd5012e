#include "store/seed_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/number.hpp"
#include "base/text.hpp"
#include "calls/outcomes.hpp"
#include "calls/pasted/console_labels.hpp"
#include "calls/pasted/table_frame.hpp"
#include "calls/syntax.hpp"
#include "calls/unsupported_calls.hpp"
#include "io/text_reader.hpp"

namespace ens {
namespace {

std::string range_text(const Integer& first, const Integer& last) {
  return first == last ? first.get_str() : first.get_str() + ".." + last.get_str();
}

/// Formats the seeds `first`..`last` reduced by `modulus`, a power of two, as one or two ranges.
std::string wrapped_range_text(const Integer& first, const Integer& last, const Integer& modulus) {
  if (last - first + 1 >= modulus) return range_text(0, modulus - 1);
  const Integer low = first & (modulus - 1);
  const Integer high = last & (modulus - 1);
  return low <= high ? range_text(low, high)
                     : range_text(low, modulus - 1) + "," + range_text(0, high);
}

/// Returns Python's hash() of the positive `number`: its exact ratio, modulo the prime 2^61-1.
Integer python_hash(double number) {
  const Integer prime = (Integer(1) << 61) - 1;
  const mpq_class ratio(number);
  Integer inverse;
  mpz_invert(inverse.get_mpz_t(), ratio.get_den_mpz_t(), prime.get_mpz_t());
  return ratio.get_num() * inverse % prime;
}

constexpr std::string_view kFloatRangeAdvice =
    "Python seeds with a float's hash(), which for a fraction is far from the float; to search "
    "such floats, give the hash() of each in a --seeds-file";

/// Returns whether an end of the seed or range `text` is written as Python prints a float, as in
/// `5.0`. A mantissa, as in `1.7e12`, is only a short way to write a whole number.
bool has_float_end(std::string_view text) {
  const auto [first, last] = split_range(text);
  const auto is_float = [](std::string_view end) {
    return end.find_first_of("eE") == std::string_view::npos && float_literal(trim(end));
  };
  return is_float(first) || is_float(last);
}

/// Returns the first number in `list` that could be written in groups of thousands, as `100,713`
/// could, or "" if there is none.
std::string_view find_grouped_number(std::string_view list) {
  constexpr std::string_view kCharacters = "0123456789,";
  for (std::size_t comma = list.find(','); comma != std::string_view::npos;) {
    const std::size_t start = list.find_last_not_of(kCharacters, comma) + 1;
    const std::size_t end = std::min(list.size(), list.find_first_not_of(kCharacters, comma));
    std::string_view number = list.substr(start, end - start);
    if (number.ends_with(',')) number.remove_suffix(1);
    bool is_grouped = number.size() > 4 && number.size() % 4 != 0 && number[0] != '0';
    for (std::size_t i = 0; is_grouped && i < number.size(); ++i)
      is_grouped = (number[i] == ',') == ((number.size() - i) % 4 == 0);
    // In `1..200,300..400` the comma must part two ranges.
    const bool parts_ranges =
        list.substr(0, start).ends_with("..") && list.substr(end).starts_with("..");
    if (is_grouped && !parts_ranges) return number;
    comma = list.find(',', end);
  }
  return {};
}

/// Returns a hint to append to the error for `text`, if it is a seed or range that some language
/// would accept, and otherwise an empty string.
std::string hint_for_invalid_seeds(std::string_view text, ValueSource source) {
  constexpr std::size_t kMaxBytes = 1000;  // A hint parses `text` again, and may quote the result.
  if (text.size() > kMaxBytes) return {};
  const std::string_view word = trim(text);
  if (!word.empty() && (is_letter(word[0]) || word[0] == '\'' || word[0] == '"'))
    return source.seeding == Seeding::python ? "; " + std::string(kStringSeedAdvice) : "";
  const std::optional<double> real = float_literal(word);
  if (source.seeding == Seeding::python && real && *real > 0 && *real != std::floor(*real))
    return "; Python seeds with a float's hash(), so give " + python_hash(*real).get_str();
  const std::size_t dots = text.find("..");
  const std::optional<Integer> parsed_first = try_parse_signed(text.substr(0, dots));
  const std::optional<Integer> parsed_last =
      dots == std::string_view::npos ? parsed_first : try_parse_signed(text.substr(dots + 2));
  if (!parsed_first || !parsed_last) {
    const bool has_floats = source.seeding == Seeding::python && has_float_end(text);
    return has_floats && !real ? "; " + std::string(kFloatRangeAdvice) : "";
  }
  const Integer& first = *parsed_first;
  const Integer& last = *parsed_last;
  // `100-200` is negative too, but is a mistyped range, which parse_range() explains.
  const bool is_negative = first < 0 && trim(text).starts_with('-');
  if (first > last || source.generator != Generator::mt19937 ||
      (!is_negative && last <= last_seed(source)))
    return {};
  switch (source.seeding) {
    case Seeding::standard:
      return "; PHP and C++ wrap a seed modulo 2^32, so for them give " +
             wrapped_range_text(first, last, Integer(1) << 32);
    case Seeding::r:
      return "; R's seeds have 32 bits and a sign, so give " +
             wrapped_range_text(first, last, Integer(1) << 32);
    case Seeding::python:
      if (!is_negative || -first > last_seed(source)) return {};
      return "; Python drops a seed's sign, so give " +
             range_text(last < 0 ? Integer(-last) : Integer(0), std::max(Integer(-first), last));
  }
  return {};
}

/// Returns `parse()`, and appends any hint for `text` to its InputError.
template <class Parse>
auto parse_with_hint(std::string_view text, ValueSource source, const Parse& parse) {
  try {
    return parse();
  } catch (const InputError& error) {
    throw InputError(error.what() + hint_for_invalid_seeds(text, source));
  }
}

/// Returns `line` without what a spreadsheet adds: separators that pad the row, and the quotes
/// around its only cell. A quoted cell with a comma keeps its quotes, since that comma parts no two
/// seeds.
std::string_view without_cell_padding(std::string_view line) {
  line = trim(line.substr(0, line.find_last_not_of(",; \t") + 1));
  const bool is_one_quoted_cell =
      line.starts_with('"') && line.find_first_of("\",", 1) == line.size() - 1;
  return is_one_quoted_cell ? trim(line.substr(1, line.size() - 2)) : line;
}

/// Collects the ranges of a seeds file, a row at a time.
class SeedRows {
 public:
  SeedRows(ValueSource source, const Warn& warn) : source_(source), warn_(warn) {}

  void add(std::string_view row) {
    if (is_markdown_fence(row)) return;
    if (seeds_.empty() && header_lines_ < kMaxHeaderLines && is_header_line(row, {})) {
      ++header_lines_;
      has_named_columns_ = row.find_first_of(",;\t") != std::string_view::npos;
      if (warn_) warn_("the line " + quote(row) + " is taken for a header, and left out");
      return;
    }
    const auto ranges = static_cast<std::size_t>(std::count(row.begin(), row.end(), ',')) + 1;
    if (seeds_.size() + ranges > kMaxSeedRanges)
      throw InputError("there are more than the limit of " + format_count(kMaxSeedRanges, "range"));
    if ((has_named_columns_ && ranges > 1) || row.starts_with(','))
      throw InputError("this seems to be a table of several columns; keep only that of the seeds");
    const Warn warn_once = [this](const std::string& line) {
      if (warn_ && !std::exchange(has_warned_, true)) warn_(line);
    };
    if (warn_ && !has_rounded_seed_ && row.find("E+") != std::string_view::npos) {
      has_rounded_seed_ = true;
      warn_(quote(row) + " is read as exact; if a spreadsheet rounded it, save all of its digits");
    }
    try {
      for (const SeedRange& range : parse_seeds(row, source_, has_warned_ ? Warn() : warn_once))
        seeds_.push_back(range);
    } catch (const InputError& error) {
      if (row.find_first_of("; \t") == std::string_view::npos) throw;
      throw InputError(std::string(error.what()) +
                       ". A line holds nothing but seeds and ranges, with commas between them");
    }
  }

  std::vector<SeedRange> take() { return std::move(seeds_); }

 private:
  ValueSource source_;
  const Warn& warn_;
  std::vector<SeedRange> seeds_;
  std::size_t header_lines_ = 0;
  bool has_named_columns_ = false;  ///< The last header had several cells.
  bool has_rounded_seed_ = false;
  bool has_warned_ = false;  ///< parse_seeds() has warned of some row.
};

}  // namespace

std::uint64_t parse_seed(std::string_view text, ValueSource source) {
  return parse_with_hint(text, source, [&] { return parse_u64(text, 0, last_seed(source)); });
}

std::vector<SeedRange> parse_seeds(std::string_view text, ValueSource source, const Warn& warn) {
  const std::vector<std::string_view> items = split_numbers(text);
  if (const std::string_view grouped = find_grouped_number(text); warn && !grouped.empty()) {
    warn(fmt::format(
        "the commas in {} are read as parting seeds; if they group thousands, leave them out",
        quote(grouped)));
  }
  std::vector<SeedRange> seeds;
  for (const std::string_view item : items) {
    const NumberRange range =
        parse_with_hint(item, source, [&] { return parse_range(item, last_seed(source)); });
    seeds.push_back({range.first, range.last});
  }
  if (warn && source.seeding == Seeding::python) {
    const auto floats = std::find_if(items.begin(), items.end(), has_float_end);
    if (floats != items.end())
      warn(fmt::format("{} is read as whole seeds only. {}", quote(trim(*floats)),
                       kFloatRangeAdvice));
  }
  return seeds;
}

std::vector<SeedRange> read_seeds(const std::string& path, ValueSource source, const Warn& warn) {
  // This holds the most ranges, of two 64-bit numbers each, even in UTF-16 and on one line.
  constexpr std::uint64_t kMaxSeedsBytes = 100'000'000;
  TextReader text(path, kMaxSeedsBytes, /*max_line_bytes=*/kMaxSeedsBytes);
  constexpr std::uint64_t kHeaderCells = 10'000;
  text.limit_items({",;\"\r\n", kMaxSeedRanges + kHeaderCells, kMaxSeedRanges, "range"});
  SeedRows rows(source, warn);
  for (std::string line; text.read_line(line);) {
    try {
      if (const std::string_view row = without_cell_padding(line); !row.empty()) rows.add(row);
    } catch (const InputError& error) {
      throw InputError(text.location() + ": " + error.what());
    }
  }
  std::vector<SeedRange> seeds = rows.take();
  // To a query, an empty list would mean every seed.
  if (seeds.empty()) throw InputError(text.name() + " holds no seeds");
  return seeds;
}

}  // namespace ens
