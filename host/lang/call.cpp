#include "lang/call.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/number.hpp"
#include "base/text.hpp"
#include "io/utf8.hpp"

namespace ens {
namespace {

using Next = std::function<std::uint32_t()>;

constexpr unsigned kMostBits = 4096;

[[noreturn]] void refuse_call(std::string_view text) {
  throw InputError(
      quote(text) +
      " is not a supported call; use random.getrandbits(k), random.randrange(n), "
      "random.randrange(a,b), "
      "random.randint(a,b), random.choice('abc'), random.random(), numpy.random.randint(a,b), "
      "numpy.random.rand(), mt_rand() or mt_rand(a,b)");
}

/// A power may be written with `**` too.
std::vector<Integer> read_bounds(std::string_view arguments) {
  std::vector<Integer> bounds;
  if (arguments.empty()) return bounds;
  for (const std::string_view argument : split(arguments, ',')) {
    std::string number(argument);
    std::erase(number, ' ');
    if (const std::size_t stars = number.find("**"); stars != std::string::npos)
      number.replace(stars, 2, "^");
    bounds.push_back(parse_signed(number));
  }
  return bounds;
}

/// With no space and no `|`, which would part the columns of a table.
std::string python_literal(std::string_view text) {
  std::string literal = "'";
  for (const char c : text) {
    const bool is_plain =
        (c & 0x80) != 0 ||
        (is_printable(c) && std::string_view(" |'\"\\").find(c) == std::string_view::npos);
    literal += is_plain ? std::string(1, c) : "\\x" + to_hex({&c, 1});
  }
  return literal + "'";
}

/// From an escape that must have that length.
std::string character_with_code(std::string_view escaped, std::size_t length) {
  std::uint32_t code = 0;
  const bool is_hex =
      std::from_chars(escaped.begin() + 2, escaped.end(), code, 16).ptr == escaped.end();
  std::string character;
  append_utf8(character, code);
  if (escaped.size() != length || !is_hex || decode_utf8(character) != code)
    throw InputError(fmt::format(R"('\{}' is not the code of a character, such as \u00e9)",
                                 escape(escaped.substr(1))));
  return character;
}

Call choice_of(std::string_view argument) {
  const std::string alphabet = unquote(argument);
  std::vector<std::string> choices = characters_of(alphabet);
  if (choices.empty()) throw InputError("random.choice needs at least one character");
  return {"random.choice(" + python_literal(alphabet) + ")",
          Library::python,
          Call::Kind::below,
          0,
          choices.size(),
          std::move(choices)};
}

/// From `first` up to, and not including, `end`.
Call ranged(std::string text, Library library, const Integer& first, const Integer& end) {
  if (end <= first) throw InputError(text + " has no result: its range is empty");
  if (library == Library::php && end - first > Integer(1) << 32) {
    throw InputError(quote(text) +
                     " has more results than the limit of 2^32, past which PHP's versions differ");
  }
  if (bit_length(end - first) > kMostBits)
    throw InputError(
        fmt::format("{} has more results than the limit of 2^{}-1", quote(text), kMostBits));
  if (library != Library::python && !(first.fits_slong_p() && Integer(end - 1).fits_slong_p()))
    throw InputError(quote(text) + " has a bound that its library's 64-bit integers cannot hold");
  const Call::Kind kind = library == Library::python  ? Call::Kind::below
                          : library == Library::numpy ? Call::Kind::masked
                                                      : Call::Kind::remainder;
  return {std::move(text), library, kind, first, end - first};
}

Integer draw_bits(std::size_t bits, const Next& next) {
  Integer number;
  for (std::size_t done = 0; done < bits; done += 32)
    number += Integer(next() >> (32 - std::min<std::size_t>(32, bits - done))) << done;
  return number;
}

Integer draw_masked(std::uint64_t most, const Next& next) {
  std::uint64_t mask = 0;
  while (mask < most) mask = 2 * mask + 1;
  while (most > 0) {
    std::uint64_t number = next();
    if (most > kMaxU32) number = number << 32 | next();
    if ((number & mask) <= most) return number & mask;
  }
  return 0;  // without a value
}

Integer draw_remainder(std::uint64_t count, const Next& next) {
  std::uint64_t number = next();
  while ((count & (count - 1)) != 0 && number >= kMaxU32 - kMaxU32 % count) number = next();
  return number % count;
}

}  // namespace

std::string unquote(std::string_view literal) {
  if (literal.size() < 2 || (literal[0] != '\'' && literal[0] != '"') ||
      literal.back() != literal[0])
    throw InputError(quote(literal) + " is not a string in quotes, such as 'abc'");
  const std::string_view inside = literal.substr(1, literal.size() - 2);
  std::string text;
  for (std::size_t i = 0; i < inside.size(); ++i) {
    if (inside[i] == literal[0]) throw InputError(quote(literal) + " is not one string");
    const std::string_view rest = inside.substr(i);
    if (rest.starts_with("\\'") || rest.starts_with("\\\"")) {
      text += inside[++i];
    } else if (rest.starts_with("\\u") || rest.starts_with("\\U")) {
      const std::size_t length = rest[1] == 'u' ? 6 : 10;
      text += character_with_code(rest.substr(0, length), length);
      i += length - 1;
    } else if (rest[0] == '\\') {
      const std::size_t length = rest.starts_with("\\x") ? 4 : 2;
      append_utf8(text, static_cast<unsigned char>(unescape(rest.substr(0, length))[0]));
      i += length - 1;
    } else {
      text += rest[0];
    }
  }
  return text;
}

std::vector<std::string> characters_of(std::string_view text) {
  if (!is_utf8(text)) throw InputError(quote(text) + " is not UTF-8");
  std::vector<std::string> characters;
  for (std::size_t at = 0; at < text.size(); at += utf8_length(text[at]))
    characters.emplace_back(text.substr(at, utf8_length(text[at])));
  return characters;
}

Call Call::parse(std::string_view text) {
  const std::string_view whole = trim(text);
  const std::size_t opening = whole.find('(');
  if (opening == std::string_view::npos || !whole.ends_with(')')) refuse_call(text);
  std::string name(trim(whole.substr(0, opening)));
  if (name.starts_with("np.")) name.replace(0, 2, "numpy");
  const std::string_view arguments = trim(whole.substr(opening + 1, whole.size() - opening - 2));
  if (name == "random.choice") return choice_of(arguments);

  std::vector<Integer> bounds;
  try {
    bounds = read_bounds(arguments);
  } catch (const InputError&) {
    refuse_call(text);
  }
  std::string plain = name + "(";
  for (const Integer& bound : bounds) plain += (plain.back() == '(' ? "" : ",") + bound.get_str();
  plain += ")";
  const auto is = [&](std::string_view wanted, std::size_t arity) {
    return name == wanted && bounds.size() == arity;
  };
  const Integer fractions = Integer(1) << 53;
  if (is("random.random", 0)) return {plain, Library::python, Kind::fraction, 0, fractions};
  if (is("numpy.random.rand", 0) || is("numpy.random.random", 0))
    return {plain, Library::numpy, Kind::fraction, 0, fractions};
  if (is("mt_rand", 0)) return {plain, Library::php, Kind::bits, 0, Integer(1) << 31};
  if (is("random.randrange", 1)) return ranged(plain, Library::python, 0, bounds[0]);
  if (is("random.randrange", 2)) return ranged(plain, Library::python, bounds[0], bounds[1]);
  if (is("random.randint", 2)) return ranged(plain, Library::python, bounds[0], bounds[1] + 1);
  if (is("numpy.random.randint", 1)) return ranged(plain, Library::numpy, 0, bounds[0]);
  if (is("numpy.random.randint", 2)) return ranged(plain, Library::numpy, bounds[0], bounds[1]);
  if (is("mt_rand", 2)) return ranged(plain, Library::php, bounds[0], bounds[1] + 1);
  if (!is("random.getrandbits", 1)) refuse_call(text);
  if (bounds[0] < 1 || bounds[0] > kMostBits)
    throw InputError("random.getrandbits takes 1 to " + counted(kMostBits, "bit"));
  return {plain, Library::python, Kind::bits, 0, Integer(1) << bounds[0].get_ui()};
}

Integer Call::draw(const Next& next) const {
  switch (kind) {
    case Kind::bits: return draw_bits(bit_length(count) - 1, next);
    case Kind::masked: return draw_masked(Integer(count - 1).get_ui(), next);
    case Kind::remainder: return draw_remainder(count.get_ui(), next);
    case Kind::fraction: {
      const std::uint64_t high = next() >> 5;
      return high << 26 | next() >> 6;
    }
    case Kind::below: break;
  }
  Integer number = count;
  while (number >= count) number = draw_bits(bit_length(count), next);
  return number;
}

std::string Call::show(const Integer& index) const {
  if (kind == Kind::fraction)
    return index == 0 ? "0.0" : fmt::format("{}", std::ldexp(index.get_d(), -53));
  return choices.empty() ? Integer(first + index).get_str() : choices[index.get_ui()];
}

}  // namespace ens
