// Files by descriptor, with every failure turned into an error that names the file.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>

namespace ens {

/// The reader of our output has gone. Not a failure: the tools stop quietly.
class ClosedPipe : public std::exception {};

/// "cannot write 'hits.csv': No space left on device", from errno.
std::string describe_errno(std::string_view verb, std::string_view name);

/// From errno: RunError if the disk is full or failing, InputError if the path is to blame.
[[noreturn]] void throw_write_error(std::string_view name);

/// Owns a descriptor, unless it is one of the standard three.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

class InputFile {
 public:
  /// `-` is standard input. Throws InputError.
  explicit InputFile(const std::string& path);

  /// Waits for some bytes and returns them; none at the end. They last until the next call.
  std::string_view read_some();

  /// Throws InputError at once if the file is known to be larger than `limit` bytes, and
  /// otherwise when read_some() gets that far.
  void limit_size(std::uint64_t limit);

  /// For messages: the path between quotes, or "standard input".
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  void check_size(std::uint64_t size) const;

  std::string name_;
  Descriptor descriptor_;
  std::string buffer_;
  std::uint64_t total_ = 0;
  std::uint64_t limit_ = UINT64_MAX;
};

/// A whole file's bytes, as they are.
std::string read_bytes(const std::string& path, std::uint64_t limit);

/// Buffered output. Nothing is written on destruction: call flush(), which reports failures.
class OutputFile {
 public:
  /// `-` is standard output. A file is cut to its first `keep` bytes. Throws InputError.
  explicit OutputFile(const std::string& path = "-", std::uint64_t keep = 0);

  void write(std::string_view bytes);

  /// Throws RunError or ClosedPipe.
  void flush();

  /// Flushes, and waits until a regular file's bytes are on the disk.
  void sync();

  /// Throws ClosedPipe if nobody is reading any more, without writing anything.
  void check_reader() const;

 private:
  std::string name_;
  Descriptor descriptor_;
  std::string buffer_;
};

/// After a crash at any moment the file holds either its old contents or all of the new ones.
void replace_file(const std::string& path, std::string_view contents);

/// Throws InputError if replace_file() is bound to fail there. Changes nothing.
void check_replaceable(const std::string& path);

/// Whether two paths name one file, existing or not.
bool same_file(const std::string& one, const std::string& other);

}  // namespace ens
