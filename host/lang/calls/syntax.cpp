#include "lang/calls/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/number.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"

namespace ens {
namespace {

/// Puts an octal or binary literal in decimal, and leaves any other as it is.
std::string in_decimal(std::string literal, LeadingZero leading_zero) {
  const std::string prefix = to_lower(literal.substr(0, 2));
  const bool is_marked = prefix == "0o" || prefix == "0b";
  const bool is_plain = literal.find_first_not_of("0123456789_") == std::string::npos;
  if (!is_marked && !(is_plain && literal.size() > 1 && literal[0] == '0')) return literal;
  std::string digits = literal.substr(is_marked ? 2 : 0);
  std::erase(digits, '_');
  if (!is_marked && leading_zero == LeadingZero::forbidden) {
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

Integer read_integer(std::string_view text, LeadingZero leading_zero, const Warn& warn) {
  std::string sum;
  for (std::string_view rest = trim(text); !rest.empty(); rest = trim(rest)) {
    const std::size_t length = std::min(rest.size(), rest.find_first_of("+-*^ "));
    if (length > 0) {
      if (!sum.empty() && is_digit(sum.back())) sum += ' ';  // Two numbers must not run together.
      sum += in_decimal(std::string(rest.substr(0, length)), leading_zero);
    } else {
      sum += rest.starts_with("**") ? '^' : rest[0];
    }
    rest.remove_prefix(length > 0 ? length : rest.starts_with("**") ? 2 : 1);
  }
  Integer number = parse_signed(sum);
  if (warn && text.find('^') != std::string_view::npos) {
    warn(
        fmt::format("{} is read as a power, though in a program ^ is XOR; write ** if a power is "
                    "meant, and otherwise the number that the XOR gives",
                    quote(trim(text))));
  }
  return number;
}

/// Parts the text at each separator that is outside quotes and brackets.
std::vector<std::string_view> split_outside(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  std::size_t start = 0;
  int depth = 0;
  char quote_mark = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote_mark != 0) {
      at += c == '\\' ? 1 : 0;
      quote_mark = c == quote_mark ? '\0' : quote_mark;
    } else if (c == '\'' || c == '"') {
      quote_mark = c;
    } else if (c == separator && depth == 0) {
      parts.push_back(trim(text.substr(start, at - start)));
      start = at + 1;
    } else {
      depth += (c == '(' || c == '[' ? 1 : 0) - (c == ')' || c == ']' ? 1 : 0);
    }
  }
  // A separator at the very end parts nothing.
  if (!trim(text.substr(start)).empty()) parts.push_back(trim(text.substr(start)));
  return parts;
}

}  // namespace

CallSyntax::CallSyntax(std::string_view text, Warn warn)
    : whole(trim(without_byte_order_mark(text))), warn_(std::move(warn)) {
  if (whole.ends_with(';')) whole = trim(whole.substr(0, whole.size() - 1));
  const std::size_t opening = whole.find('(');
  if (opening == std::string_view::npos || !whole.ends_with(')')) return;
  name = trim(whole.substr(0, opening));
  arguments = split_outside(whole.substr(opening + 1, whole.size() - opening - 2), ',');
}

std::vector<Integer> CallSyntax::integers(LeadingZero leading_zero) const {
  std::vector<Integer> numbers;
  numbers.reserve(arguments.size());
  for (const std::string_view argument : arguments)
    numbers.push_back(read_integer(argument, leading_zero, warn_));
  return numbers;
}

std::string call_text(std::string_view name, const std::vector<Integer>& arguments) {
  std::string text = std::string(name) + "(";
  for (const Integer& argument : arguments)
    text += (text.back() == '(' ? "" : ",") + argument.get_str();
  return text + ")";
}

}  // namespace ens
