// Keeps a command from writing to a file that it reads, or writing two outputs to one file.
#pragma once

#include "common/command.hpp"

namespace ens::cli {

/// Throws InputError if an output of `command` is the same regular file as one of its inputs or
/// other outputs, under any name. The files are its FILE operands, the values of its FILE options,
/// and standard output unless --output replaces it. Opens none of them.
void refuse_file_conflicts(const Command& command, const Arguments& arguments);

}  // namespace ens::cli
