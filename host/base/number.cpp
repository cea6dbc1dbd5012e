#include "base/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace ens {
namespace {

constexpr std::size_t kMaxIntegerBits = std::size_t{1} << 24;
constexpr std::size_t kMaxDecimalDigits = 5'050'446;  ///< The digits of 2^kMaxIntegerBits - 1.

[[noreturn]] void throw_integer_too_large(std::string_view text) {
  throw InputError(quote(text) + " is too large; a number may have 2^24 bits");
}

/// Returns whether `text` equals `layout`, in which `d` stands for any digit.
bool matches_digit_layout(std::string_view text, std::string_view layout) {
  return std::equal(text.begin(), text.end(), layout.begin(), layout.end(),
                    [](char c, char wanted) { return wanted == 'd' ? is_digit(c) : c == wanted; });
}

/// A recursive-descent parser of integer expressions:
///
///   sum     = ["-"] product {("+" | "-") product}
///   product = power {"*" power}
///   power   = literal ["^" literal]
///
/// A literal is hexadecimal (`0xF4240`) or decimal (`1_000_000`, `1.5e6`), and must be whole. Input
/// that probably means something else, such as a date or `1.000`, is refused.
class NumberParser {
 public:
  explicit NumberParser(std::string_view text) : input_(text), rest_(trim(text)) {}

  Integer parse() {
    if (matches_digit_layout(rest_, "dddd-dd-dd") || matches_digit_layout(rest_, "dddd-d-d") ||
        matches_digit_layout(rest_, "dddd-dd-d") || matches_digit_layout(rest_, "dddd-d-dd")) {
      throw InputError(quote(input_) +
                       " looks like a date; give the number that was used, such as 20261201 or the "
                       "seconds since 1970");
    }
    Integer sum = consume("-") ? Integer(-product()) : product();
    while (!rest_.empty()) {
      if (consume("+")) {
        sum += product();
      } else if (consume("-")) {
        sum -= product();
      } else {
        throw_malformed();
      }
    }
    return checked_size(sum);
  }

 private:
  Integer product() {
    Integer result = power();
    while (consume("*")) result = checked_size(result * power());
    return result;
  }

  Integer power() {
    const Integer base = literal();
    return consume("^") ? raise(base, literal()) : base;
  }

  Integer literal() {
    if (consume("0x") || consume("0X")) return Integer(digits(16), 16);
    const std::string whole = digits(10);
    const std::string fraction = consume(".") ? digits(10) : "";
    if (fraction == "000" && whole.size() <= 3 && whole[0] != '0' &&
        !to_lower(rest_).starts_with('e')) {
      throw InputError(fmt::format("{0} may mean {1} or {1}000; write one of those",
                                   quote(whole + ".000"), whole));
    }
    Integer number(whole + fraction, 10);
    if (consume("e+") || consume("E+") || consume("e") || consume("E")) {
      number *= raise(10, Integer(digits(10), 10));
    }
    const Integer scale = raise(10, fraction.size());
    if (number % scale != 0) throw InputError(quote(input_) + " is not a whole number");
    return number / scale;
  }

  /// Consumes one or more digits of `base`, dropping single underscores between them.
  std::string digits(unsigned base) {
    const auto digit_at = [&](std::size_t i) {
      return i < rest_.size() && hex_digit(rest_[i]).value_or(base) < base;
    };
    std::string found;
    while (digit_at(0)) {
      // GMP takes seconds to convert millions of digits, so their count is checked first.
      if (found.size() == (base == 16 ? kMaxIntegerBits / 4 : kMaxDecimalDigits))
        throw_integer_too_large(input_);
      found += rest_[0];
      rest_.remove_prefix(rest_.substr(1).starts_with('_') && digit_at(2) ? 2 : 1);
    }
    if (found.empty()) throw_malformed();
    return found;
  }

  [[nodiscard]] Integer raise(const Integer& base, const Integer& exponent) const {
    return checked_power(base, exponent, input_);
  }

  [[nodiscard]] Integer checked_size(Integer number) const {
    check_integer_size(number, input_);
    return number;
  }

  /// Consumes `token` if the remaining input starts with it, and returns whether it did.
  bool consume(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  [[noreturn]] void throw_malformed() const {
    throw InputError(quote(input_) +
                     " is not a number; write it like 1000000, 1_000_000, 0xF4240, 1e6 or 2^32-1");
  }

  std::string_view input_;
  std::string_view rest_;
};

std::string describe_bound(std::uint64_t bound) {
  if (bound == kMaxU64) return "2^64-1";
  return bound == kMaxU32 ? "4294967295 (2^32-1)" : std::to_string(bound);
}

struct Unit {
  std::string_view name;
  double size;
};

/// Parses a positive number, which may have a fraction, and an optional suffix. Returns the number
/// times the size of the first of `units` that matches. `example` ends the error message.
double parse_quantity(std::string_view text, std::initializer_list<Unit> units,
                      std::string_view example) {
  const std::string lower = to_lower(trim(text));
  std::string_view digits = lower;
  double unit_size = 1;
  for (const Unit& unit : units) {
    if (!digits.ends_with(unit.name) || digits.starts_with("0x")) continue;
    digits = trim(digits.substr(0, digits.size() - unit.name.size()));
    unit_size = unit.size;
    break;
  }
  double number = 0;
  if (std::from_chars(digits.begin(), digits.end(), number).ptr != digits.end()) {
    const std::optional<Integer> whole = try_parse_signed(digits);
    number = whole && whole->fits_ulong_p() ? to_double(whole->get_ui()) : 0;
  }
  if (!std::isfinite(number) || number <= 0)
    throw InputError(fmt::format("{} is not {}", quote(text), example));
  return number * unit_size;
}

bool is_number_below(std::string_view one, std::string_view other) {
  const std::optional<Integer> left = try_parse_signed(one);
  const std::optional<Integer> right = try_parse_signed(other);
  return left && right && *left < *right;
}

}  // namespace

void check_integer_size(const Integer& number, std::string_view text) {
  if (bit_length(number) > kMaxIntegerBits) throw_integer_too_large(text);
}

Integer checked_power(const Integer& base, const Integer& exponent, std::string_view text) {
  if (exponent > kMaxIntegerBits || (bit_length(base) - 1) * exponent.get_ui() > kMaxIntegerBits)
    throw_integer_too_large(text);
  Integer result;
  mpz_pow_ui(result.get_mpz_t(), base.get_mpz_t(), exponent.get_ui());
  return result;
}

Integer parse_signed(std::string_view text) { return NumberParser(text).parse(); }

std::optional<Integer> try_parse_signed(std::string_view text) {
  try {
    return parse_signed(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Integer parse_integer(std::string_view text) {
  Integer number = parse_signed(text);
  if (number < 0) throw InputError(quote(text) + " is negative");
  return number;
}

std::uint64_t parse_u64(std::string_view text, std::uint64_t min_value, std::uint64_t max_value) {
  // Plain digits need no big integers, which matters in a file of a million numbers.
  std::uint64_t plain = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), plain);
  if (error == std::errc() && end == text.end() && plain >= min_value && plain <= max_value)
    return plain;

  const Integer number = parse_integer(text);
  if (number < min_value)
    throw InputError(fmt::format("{} must be at least {}", quote(text), min_value));
  if (number > max_value) {
    throw InputError(
        fmt::format("{} is past the limit of {}", quote(text), describe_bound(max_value)));
  }
  return number.get_ui();
}

double parse_seconds(std::string_view text) {
  return parse_quantity(text,
                        {{"ms", 1e-3}, {"s", 1}, {"min", 60}, {"m", 60}, {"h", 3600}, {"d", 86400}},
                        "a time above zero, such as 90s, 30m, 12h or 2d");
}

std::uint64_t parse_byte_size(std::string_view text) {
  const double bytes = parse_quantity(text,
                                      {{"kib", 0x1p10},
                                       {"mib", 0x1p20},
                                       {"gib", 0x1p30},
                                       {"tib", 0x1p40},
                                       {"kb", 1e3},
                                       {"mb", 1e6},
                                       {"gb", 1e9},
                                       {"tb", 1e12},
                                       {"k", 0x1p10},
                                       {"m", 0x1p20},
                                       {"g", 0x1p30},
                                       {"t", 0x1p40},
                                       {"b", 1}},
                                      "a size above zero, such as 512M or 4G");
  return static_cast<std::uint64_t>(std::min(bytes, 0x1p62));
}

std::vector<std::string_view> split_numbers(std::string_view list) {
  std::vector<std::string_view> items = split(list, ',');
  // True if the previous item ended in a number of one to three digits.
  bool may_precede_thousands = false;
  for (const std::string_view item : items) {
    const std::string_view head = item.substr(0, item.find_first_not_of("0123456789"));
    if (may_precede_thousands && matches_digit_layout(head, "0dd")) {
      throw InputError(quote(list) +
                       " has commas that seem to group thousands, but a comma parts two numbers; "
                       "write 1000000 or 1_000_000");
    }
    const std::string_view tail = item.substr(item.find_last_not_of("0123456789") + 1);
    may_precede_thousands = !tail.empty() && tail.size() <= 3 && tail[0] != '0';
  }
  return items;
}

NumberRange parse_range(std::string_view text, std::uint64_t max_value) {
  const auto dots = text.find("..");
  if (const auto ends = split(trim(text), '-');
      dots == std::string_view::npos && ends.size() == 2 && !ends[0].empty() && !ends[1].empty() &&
      is_number_below(ends[0], ends[1])) {
    throw InputError(fmt::format("{} is a difference, and negative; for a range write {}..{}",
                                 quote(trim(text)), trim(ends[0]), trim(ends[1])));
  }
  const std::uint64_t first = parse_u64(text.substr(0, dots), 0, max_value);
  if (dots == std::string_view::npos) return {first, first};
  const std::uint64_t last = parse_u64(text.substr(dots + 2), 0, max_value);
  if (last < first) {
    throw InputError(
        fmt::format("the range {} is reversed; write {}..{}", quote(trim(text)), last, first));
  }
  return {first, last};
}

}  // namespace ens
