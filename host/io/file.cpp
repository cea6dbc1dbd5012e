#include "io/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <optional>
#include <system_error>

#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

constexpr std::size_t kBufferBytes = 1 << 16;

}  // namespace

std::string describe_path(const std::string& path, std::string_view stream_name) {
  return path == "-" ? std::string(stream_name) : "'" + path + "'";
}

std::optional<std::uint64_t> regular_file_size(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

bool prepare_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{descriptor, event, 0};
  poll(&request, 1, -1);
  return true;
}

void reserve_standard_descriptors() {
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(number, F_GETFD) < 0)
      (void)open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

std::string describe_errno(std::string_view verb, std::string_view name) {
  return fmt::format("cannot {} {}: {}", verb, name, std::generic_category().message(errno));
}

void throw_write_error(std::string_view name) {
  if (errno == ENOSPC || errno == EDQUOT || errno == EIO)
    throw RunError(describe_errno("write", name));
  throw InputError(describe_errno("write", name));
}

Descriptor::~Descriptor() {
  if (number_ > STDERR_FILENO) close(number_);
}

InputFile::InputFile(const std::string& path)
    : name_(describe_path(path, "standard input")),
      descriptor_(path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_.get() < 0) throw InputError(describe_errno("read", name_));
}

std::string_view InputFile::read_some() {
  buffer_.resize(kBufferBytes);
  ssize_t got = 0;
  while ((got = ::read(descriptor_.get(), buffer_.data(), buffer_.size())) < 0) {
    if (!prepare_retry(descriptor_.get(), POLLIN)) throw InputError(describe_errno("read", name_));
  }
  const auto size = static_cast<std::size_t>(got);
  bytes_read_ += size;
  check_size(bytes_read_);
  return {buffer_.data(), size};
}

void InputFile::limit_size(std::uint64_t max_bytes) {
  max_bytes_ = max_bytes;
  check_size(regular_file_size(descriptor_.get()).value_or(0));
}

void InputFile::check_size(std::uint64_t size) const {
  if (size > max_bytes_) {
    throw InputError(
        fmt::format("{} is larger than the limit of {}", name_, format_count(max_bytes_, "byte")));
  }
}

std::string read_bytes(const std::string& path, std::uint64_t max_bytes) {
  InputFile file(path);
  file.limit_size(max_bytes);
  std::string bytes;
  for (auto chunk = file.read_some(); !chunk.empty(); chunk = file.read_some()) bytes += chunk;
  return bytes;
}

// canonical() alone fails on a file that does not exist yet, and on a link to one.
std::string resolve_links(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  fs::path file = fs::absolute(path, error);
  for (int links = 0; links <= kMaxSymbolicLinks; ++links) {
    const fs::path folder = fs::canonical(file.parent_path(), error);
    if (error) break;
    if (!fs::is_symlink(file, error)) return folder / file.filename();
    file = folder / fs::read_symlink(file, error);
  }
  return {};
}

bool same_regular_file(const std::string& one, const std::string& other) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  if (fs::exists(one, ignored))
    return fs::is_regular_file(one, ignored) && fs::equivalent(one, other, ignored);
  const std::string resolved = resolve_links(one);
  return !resolved.empty() && resolved == resolve_links(other);
}

}  // namespace ens
