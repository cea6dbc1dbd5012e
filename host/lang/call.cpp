#include "lang/call.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/number.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"
#include "lang/call_syntax.hpp"

namespace ens {
namespace {

using Next = std::function<std::uint32_t()>;

constexpr unsigned kMostBits = 4096;

[[noreturn]] void refuse_call(std::string_view text) {
  if (text.find("default_rng") != std::string_view::npos ||
      text.find(".integers(") != std::string_view::npos) {
    throw InputError(
        "NumPy's default_rng() is PCG64, another generator than MT19937; ens can search only for "
        "what follows numpy.random.seed(n), such as numpy.random.randint(a,b)");
  }
  throw InputError(
      quote(text) +
      " is not a supported call; use random.getrandbits(k), random.randrange(n), "
      "random.randrange(a,b), "
      "random.randint(a,b), random.choice('abc'), random.random(), numpy.random.randint(a,b), "
      "numpy.random.rand(), mt_rand() or mt_rand(a,b)");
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

Call Call::parse(std::string_view text, const Warn& warn) {
  std::string_view whole = trim(without_byte_order_mark(text));
  if (whole.ends_with(';')) whole = trim(whole.substr(0, whole.size() - 1));
  const std::size_t opening = whole.find('(');
  if (opening == std::string_view::npos || !whole.ends_with(')')) refuse_call(text);
  std::string name(trim(whole.substr(0, opening)));
  if (name.starts_with("np.")) name.replace(0, 2, "numpy");
  const std::string_view arguments = trim(whole.substr(opening + 1, whole.size() - opening - 2));
  if (name == "random.choice") return choice_of(arguments);

  std::vector<Integer> bounds;
  const bool is_php = name == "mt_rand";
  if ((!is_php && !name.starts_with("random.") && !name.starts_with("numpy.random.")) ||
      arguments.find_first_of("()[]='\"") != std::string_view::npos)
    refuse_call(text);
  for (const std::string_view argument : split(arguments, ',')) {
    if (!arguments.empty())
      bounds.push_back(
          read_integer(argument, is_php ? LeadingZero::octal : LeadingZero::forbidden, warn));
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
