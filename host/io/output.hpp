// Writes to files and to standard output with every failure reported.
#pragma once

#include <exception>

#include "io/file.hpp"

namespace ens {

/// Thrown when the reader of a pipe has closed it. This is not a failure: the tools stop quietly.
class ClosedPipe : public std::exception {};

/// Returns whether `path` is a regular file or does not exist yet, so that it can be truncated and
/// read back. A name for an open descriptor, such as /dev/stdout, never counts as one.
bool names_regular_file(const std::string& path);

/// A buffered output file. The destructor does not flush: call finish(), which reports failures.
class OutputFile {
 public:
  /// Opens `path` for appending, or standard output for `-`. Throws InputError for a bad path, and
  /// RunError for a full disk or a closed descriptor.
  explicit OutputFile(const std::string& path = "-");

  /// Takes over the open `descriptor`. `name` is for messages.
  OutputFile(int descriptor, std::string name) : name_(std::move(name)), descriptor_(descriptor) {}

  void write(std::string_view bytes);

  /// Writes out the buffer. Throws RunError or ClosedPipe.
  void flush();

  /// Flushes, and checks for errors that appear only on close(), such as a full quota on NFS.
  void finish();

  /// Flushes, and waits until a regular file's data is on the disk.
  void sync();

  /// Shortens a regular file to at most `bytes`. Does nothing to a stream.
  void truncate_to(std::uint64_t bytes);

  /// Throws ClosedPipe if the reader has gone. Writes nothing.
  void throw_if_pipe_closed() const;

  [[nodiscard]] int descriptor() const { return descriptor_.get(); }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  std::string name_;
  Descriptor descriptor_;
  std::string buffer_;
};

/// Writes `text`, a command's whole result, to standard output, and checks that it was written.
void write_output(std::string_view text);

}  // namespace ens
