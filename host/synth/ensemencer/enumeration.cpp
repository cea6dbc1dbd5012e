// The construction for tiny maps: write_by_enumeration() of constructions.hpp. It tries every text
// of digits, `?` and `.` between a `#` and a final `.`, shortest first. That finds what no other
// construction writes: a `?` before a digit, which gives the inputs different skips. In `#13?9.`,
// an input whose value 13 is even prints value 23, and any other prints value 14.
#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "synth/ensemencer/constructions.hpp"

namespace ens::synth {
namespace {

constexpr std::string_view kEnumeratedBytes = "0123456789?.";

/// The most bytes between the `#` and the final `.`, and a bound on the offsets that those reach.
constexpr std::size_t kMaxMiddleBytes = 5;
constexpr std::uint32_t kMaxEnumeratedOffset = 100'000;

/// Returns whether the instructions `body` print exactly the output of `row`, from offset 0 of the
/// seed `row.input`, and discard at most `max_skip` values. `body` must not end in a digit.
bool prints_row(std::string_view body, const Transition& row, std::uint64_t max_skip,
                FieldCache& fields) {
  BranchPosition position{0, row.input};
  fields.require(position, kMaxEnumeratedOffset);
  std::string_view unprinted = row.output;
  std::uint32_t skip = 0;
  std::uint64_t discarded = 0;
  for (std::size_t at = 0; at < body.size(); ++at) {
    if (is_digit(body[at])) {
      skip = 10 * skip + (body[at] - '0');
      continue;
    }
    discarded += skip;
    position.offset += std::exchange(skip, 0);
    if (body[at] == '?') {
      at += is_odd(*fields.low_bytes(position)) ? 1 : 0;
    } else if (unprinted.starts_with(static_cast<char>(*fields.top_bytes(position)))) {
      unprinted.remove_prefix(1);
    } else {
      return false;
    }
    ++position.offset;
  }
  return unprinted.empty() && discarded <= max_skip;
}

/// Advances all but the last byte of `body` like an odometer. Returns false on wrapping round.
bool next_body(std::string& body) {
  for (auto byte = body.rbegin() + 1; byte != body.rend(); ++byte) {
    const std::size_t next = (kEnumeratedBytes.find(*byte) + 1) % kEnumeratedBytes.size();
    *byte = kEnumeratedBytes[next];
    if (next != 0) return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> write_by_enumeration(const Machine& machine, const Options& options,
                                                FieldCache& fields) {
  const std::vector<Transition>& rows = machine[0];
  const auto only_prints = [](const Transition& row) {
    return row.next == 0 && row.bytes_written() == row.output.size();
  };
  if (!std::all_of(rows.begin(), rows.end(), only_prints)) return std::nullopt;
  for (std::size_t middle = 0; middle <= kMaxMiddleBytes; ++middle) {
    std::string body = std::string(middle, kEnumeratedBytes[0]) + '.';
    const auto is_printed = [&](const Transition& row) {
      return prints_row(body, row, options.max_skip, fields);
    };
    do {
      if (std::all_of(rows.begin(), rows.end(), is_printed)) return '#' + body;
    } while (next_body(body));
  }
  return std::nullopt;
}

}  // namespace ens::synth
