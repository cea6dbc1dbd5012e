// Reads files through POSIX descriptors, and turns each failure into an error that names the file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ens {

/// The most symbolic links that Linux follows in one path.
inline constexpr int kMaxSymbolicLinks = 40;

/// Formats errno as, for example, "cannot write 'hits.csv': No space left on device".
std::string describe_errno(std::string_view verb, std::string_view name);

/// Throws RunError if errno shows a full or failing disk, and otherwise InputError, since the path
/// is then at fault.
[[noreturn]] void throw_write_error(std::string_view name);

/// Returns `path` in quotes for a message, or `stream_name` if `path` is `-`.
std::string describe_path(const std::string& path, std::string_view stream_name);

/// Returns the size in bytes, or nullopt unless `descriptor` refers to a regular file.
std::optional<std::uint64_t> regular_file_size(int descriptor);

/// Returns whether errno shows that a failed read or write should be retried. After EAGAIN, first
/// waits until `descriptor` is ready for the poll() `event`.
bool prepare_retry(int descriptor, short event);

/// Opens /dev/null on any of descriptors 0, 1 and 2 that is closed, so that no other file gets its
/// number. The access mode is the wrong one, so using the stream still fails.
void reserve_standard_descriptors();

/// Closes a descriptor on destruction, unless it is standard input, output or error.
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
  /// Opens `path`, or standard input for `-`. Throws InputError.
  explicit InputFile(const std::string& path);

  /// Waits for input and returns the next chunk, which stays valid until the next call. The chunk
  /// is empty at the end of the file.
  std::string_view read_some();

  /// Throws InputError if the file is known to be larger than `max_bytes`. For a stream,
  /// read_some() throws once it has read more than `max_bytes`.
  void limit_size(std::uint64_t max_bytes);

  /// Returns the quoted path, or "standard input", for messages.
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  void check_size(std::uint64_t size) const;

  std::string name_;
  Descriptor descriptor_;
  std::string buffer_;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t max_bytes_ = UINT64_MAX;
};

/// Returns a whole file, with no decoding. Throws InputError if it is larger than `max_bytes`.
std::string read_bytes(const std::string& path, std::uint64_t max_bytes);

/// Returns the absolute path of the file that opening `path` would reach or create, with no
/// symbolic link in it. Returns an empty string if a folder is missing or the links form a loop.
std::string resolve_links(const std::string& path);

/// Returns whether two paths name one regular file, or would once it is created. A device or a pipe
/// matches nothing, since writing to it destroys no data.
bool same_regular_file(const std::string& one, const std::string& other);

}  // namespace ens
