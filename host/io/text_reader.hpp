// Reads users' text files (programs, machine tables, lists and hit files) in any Unicode encoding
// and with any line ends.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/file.hpp"
#include "io/item_limit.hpp"

namespace ens {

/// Streams a file as UTF-8. Drops a byte-order mark, and converts UTF-16 and UTF-32. Those are
/// recognised by their byte-order marks, and UTF-16 also by a NUL in every other byte. Throws
/// InputError.
class TextReader {
 public:
  static constexpr std::size_t kMaxLineBytes = std::size_t{1} << 24;

  explicit TextReader(const std::string& path, std::uint64_t max_bytes = UINT64_MAX,
                      std::size_t max_line_bytes = kMaxLineBytes);

  /// Checks the rest of the file against `limit` as it is decoded, so that even one long line is
  /// refused before it has been read whole.
  void limit_items(ItemLimit limit);

  /// Reads the next line into `line`, without its LF, CRLF or CR. Returns false at the end of the
  /// file. Throws InputError if the line is too long, holds a NUL or is not valid UTF-8.
  bool read_line(std::string& line);

  /// Returns the terminator of the last line read.
  [[nodiscard]] const std::string& line_end() const { return line_end_; }

  /// Pushes back `line`, the last line read, so that the next read_line() returns it again.
  void unread_line(std::string line);

  /// Returns all the remaining lines, joined by LF.
  std::string read_lines();

  /// Returns the rest of the file with its line ends unchanged, and without the checks of
  /// read_line().
  std::string read_rest();

  [[nodiscard]] const std::string& name() const { return file_.name(); }
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }

  /// Returns the file name and the number of the last line read: "'hits.csv' line 7".
  [[nodiscard]] std::string location() const;

 private:
  /// Reads and decodes another chunk. Returns false if the file had already ended.
  bool fill();
  void read_chunk();

  /// Moves all complete characters from `undecoded_` to `decoded_`.
  void decode();

  InputFile file_;
  std::size_t max_line_bytes_;
  std::shared_ptr<void> converter_;  ///< An iconv_t; null for UTF-8.
  std::optional<ItemLimit> item_limit_;
  std::string encoding_;
  std::string line_end_;
  std::string undecoded_;
  std::string decoded_;
  std::size_t cursor_ = 0;  ///< The index of the first unread byte in `decoded_`.
  std::uint64_t line_number_ = 0;
  bool is_at_eof_ = false;
};

inline constexpr std::uint64_t kMaxProgramBytes = 64'000'000;

/// Returns a program's source, whose comments may be in any encoding. Throws InputError if NULs
/// stand between digits, since the file is then probably UTF-16 or UTF-32 that was not detected.
std::string read_program(const std::string& path);

}  // namespace ens
