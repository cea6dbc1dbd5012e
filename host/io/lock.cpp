#include "io/lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "ens/error.hpp"

namespace ens {

FileLock::FileLock(const std::string& path) : lock_path_(path + ".lock") {
  const std::string name = "'" + path + "'";
  // The last holder removes the file, and may have done so between our open and our lock.
  struct stat status {};
  do {
    descriptor_ =
        std::make_unique<Descriptor>(open(lock_path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (descriptor_->get() < 0) throw_write_error(name);
    if (flock(descriptor_->get(), LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK) throw RunError(describe_errno("lock", name));
      throw InputError(name + " is in use by another process; stop that one, or name another file");
    }
  } while (fstat(descriptor_->get(), &status) == 0 && status.st_nlink == 0);
}

FileLock::~FileLock() { unlink(lock_path_.c_str()); }

}  // namespace ens
