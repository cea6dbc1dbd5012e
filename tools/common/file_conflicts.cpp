#include "common/file_conflicts.hpp"

#include <fmt/format.h>

#include "common/manual.hpp"
#include "ens/error.hpp"
#include "io/file.hpp"

namespace ens::cli {
namespace {

struct NamedFile {
  std::string path;  ///< Never `-`: a standard stream goes by its name in /proc.
  std::string name;  ///< For messages.
};

/// `option` is the one that names the input, or empty for an operand.
NamedFile input_file(const std::string& path, std::string_view option) {
  constexpr std::string_view kSuffix = "-file";
  const std::string_view contents =  // "seeds" for --seeds-file.
      option.ends_with(kSuffix) && option != "--file"
          ? option.substr(2, option.size() - 2 - kSuffix.size())
          : "input";
  return {path == "-" ? "/proc/self/fd/0" : path,
          fmt::format("the {} in {}", contents, describe_path(path, "standard input's file"))};
}

NamedFile output_file(const std::string& path, const std::string& name) {
  return {path == "-" ? "/proc/self/fd/1" : path, name};
}

}  // namespace

void refuse_file_conflicts(const Command& command, const Arguments& arguments) {
  std::vector<NamedFile> in_use;
  std::vector<NamedFile> outputs;
  if (command.operands.find("FILE") != std::string::npos) {
    for (const std::string& operand : arguments.operands) in_use.push_back(input_file(operand, ""));
  }
  if (!arguments.options.contains("--output") || !arguments.has("--output"))
    outputs.push_back(output_file("-", "standard output"));
  for (const Option& option : all_options(command)) {
    if (option.value != "FILE" || !arguments.has(option.name)) continue;
    const std::string path = arguments.text(option.name);
    if (option.is_output) {
      outputs.push_back(output_file(path, option.name));
    } else {
      in_use.push_back(input_file(path, option.name));
    }
  }
  for (const NamedFile& output : outputs) {
    for (const NamedFile& other : in_use) {
      if (same_regular_file(output.path, other.path)) {
        throw InputError(fmt::format("{} would overwrite {}; give them different names",
                                     output.name, other.name));
      }
    }
    in_use.push_back({output.path, "the file of " + output.name});
  }
}

}  // namespace ens::cli
