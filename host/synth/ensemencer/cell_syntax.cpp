#include "synth/ensemencer/cell_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens::synth {
namespace {

/// Returns the length of the character or escape sequence that `text` starts with.
std::size_t token_length(std::string_view text) {
  return std::min<std::size_t>(text.size(), text.starts_with("\\x")  ? 4
                                            : text.starts_with('\\') ? 2
                                                                     : 1);
}

/// Parses a `cell` for which is_range() holds. Throws InputError if the range descends.
ByteRange parse_byte_range(std::string_view cell) {
  const std::string bytes = unescape(cell);
  const ByteRange range{static_cast<std::uint8_t>(bytes.front()),
                        static_cast<std::uint8_t>(bytes.back())};
  if (range.first > range.last) {
    throw InputError(fmt::format(
        R"(the range {} runs backwards; put the lower byte first, or write a plain - as \x2d)",
        quote(bytes)));
  }
  return range;
}

}  // namespace

bool is_range(std::string_view cell) {
  const std::size_t dash = token_length(cell);
  if (dash + 1 >= cell.size() || cell[dash] != '-') return false;
  const std::string_view last = cell.substr(dash + 1);
  return token_length(last) == last.size() && last != kInputEscape &&
         !cell.starts_with(kInputEscape);
}

InputCell InputCell::parse(std::string_view cell) {
  if (to_lower(cell) == kOtherInputs) return {Kind::other, {0, 255}};
  if (is_range(cell)) return {Kind::range, parse_byte_range(cell)};
  const std::string bytes = unescape(cell);
  if (bytes.size() != 1) {
    throw InputError(fmt::format(
        "the input {} has {}, and must be exactly one{}", quote(bytes),
        format_count(bytes.size(), "byte"),
        bytes.empty() ? R"(; a space is \x20)" : ", a range such as a-z, or the word other"));
  }
  const auto byte = static_cast<std::uint8_t>(bytes[0]);
  return {Kind::byte, {byte, byte}};
}

ByteSet InputCell::bytes() const { return ~ByteSet() >> (256 - range.size()) << range.first; }

BytesCell BytesCell::parse(std::string_view cell) {
  BytesCell parsed;
  std::size_t literal_start = 0;
  for (std::size_t at = 0; at < cell.size(); at += token_length(cell.substr(at))) {
    if (!cell.substr(at).starts_with(kInputEscape)) continue;
    parsed.literals_.push_back(unescape(cell.substr(literal_start, at - literal_start)));
    literal_start = at + kInputEscape.size();
  }
  parsed.literals_.push_back(unescape(cell.substr(literal_start)));
  return parsed;
}

BytesCell BytesCell::parse_output(std::string_view cell, const InputCell& input) {
  if (input.kind != InputCell::Kind::range || !is_range(cell)) return parse(cell);
  const ByteRange range = parse_byte_range(cell);
  if (range.size() != input.range.size()) {
    throw InputError(fmt::format(
        "the output range {} has {}, and the input range has {}; make them equally long, or "
        R"(write a plain - as \x2d)",
        quote(unescape(cell)), format_count(range.size(), "byte"), input.range.size()));
  }
  BytesCell shifted = parse(kInputEscape);
  shifted.shift_ = range.first - input.range.first;
  return shifted;
}

std::string BytesCell::bytes_for(std::uint8_t input) const {
  std::string bytes = literals_[0];
  for (std::size_t i = 1; i < literals_.size(); ++i) {
    bytes += static_cast<char>(input + shift_);
    bytes += literals_[i];
  }
  return bytes;
}

}  // namespace ens::synth
