// Parses the numbers, ranges, durations and sizes that users type. The parsers throw InputError,
// with a message that quotes the input.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/numeric.hpp"
#include "ens/error.hpp"
#include "ens/integer.hpp"

namespace ens {

/// Throws InputError, quoting the expression `text`, if `number` has more than 2^24 bits.
void check_integer_size(const Integer& number, std::string_view text);

/// Returns `base` to the power of `exponent`, which must not be negative. Throws as
/// check_integer_size() does, without computing a power that is far too large.
Integer checked_power(const Integer& base, const Integer& exponent, std::string_view text);

/// Parses an integer expression as parse_integer() does, but also accepts a negative result.
Integer parse_signed(std::string_view text);

/// Returns parse_signed(`text`), or nullopt if `text` is not a valid number.
std::optional<Integer> try_parse_signed(std::string_view text);

/// Parses `text` as parse_integer() does, and requires a result in [`min_value`, `max_value`].
std::uint64_t parse_u64(std::string_view text, std::uint64_t min_value = 0,
                        std::uint64_t max_value = kMaxU64);

/// Parses a positive duration such as `90`, `1.5s`, `30m`, `12h` or `2d` into seconds.
double parse_seconds(std::string_view text);

/// Parses a positive size such as `4096`, `64K`, `512MiB` or `1.5GB` into bytes. K, M, G and T by
/// themselves are powers of 1024; KB, MB, GB and TB are powers of 1000.
std::uint64_t parse_byte_size(std::string_view text);

/// Splits `list` at its commas. Throws InputError if a comma seems to group thousands, as in
/// `1,000`.
std::vector<std::string_view> split_numbers(std::string_view list);

/// A range that includes both of its ends.
struct NumberRange {
  std::uint64_t first, last;
};

/// Parses `A..B` or a single number. Neither end may exceed `max_value`.
NumberRange parse_range(std::string_view text, std::uint64_t max_value);

/// Returns `action()`. If that throws InputError, rethrows it with `context`, such as an option's
/// name or a file and line, before the message.
template <class Action>
auto with_error_context(std::string_view context, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError(std::string(context) + ": " + error.what());
  }
}

}  // namespace ens
