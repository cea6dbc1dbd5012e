// Writes a result that is produced in one piece. A regular file is replaced atomically: after a
// failure or a crash at any moment, it holds either its old contents or all of the new ones.
#pragma once

#include <optional>

#include "base/warn.hpp"
#include "io/output.hpp"

namespace ens {

/// Writes `contents` to a new file of an unused name, and renames that to `path`. If `path` is a
/// symbolic link, replaces the file that it leads to. Keeps the old file's permissions. Throws
/// RunError if that fails, and the old file is then unchanged.
void replace_file(const std::string& path, std::string_view contents);

/// A destination that is checked before the work, and written once after it.
class WholeOutput {
 public:
  /// Opens a device, a pipe or standard output (`-`). A regular file is locked, but is neither
  /// created nor changed yet; `warn` is told if its file system has no locks. Throws InputError if
  /// `path` cannot be written, or another process has locked it.
  WholeOutput(std::string path, Warn warn);

  /// Throws ClosedPipe if the reader of a pipe has gone. Writes nothing.
  void throw_if_pipe_closed() const;

  /// Writes the whole result. Throws as OutputFile::finish() does.
  void write(std::string_view contents);

 private:
  /// Locks the regular file, if it exists and is not locked yet, since a search may be writing it.
  void lock_old_file();

  std::string path_;
  Warn warn_;
  std::optional<OutputFile> stream_;
  std::optional<Descriptor> old_file_;
};

}  // namespace ens
