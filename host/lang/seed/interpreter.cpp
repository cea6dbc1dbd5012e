#include "lang/seed/interpreter.hpp"

#include <algorithm>
#include <cmath>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"
#include "calls/fractions.hpp"

namespace ens {
namespace {

/// Returns `int(random.random() * 96)` for the result `fraction` * 2^-53. This must use floating
/// point as Python does, because the product is rounded before it is truncated.
int character_number(std::uint64_t fraction) {
  return static_cast<int>(std::ldexp(to_double(fraction), -53) * 96);
}

/// Returns the least fraction whose character_number() is at least `number`, or 2^53 if none is.
std::uint64_t first_fraction_of(int number) {
  return first_index_where(std::uint64_t{1} << 53, [&](std::uint64_t fraction) {
    return character_number(fraction) >= number;
  });
}

}  // namespace

SeedProgram SeedProgram::parse(std::string_view source) {
  const std::string_view whole = trim(source);
  const std::string_view length = whole.substr(0, whole.find_first_of(" \t\r\n"));
  const std::string_view seed = trim(whole.substr(length.size()));
  for (const std::string_view number : {length, seed}) {
    if (number.empty() || !std::all_of(number.begin(), number.end(), is_digit))
      throw InputError(quote(whole) +
                       " is not a Seed program, which is two decimal numbers: a length and a seed");
  }
  return {with_error_context("the length", [&] { return parse_u64(length); }),
          Integer(std::string(seed), 10)};
}

std::string SeedDecoder::decode(std::size_t count) {
  std::string text(count, 0);
  for (char& character : text) {
    // random.random() joins the top 27 bits of one value and the top 26 bits of the next.
    const std::uint64_t high = field_.next() >> 5;
    const int number = character_number(high << 26 | field_.next() >> 6);
    character = number == 95 ? '\n' : static_cast<char>(' ' + number);
  }
  return text;
}

void check_seed_text(std::string_view text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n' || is_printable(text[at])) continue;
    throw InputError("Seed has no character " + quote(first_character(text.substr(at))) +
                     "; it has printable ASCII and the line feed");
  }
}

ResultRange fractions_for(char character) {
  check_seed_text({&character, 1});
  const int number = character == '\n' ? 95 : character - ' ';
  return {first_fraction_of(number), first_fraction_of(number + 1) - 1};
}

}  // namespace ens
