// From the words of a command line to Arguments.
#pragma once

#include <string>
#include <vector>

#include "common/command.hpp"

namespace ens::cli {

struct Invocation {
  Command command;  ///< the tool, or the subcommand that its first operand names
  Arguments arguments;
};

/// Every value arrives as it was typed. Throws InputError.
Invocation parse_command_line(const Command& tool, const std::vector<std::string>& words);

}  // namespace ens::cli
