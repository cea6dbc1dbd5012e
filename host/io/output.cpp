#include "io/output.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <filesystem>

#include "ens/error.hpp"

namespace ens {
namespace {

/// Returns the descriptor of this process that `name` refers to, if any, such as 1 for `-` or
/// /dev/stdout. Follows symbolic links one at a time, to see if they lead into /proc/self/fd.
std::optional<int> descriptor_named_by(const std::string& name) {
  namespace fs = std::filesystem;
  if (name == "-") return STDOUT_FILENO;
  std::error_code error;
  fs::path path = fs::absolute(name, error);
  for (int links = 0; !error && links < kMaxSymbolicLinks; ++links) {
    const std::string last = path.filename();
    int number = 0;
    if (fs::equivalent(path.parent_path(), "/proc/self/fd", error) &&
        std::from_chars(last.data(), last.data() + last.size(), number).ec == std::errc())
      return number;
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return std::nullopt;
}

int open_for_output(const std::string& path) {
  const std::optional<int> inherited = descriptor_named_by(path);
  if (!inherited) return open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if ((fcntl(*inherited, F_GETFL) & O_ACCMODE) != O_RDONLY)
    return fcntl(*inherited, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  throw RunError("cannot write " + describe_path(path, "standard output") + ": it is closed");
}

}  // namespace

bool names_regular_file(const std::string& path) {
  struct stat status {};
  return !descriptor_named_by(path) &&
         (stat(path.c_str(), &status) != 0 || S_ISREG(status.st_mode));
}

OutputFile::OutputFile(const std::string& path)
    : name_(describe_path(path, "standard output")), descriptor_(open_for_output(path)) {
  if (descriptor_.get() < 0) throw_write_error(name_);
}

void OutputFile::truncate_to(std::uint64_t bytes) {
  if (regular_file_size(descriptor_.get()).value_or(0) > bytes &&
      ftruncate(descriptor_.get(), static_cast<off_t>(bytes)) != 0)
    throw RunError(describe_errno("write", name_));
}

// Closing a duplicate of the descriptor reports delayed write errors, and keeps the file's lock.
void OutputFile::finish() {
  flush();
  const int copy = dup(descriptor_.get());
  if (copy >= 0 && close(copy) != 0 && errno != EINTR)
    throw RunError(describe_errno("write", name_));
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  constexpr std::size_t kFlushBytes = 1 << 16;
  if (buffer_.size() >= kFlushBytes) flush();
}

void OutputFile::flush() {
  while (!buffer_.empty()) {
    const ssize_t written = ::write(descriptor_.get(), buffer_.data(), buffer_.size());
    if (written >= 0) {
      buffer_.erase(0, static_cast<std::size_t>(written));
    } else if (errno == EPIPE) {
      throw ClosedPipe();
    } else if (!prepare_retry(descriptor_.get(), POLLOUT)) {
      throw RunError(describe_errno("write", name_));
    }
  }
}

void OutputFile::sync() {
  flush();
  if (regular_file_size(descriptor_.get()) && fdatasync(descriptor_.get()) != 0) {
    throw RunError(describe_errno("write", name_));
  }
}

void OutputFile::throw_if_pipe_closed() const {
  pollfd request{descriptor_.get(), 0, 0};
  if (poll(&request, 1, 0) > 0 && (request.revents & (POLLERR | POLLHUP)) != 0) throw ClosedPipe();
}

void write_output(std::string_view text) {
  OutputFile out;
  out.write(text);
  out.finish();
}

}  // namespace ens
