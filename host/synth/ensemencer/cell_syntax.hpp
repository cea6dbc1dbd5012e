// The short forms in a table's cells, with which one written row stands for many input bytes:
//
//   input    output   meaning
//   a-m      n-z      each byte from a to m prints the byte at its index in the range n to z
//   0-9      (\i)     each digit prints itself, in parentheses
//   other    \i       each byte that the state has no other row for prints itself
//
// table_parser.cpp reads these forms, and short_rows.cpp writes them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "synth/ensemencer/machine.hpp"

namespace ens::synth {

inline constexpr std::string_view kOtherInputs = "other";
inline constexpr std::string_view kInputEscape = "\\i";

/// The bytes from `first` to `last`, both included.
struct ByteRange {
  std::uint8_t first, last;

  [[nodiscard]] unsigned size() const { return last - first + 1U; }
};

/// Returns whether `cell` is two bytes, each plain or escaped, with a plain `-` between them.
bool is_range(std::string_view cell);

/// A parsed input cell.
struct InputCell {
  /// In order of precedence: of a state's rows that cover a byte, the lowest kind applies.
  enum class Kind { byte, range, other };

  /// Throws InputError if `cell` is not one byte, an ascending range or `other`.
  static InputCell parse(std::string_view cell);

  [[nodiscard]] ByteSet bytes() const;

  Kind kind;
  ByteRange range;  ///< all 256 bytes for Kind::other
};

/// A parsed output, push or append cell: a string of bytes that may depend on the input byte.
class BytesCell {
 public:
  /// Parses escapes and `\i`. Throws InputError.
  static BytesCell parse(std::string_view cell);

  /// As parse(), but if `input` is a range then `cell` may be a range of equal size.
  static BytesCell parse_output(std::string_view cell, const InputCell& input);

  /// Returns the cell's bytes in the row for `input`.
  [[nodiscard]] std::string bytes_for(std::uint8_t input) const;

  [[nodiscard]] bool depends_on_input() const { return literals_.size() > 1; }

 private:
  std::vector<std::string> literals_;  // the input byte, plus `shift_`, goes between each two
  int shift_ = 0;
};

}  // namespace ens::synth
