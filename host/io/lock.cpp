#include "io/lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "ens/error.hpp"

namespace ens {

void lock_file(int descriptor, const std::string& name, const Warn& warn) {
  if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) return;
  if (errno == EWOULDBLOCK)
    throw InputError(name + " is in use by another process; stop that one, or name another file");
  if (warn) warn("warning: " + describe_errno("lock", name) + "; see that no other search uses it");
}

FileLock::FileLock(const std::string& path, const Warn& warn) : lock_path_(path + ".lock") {
  const std::string name = "'" + path + "'";
  // The previous holder deletes the lock file, and may do so between open() and flock() here. A
  // lock on a deleted file excludes nobody, so the loop tries again.
  struct stat status {};
  do {
    descriptor_ =
        std::make_unique<Descriptor>(open(lock_path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (descriptor_->get() < 0) throw_write_error(name);
    lock_file(descriptor_->get(), name, warn);
  } while (fstat(descriptor_->get(), &status) == 0 && status.st_nlink == 0);
}

FileLock::~FileLock() {
  struct stat status {};
  if (lstat(lock_path_.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0)
    unlink(lock_path_.c_str());
}

}  // namespace ens
