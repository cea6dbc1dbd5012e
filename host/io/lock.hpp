// Advisory file locks (flock), which keep two searches from writing the same output or checkpoint.
#pragma once

#include <memory>
#include <string>

#include "base/warn.hpp"
#include "io/file.hpp"

namespace ens {

/// Takes an exclusive lock, which lasts until `descriptor` is closed. Throws InputError if another
/// process holds it, and calls `warn` if the file system cannot lock. `name` is for messages.
void lock_file(int descriptor, const std::string& name, const Warn& warn);

/// Locks a path whose file is replaced by renaming, which would leave a lock on the file itself
/// behind. The lock is therefore on PATH.lock. The system releases it however the process ends.
class FileLock {
 public:
  /// Throws InputError if another process holds the lock.
  FileLock(const std::string& path, const Warn& warn);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

  /// Deletes PATH.lock if it is an empty regular file. Anything else of that name is the user's.
  ~FileLock();

 private:
  std::string lock_path_;
  std::unique_ptr<Descriptor> descriptor_;
};

}  // namespace ens
