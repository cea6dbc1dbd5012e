// The file or stream that a search writes its hits to. A regular file is locked, and a running CRC
// of its contents lets a checkpoint recognise it later. A stream cannot be read back, so only its
// length is tracked.
#pragma once

#include <fstream>
#include <optional>

#include "base/warn.hpp"
#include "io/output.hpp"
#include "store/crc.hpp"

namespace ens {

/// Identifies the part of the output that a checkpoint covers.
struct OutputDigest {
  std::uint64_t bytes = 0;
  std::string tail_crc;     ///< The CRC of the last 4,096 bytes; empty for a stream.
  std::string whole_crc{};  ///< The CRC of all bytes; empty for a stream, and in version 1.
};

class HitDestination {
 public:
  /// Does not open `path`; see open(). resume_at() and sync() require
  /// `keeps_digest`, whose CRC costs more than the writing.
  HitDestination(std::string path, bool keeps_digest)
      : path_(std::move(path)), is_file_(names_regular_file(path_)), keeps_digest_(keeps_digest) {}

  [[nodiscard]] bool is_file() const { return is_file_; }
  [[nodiscard]] std::uint64_t bytes_written() const { return bytes_written_; }

  /// Continues from the output of an earlier run. Returns false if the file does not start with the
  /// bytes that `digest` describes. Changes no file.
  [[nodiscard]] bool resume_at(const OutputDigest& digest);

  /// Opens the output, and leaves an existing file as it is. Like the other two functions that open
  /// it, throws InputError if another process has locked the file.
  void open(const Warn& warn);

  /// Empties the regular file that open() opened. Call it before the first write().
  void discard_old_contents() { output_->truncate_to(0); }

  /// Opens the output, after renaming an existing non-empty file to PATH.~N~. That name is neither
  /// in use nor `checkpoint_path`.
  void open_with_backup(const std::string& checkpoint_path, const Warn& warn);

  /// Opens the output after resume_at(), and keeps its complete lines.
  void open_resumed(const Warn& warn);

  /// Appends `text`. A run that was killed may have left lines past its checkpoint. Those are
  /// compared with `text` and not overwritten, since another program may have written them. Throws
  /// InputError if they differ.
  void write(std::string_view text);

  /// Writes out buffered hits. Throws ClosedPipe if the reader of a pipe has gone.
  void flush();

  /// Waits until everything written is on the disk, and returns its digest.
  OutputDigest sync();

  /// Flushes, and throws if another program has changed the file. `is_complete` means that the
  /// search has finished, so any lines left past its output cannot be its own.
  void finish(bool is_complete);

 private:
  void add_to_digest(std::string_view text);

  /// Throws RunError if the path names another file than the open one, or the size is wrong.
  void check_unchanged() const;
  [[noreturn]] void throw_foreign_lines() const;

  std::string path_;
  bool is_file_, keeps_digest_;
  std::optional<OutputFile> output_;
  std::uint64_t bytes_written_ = 0;
  std::string tail_;  ///< The end of the output: at least the bytes that a digest needs.
  Crc64 crc_;

  /// The file as an earlier run left it, positioned at `bytes_written_`.
  std::ifstream existing_file_;

  /// The length of the complete lines in `existing_file_`.
  std::uint64_t existing_bytes_ = 0;
};

}  // namespace ens
