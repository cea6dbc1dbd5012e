#include "io/whole_output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <tuple>
#include <utility>

#include "ens/error.hpp"
#include "io/lock.hpp"

namespace ens {
namespace {

/// A new file in the folder of the file that it is to replace. The destructor deletes it, unless
/// commit() has written it in full.
class Replacement {
 public:
  explicit Replacement(const std::string& path)
      : name_("'" + path + "'"), target_(resolve_links(path)), file_(create(), name_) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (!is_complete_) unlink(temporary_path_.c_str());
  }

  /// Throws InputError if the old file is a mount point, as when it is mounted into a container on
  /// its own. No file can be renamed onto one, and no hard link to one can be made in its folder.
  void refuse_mount_point() const {
    const std::string link_path = temporary_path_ + ".link";
    if (link(target_.c_str(), link_path.c_str()) == 0) {
      unlink(link_path.c_str());
    } else if (errno == EXDEV) {
      throw InputError("cannot replace " + name_ +
                       ": it is a mount point; mount its folder instead");
    }
  }

  void commit(std::string_view contents) {
    copy_permissions();
    file_.write(contents);
    file_.sync();
    file_.finish();
    // If the rename fails, the contents are kept, since they may have taken hours to compute.
    is_complete_ = true;
    if (std::rename(temporary_path_.c_str(), target_.c_str()) != 0) {
      const std::string failure = describe_errno("replace", name_);
      throw RunError(fmt::format("{}; its new contents are in '{}'", failure, temporary_path_));
    }
    // Syncing the folder makes the rename durable. A failure is ignored: some file systems cannot
    // do it, and a crash would then only bring back the old contents.
    fsync(
        Descriptor(open(target_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).get());
  }

 private:
  /// Sets temporary_path_ and returns its descriptor. mkstemp() would ignore the umask.
  int create() {
    if (target_.empty()) {
      errno = ENOENT;
      throw_write_error(name_);
    }
    for (unsigned attempt = 0;; ++attempt) {
      temporary_path_ = target_.parent_path() / fmt::format(".ens-{}-{}.tmp", getpid(), attempt);
      const int descriptor =
          open(temporary_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (descriptor >= 0) return descriptor;
      if (errno != EEXIST) throw_write_error(name_);
    }
  }

  /// Failures are ignored: only root may give a file away, and some file systems have no modes.
  void copy_permissions() const {
    struct stat old {};
    if (stat(target_.c_str(), &old) != 0) return;
    std::ignore = fchown(file_.descriptor(), static_cast<uid_t>(-1), old.st_gid);
    fchmod(file_.descriptor(), old.st_mode & ACCESSPERMS);
    std::ignore = fchown(file_.descriptor(), old.st_uid, static_cast<gid_t>(-1));
  }

  std::string name_;
  std::filesystem::path target_;
  std::string temporary_path_;
  OutputFile file_;
  bool is_complete_ = false;
};

}  // namespace

void replace_file(const std::string& path, std::string_view contents) {
  Replacement(path).commit(contents);
}

WholeOutput::WholeOutput(std::string path, Warn warn)
    : path_(std::move(path)), warn_(std::move(warn)) {
  if (!names_regular_file(path_)) {
    stream_.emplace(path_);
    return;
  }
  lock_old_file();
  const Replacement trial(path_);  // Throws if the folder does not allow a new file.
  trial.refuse_mount_point();
}

void WholeOutput::lock_old_file() {
  if (old_file_ && old_file_->get() >= 0) return;
  const std::string name = "'" + path_ + "'";
  old_file_.emplace(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
  if (old_file_->get() >= 0) {
    lock_file(old_file_->get(), name, warn_);
  } else if (errno != ENOENT) {
    throw_write_error(name);
  }
}

void WholeOutput::throw_if_pipe_closed() const {
  if (stream_) stream_->throw_if_pipe_closed();
}

void WholeOutput::write(std::string_view contents) {
  if (stream_) {
    stream_->write(contents);
    stream_->finish();
  } else {
    lock_old_file();
    replace_file(path_, contents);
  }
}

}  // namespace ens
