#include "store/hit_destination.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <filesystem>

#include "base/text.hpp"
#include "ens/error.hpp"
#include "io/lock.hpp"

namespace ens {
namespace {

constexpr std::size_t kTailBytes = 4096;

std::string_view last_bytes(std::string_view text) {
  return text.substr(text.size() - std::min(text.size(), kTailBytes));
}

}  // namespace

bool HitDestination::resume_at(const OutputDigest& digest) {
  if (!is_file_) {
    bytes_written_ = digest.bytes;
    return true;
  }
  existing_file_.open(path_, std::ios::binary);
  for (std::string chunk; bytes_written_ < digest.bytes;) {
    chunk.resize(std::min<std::uint64_t>(digest.bytes - bytes_written_, 1 << 16));
    if (!existing_file_.read(chunk.data(), std::ssize(chunk))) return false;
    add_to_digest(chunk);
  }
  return crc64_hex(last_bytes(tail_)) == digest.tail_crc &&
         (digest.whole_crc.empty() || crc_.hex() == digest.whole_crc);
}

void HitDestination::open(const Warn& warn) {
  output_.emplace(path_);
  if (is_file_) lock_file(output_->descriptor(), output_->name(), warn);
}

// A mistyped checkpoint name starts a new search, which must not destroy a long search's hits.
void HitDestination::open_with_backup(const std::string& checkpoint_path, const Warn& warn) {
  namespace fs = std::filesystem;
  open(warn);
  if (!is_file_ || regular_file_size(output_->descriptor()) == 0) return;
  std::error_code error;
  std::string backup;
  const auto is_taken = [&] {
    return fs::exists(fs::symlink_status(backup, error)) ||
           same_regular_file(backup, checkpoint_path);
  };
  for (int number = 1; backup.empty() || is_taken(); ++number)
    backup = fmt::format("{}.~{}~", path_, number);
  fs::rename(fs::canonical(path_), backup, error);
  if (error)
    throw RunError(fmt::format("cannot keep '{}' as '{}': {}", path_, backup, error.message()));
  warn(fmt::format("the checkpoint is new, so the earlier '{}' is kept as '{}'", path_, backup));
  open(/*warn=*/{});
}

// A crash during a write may leave a partial line or NUL bytes, which are truncated away.
void HitDestination::open_resumed(const Warn& warn) {
  open(warn);
  if (!is_file_) return;
  existing_bytes_ = bytes_written_;
  for (std::string line; std::getline(existing_file_, line) && !existing_file_.eof() &&
                         line.find('\0') == std::string::npos;)
    existing_bytes_ += line.size() + 1;
  existing_file_.clear();
  existing_file_.seekg(static_cast<std::streamoff>(bytes_written_));
  output_->truncate_to(existing_bytes_);
  check_unchanged();
}

void HitDestination::add_to_digest(std::string_view text) {
  bytes_written_ += text.size();
  if (!is_file_ || !keeps_digest_) return;
  crc_.add(text);
  tail_ += text;
  if (tail_.size() > 2 * kTailBytes) tail_.erase(0, tail_.size() - kTailBytes);
}

void HitDestination::write(std::string_view text) {
  const std::uint64_t unchecked_bytes = existing_bytes_ - std::min(existing_bytes_, bytes_written_);
  std::string already_in_file(std::min<std::uint64_t>(text.size(), unchecked_bytes), 0);
  if (!already_in_file.empty() &&
      (!existing_file_.read(already_in_file.data(), std::ssize(already_in_file)) ||
       !text.starts_with(already_in_file)))
    throw_foreign_lines();
  output_->write(text.substr(already_in_file.size()));
  add_to_digest(text);
}

void HitDestination::flush() {
  output_->flush();
  if (!is_file_) output_->throw_if_pipe_closed();
}

OutputDigest HitDestination::sync() {
  output_->sync();
  if (!is_file_) return {.bytes = bytes_written_, .tail_crc = ""};
  check_unchanged();
  return {
      .bytes = bytes_written_, .tail_crc = crc64_hex(last_bytes(tail_)), .whole_crc = crc_.hex()};
}

void HitDestination::finish(bool is_complete) {
  output_->finish();
  if (is_complete && existing_bytes_ > bytes_written_) throw_foreign_lines();
  if (is_file_) check_unchanged();
}

void HitDestination::check_unchanged() const {
  struct stat ours {};
  struct stat named {};
  if (fstat(output_->descriptor(), &ours) != 0 || stat(path_.c_str(), &named) != 0 ||
      ours.st_ino != named.st_ino ||
      static_cast<std::uint64_t>(ours.st_size) != std::max(bytes_written_, existing_bytes_)) {
    throw RunError(output_->name() +
                   " was removed or changed by another program during the search");
  }
}

void HitDestination::throw_foreign_lines() const {
  throw InputError(
      fmt::format("{} has lines after its first {} that this search did not write; move them "
                  "elsewhere, and give each search an output of its own",
                  output_->name(), format_count(bytes_written_, "byte")));
}

}  // namespace ens
