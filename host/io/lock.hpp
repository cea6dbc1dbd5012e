#pragma once

#include <memory>
#include <string>

#include "io/file.hpp"

namespace ens {

/// Keeps other processes off a file that gets replaced, by locking PATH.lock beside it. The system
/// lifts the lock however this process ends.
class FileLock {
 public:
  /// Throws InputError if another process holds it.
  explicit FileLock(const std::string& path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

 private:
  std::string lock_path_;
  std::unique_ptr<Descriptor> descriptor_;
};

}  // namespace ens
