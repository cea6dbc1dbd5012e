#include "io/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <system_error>

#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

constexpr std::size_t kBufferBytes = 1 << 16;

std::string name_of(const std::string& path, std::string_view standard) {
  return path == "-" ? std::string(standard) : "'" + path + "'";
}

std::optional<std::uint64_t> regular_size(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

/// Whether a failed call should be made again, after waiting if the descriptor does not block.
bool may_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{descriptor, event, 0};
  poll(&request, 1, -1);
  return true;
}

}  // namespace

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
    : name_(name_of(path, "standard input")),
      descriptor_(path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_.get() < 0) throw InputError(describe_errno("read", name_));
}

std::string_view InputFile::read_some() {
  buffer_.resize(kBufferBytes);
  ssize_t got = 0;
  while ((got = ::read(descriptor_.get(), buffer_.data(), buffer_.size())) < 0) {
    if (!may_retry(descriptor_.get(), POLLIN)) throw InputError(describe_errno("read", name_));
  }
  const auto size = static_cast<std::size_t>(got);
  check_size(total_ += size);
  return {buffer_.data(), size};
}

void InputFile::limit_size(std::uint64_t limit) {
  limit_ = limit;
  check_size(regular_size(descriptor_.get()).value_or(0));
}

void InputFile::check_size(std::uint64_t size) const {
  if (size > limit_) {
    throw InputError(
        fmt::format("{} is larger than the limit of {}", name_, counted(limit_, "byte")));
  }
}

std::string read_bytes(const std::string& path, std::uint64_t limit) {
  InputFile file(path);
  file.limit_size(limit);
  std::string bytes;
  for (auto some = file.read_some(); !some.empty(); some = file.read_some()) bytes += some;
  return bytes;
}

OutputFile::OutputFile(const std::string& path, std::uint64_t keep)
    : name_(name_of(path, "standard output")),
      descriptor_(path == "-"
                      ? STDOUT_FILENO
                      : open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_.get() < 0) throw_write_error(name_);
  if (path != "-" && regular_size(descriptor_.get()).value_or(0) > keep &&
      ftruncate(descriptor_.get(), static_cast<off_t>(keep)) != 0) {
    throw RunError(describe_errno("write", name_));
  }
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) flush();
}

void OutputFile::flush() {
  while (!buffer_.empty()) {
    const ssize_t put = ::write(descriptor_.get(), buffer_.data(), buffer_.size());
    if (put >= 0) {
      buffer_.erase(0, static_cast<std::size_t>(put));
    } else if (errno == EPIPE) {
      throw ClosedPipe();
    } else if (!may_retry(descriptor_.get(), POLLOUT)) {
      throw RunError(describe_errno("write", name_));
    }
  }
}

void OutputFile::sync() {
  flush();
  if (regular_size(descriptor_.get()) && fdatasync(descriptor_.get()) != 0) {
    throw RunError(describe_errno("write", name_));
  }
}

void OutputFile::check_reader() const {
  pollfd request{descriptor_.get(), 0, 0};
  if (poll(&request, 1, 0) > 0 && (request.revents & (POLLERR | POLLHUP)) != 0) throw ClosedPipe();
}

void replace_file(const std::string& path, std::string_view contents) {
  const std::string draft = path + ".tmp";
  try {
    OutputFile file(draft);
    file.write(contents);
    file.sync();
    if (std::rename(draft.c_str(), path.c_str()) != 0) {
      throw RunError(describe_errno("replace", "'" + path + "'"));
    }
  } catch (const RunError&) {
    unlink(draft.c_str());
    throw;
  }
  // Makes the new name last too. Some file systems cannot, and the old contents are still sound.
  const auto folder = std::filesystem::absolute(path).parent_path();
  fsync(Descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).get());
}

void check_replaceable(const std::string& path) {
  struct stat status {};
  if (path.empty() || path == "-" ||
      (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))) {
    throw InputError("'" + path + "' is not the name of an ordinary file");
  }
  if (access((std::filesystem::absolute(path).parent_path() / ".").c_str(), W_OK) != 0)
    throw_write_error("'" + path + "'");
}

bool same_file(const std::string& one, const std::string& other) {
  namespace fs = std::filesystem;
  if (one == "-" || other == "-") return false;
  std::error_code ignored;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  return fs::equivalent(one, other, ignored) ||
         (!resolved(one).empty() && resolved(one) == resolved(other));
}

}  // namespace ens
