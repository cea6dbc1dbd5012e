#include "calls/syntax.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/integer_expression.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

constexpr std::size_t kMaxNameLength = 60;  // Messages truncate a longer function name.

/// Returns the keyword of an argument such as `size=5`; empty for a positional argument.
std::string_view keyword_of(std::string_view argument, char separator) {
  const std::size_t end =
      argument.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_ ");
  return separator != 0 && end < argument.size() && argument[end] == separator
             ? trim(argument.substr(0, end))
             : std::string_view();
}

}  // namespace

std::size_t find_top_level(std::string_view text, std::string_view characters) {
  int depth = 0;
  char quote_mark = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote_mark != 0) {
      if (c == '\\') ++at;
      if (c == quote_mark) quote_mark = 0;
    } else if (c == '\'' || c == '"') {
      quote_mark = c;
    } else if (depth == 0 && characters.find(c) != std::string_view::npos) {
      return at;
    } else {
      depth += (c == '(' || c == '[' ? 1 : 0) - (c == ')' || c == ']' ? 1 : 0);
    }
  }
  return text.size();
}

std::vector<std::string_view> split_top_level(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!(text = trim(text)).empty()) {
    const std::size_t end = find_top_level(text, {&separator, 1});
    parts.push_back(trim(text.substr(0, end)));
    text.remove_prefix(std::min(text.size(), end + 1));
  }
  return parts;
}

std::optional<std::string_view> within_brackets(std::string_view text, char opening) {
  if (!text.starts_with(opening) ||
      find_top_level(text.substr(1), opening == '(' ? ")" : "]") + 2 != text.size())
    return std::nullopt;
  return trim(text.substr(1, text.size() - 2));
}

std::optional<double> float_literal(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (end != text.end() || error != std::errc() || !std::isfinite(number) ||
      text.find_first_of(".eE") == std::string_view::npos)
    return std::nullopt;
  return number;
}

CallSyntax::CallSyntax(std::string_view text, const Dialect& dialect, Warn warn)
    : name(trim(text)), dialect_(dialect), warn_(std::move(warn)) {
  const std::size_t opening = name.find('(');
  if (opening == std::string_view::npos) return;
  const std::string_view rest = name.substr(opening + 1);
  const std::size_t closing = find_top_level(rest, ")");
  if (closing == rest.size())
    throw InputError(quote(name) + " has a bracket or a quote that is never closed");
  has_brackets = true;
  inside = trim(rest.substr(0, closing));
  tail = trim(rest.substr(closing + 1));
  name = trim(name.substr(0, opening));
}

std::size_t CallSyntax::parameter_named(std::string_view keyword,
                                        const std::vector<std::string_view>& parameters) const {
  const auto fits = [&](std::string_view parameter) {
    return dialect_.is_r ? parameter.starts_with(keyword) : parameter == keyword;
  };
  if (std::count_if(parameters.begin(), parameters.end(), fits) != 1)
    throw InputError(fmt::format("{} has no parameter {}; it has ({})",
                                 escape_invisible(name, kMaxNameLength), quote(keyword),
                                 fmt::join(parameters, ", ")));
  return std::find_if(parameters.begin(), parameters.end(), fits) - parameters.begin();
}

std::vector<std::string_view> CallSyntax::bind(const std::vector<std::string_view>& parameters,
                                               std::size_t required) const {
  const auto refuse = [&](const std::string& fault) {
    throw InputError(fmt::format("{}({}) is given {}", escape_invisible(name, kMaxNameLength),
                                 fmt::join(parameters, ","), fault));
  };
  std::vector<std::string_view> bound(parameters.size());
  std::vector<std::string_view> positional;
  for (const std::string_view argument : split_top_level(inside, ',')) {
    const std::string_view keyword = keyword_of(argument, dialect_.keyword_separator);
    const std::string_view value =
        keyword.empty() ? argument
                        : trim(argument.substr(argument.find(dialect_.keyword_separator) + 1));
    if (value.empty()) refuse("an empty argument");
    if (keyword.empty()) {
      positional.push_back(value);
      continue;
    }
    std::string_view& slot = bound[parameter_named(keyword, parameters)];
    if (!slot.empty()) refuse(quote(keyword) + " twice");
    slot = value;
  }
  std::size_t next = 0;
  for (const std::string_view value : positional) {
    while (dialect_.is_r && next < bound.size() && !bound[next].empty()) ++next;
    if (next == bound.size()) refuse("too many arguments");
    if (!bound[next].empty()) refuse(quote(parameters[next]) + " twice");
    bound[next++] = value;
  }
  for (std::size_t i = 0; i < bound.size(); ++i) {
    if (bound[i] == (dialect_.is_r ? "NULL" : "None")) bound[i] = {};
    if (i < required && bound[i].empty()) refuse("no " + std::string(parameters[i]));
  }
  return bound;
}

Integer CallSyntax::integer(std::string_view text) const {
  Integer number = evaluate_integer(text, dialect_);
  if (warn_ && !dialect_.is_r && text.find('^') != std::string_view::npos) {
    warn_(
        fmt::format("{} is read as a power, though in a program ^ is XOR; write ** if a power is "
                    "meant, and otherwise the number that the XOR gives",
                    quote(trim(text))));
  }
  return number;
}

Integer CallSyntax::operand(std::string_view text) const {
  std::string rest(trim(text).substr(trim(text).starts_with('-') ? 1 : 0));
  // Mask each `**`, so that it is not taken for a product.
  for (auto power = rest.find("**"); power != std::string::npos; power = rest.find("**", power))
    rest.replace(power, 2, "^^");
  if (find_top_level(rest, "+-*<") < rest.size())
    throw InputError(fmt::format(
        "a program would not take {} as one number here; put it in brackets", quote(trim(text))));
  return integer(text);
}

double CallSyntax::real_number(std::string_view text) const {
  if (const std::optional<double> number = float_literal(text)) return *number;
  const Integer whole = integer(text);
  if (!is_exact_as_double(whole))
    throw InputError(quote(text) + " has more digits than a double holds; write it as a fraction");
  return whole.get_d();
}

std::string call_text(std::string_view name, const std::vector<Integer>& arguments) {
  std::string text = std::string(name) + "(";
  for (const Integer& argument : arguments)
    text += (text.back() == '(' ? "" : ",") + argument.get_str();
  return text + ")";
}

}  // namespace ens
