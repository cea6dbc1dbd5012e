#include "calls/integer_expression.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"

namespace ens {
namespace {

/// The characters that end a literal.
constexpr std::string_view kOperators = "+-*^<() \t\r\n";

/// Converts an octal or binary `literal` to decimal, and removes any type suffix. Other literals
/// are left for parse_signed().
std::string in_decimal(std::string literal, const Dialect& dialect) {
  if (dialect.has_suffixes && is_digit(literal[0]))
    literal.erase(literal.find_last_not_of("uUlL") + 1);
  const LeadingZero leading_zero = dialect.leading_zero;
  const std::string prefix = to_lower(literal.substr(0, 2));
  const bool has_base_prefix = prefix == "0o" || prefix == "0b";
  const bool is_plain = literal.find_first_not_of("0123456789_") == std::string::npos;
  if (!has_base_prefix && !(is_plain && literal.size() > 1 && literal[0] == '0')) return literal;
  std::string digits = literal.substr(has_base_prefix ? 2 : 0);
  std::erase(digits, '_');
  if (!has_base_prefix && leading_zero == LeadingZero::decimal) return digits;
  if (!has_base_prefix && leading_zero == LeadingZero::forbidden) {
    if (Integer(digits, 10) < 8) return digits;
    throw InputError(quote(literal) +
                     " has a leading zero, which Python 3 refuses and Python 2 reads as octal; "
                     "leave it out, or write 0o for octal");
  }
  Integer number;
  if (number.set_str(digits, prefix == "0b" ? 2 : 8) != 0)
    throw InputError(fmt::format("{} is not {} number, as its start says it is", quote(literal),
                                 prefix == "0b" ? "a binary" : "an octal"));
  return number.get_str();
}

class ExpressionParser {
 public:
  ExpressionParser(std::string_view text, const Dialect& dialect)
      : text_(trim(text)), rest_(text_), dialect_(dialect) {}

  Integer parse() {
    Integer value = shift();
    if (!rest_.empty()) throw_malformed();
    return value;
  }

 private:
  Integer shift() {
    Integer value = sum();
    while (!dialect_.is_r && consume("<<")) value = checked_size(value * raise(2, sum()));
    return value;
  }

  Integer sum() {
    Integer value = product();
    // signed_power() takes the operator as the sign of the next term.
    while (rest_.starts_with('+') || rest_.starts_with('-')) value += product();
    return checked_size(value);
  }

  Integer product() {
    Integer value = signed_power();
    while (consume("*")) value = checked_size(value * signed_power());
    return value;
  }

  /// Every recursion passes through this method, so it limits the depth.
  Integer signed_power() {
    constexpr unsigned kMaxDepth = 50;
    if (++depth_ > kMaxDepth) throw InputError(quote(text_) + " is nested too deeply");
    Integer value;
    if (consume("-")) {
      value = -signed_power();
    } else if (consume("+")) {
      value = signed_power();
    } else {
      value = atom();
      if (consume("**") || consume("^")) value = raise(value, signed_power());
    }
    --depth_;
    return value;
  }

  Integer atom() {
    for (const NamedInteger& constant : dialect_.constants) {
      if (consume(constant.name)) return constant.value;
    }
    const bool is_conversion = consume("int(");
    if (!is_conversion && !consume("(")) return literal();
    const std::string_view start = rest_;
    Integer value = shift();
    const std::string_view inside = start.substr(0, start.size() - rest_.size());
    if (!consume(")")) throw_malformed();
    // A program computes int(1e23) in floating point, and gets 99999999999999991611392.
    if (is_conversion && inside.find_first_of(".eE") != std::string_view::npos &&
        !is_exact_as_double(value))
      throw InputError(quote(inside) + " is rounded as a float; write the number that int() gives");
    return value;
  }

  Integer literal() {
    std::size_t length = std::min(rest_.size(), rest_.find_first_of(kOperators));
    if (length == 0) throw_malformed();
    const std::string start = to_lower(rest_.substr(0, length + 1));
    if (start.ends_with("e+") && !start.starts_with("0x"))
      length = std::min(rest_.size(), rest_.find_first_of(kOperators, length + 1));
    const std::string digits = in_decimal(std::string(rest_.substr(0, length)), dialect_);
    rest_ = trim(rest_.substr(length));
    return parse_signed(digits);
  }

  [[nodiscard]] Integer raise(const Integer& base, const Integer& exponent) const {
    if (exponent < 0) throw InputError(quote(text_) + " is not a whole number");
    return checked_power(base, exponent, text_);
  }

  [[nodiscard]] Integer checked_size(Integer number) const {
    check_integer_size(number, text_);
    return number;
  }

  /// Consumes `token`, and any spaces after it, if the remaining text starts with it.
  bool consume(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_ = trim(rest_.substr(token.size()));
    return true;
  }

  [[noreturn]] void throw_malformed() const {
    throw InputError(quote(text_) +
                     " is not a number; write it like 1000000, 0xF4240, 1e6 or 2**32-1");
  }

  std::string_view text_;
  std::string_view rest_;
  const Dialect& dialect_;
  unsigned depth_ = 0;
};

}  // namespace

Integer evaluate_integer(std::string_view text, const Dialect& dialect) {
  return ExpressionParser(text, dialect).parse();
}

bool has_float_literal(std::string_view text) {
  while (!text.empty()) {
    if (text.starts_with("int(")) {
      text.remove_prefix(4);
      text.remove_prefix(find_top_level(text, ")"));
      continue;
    }
    const std::string word = to_lower(text.substr(0, text.find_first_of(kOperators)));
    if (is_digit(text[0]) && !word.starts_with("0x") &&
        word.find_first_of(".e") != std::string::npos)
      return true;
    text.remove_prefix(std::max<std::size_t>(1, word.size()));
  }
  return false;
}

}  // namespace ens
