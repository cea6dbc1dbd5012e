// Reads the file of --values-file.
#pragma once

#include <functional>
#include <string>

namespace ens {

/// Passes the text of the file `path` to `parse`, and puts the file's name before any InputError
/// from `parse`. Throws InputError for a file that is too large, or has far too many values.
void read_value_file(const std::string& path, const std::function<void(const std::string&)>& parse);

}  // namespace ens
