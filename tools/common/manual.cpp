#include "common/manual.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "sweep/device_set.hpp"

namespace ens::cli {
namespace {

constexpr std::size_t kLineWidth = 100;
constexpr std::size_t kHelpColumn = 30;
constexpr std::string_view kConventions =
    "Numbers may be written 1000000, 1_000_000, 0xF4240, 1e6 or 2^32-1. A range A..B includes both "
    "ends. The file - is standard input or output. Exit codes: 0 done, 1 nothing found or a check "
    "failed, 2 bad usage or input, 3 a failure while running, 130 or 143 after a signal.";

std::vector<Section> all_sections(const Command& command) {
  std::vector<Section> sections = command.sections;
  sections.push_back(general_options());
  return sections;
}

std::string label(const Option& option) {
  return (option.letter == 0 ? "" : fmt::format("-{}, ", option.letter)) + option.name +
         (option.value.empty() ? "" : " " + option.value);
}

std::string usage(const Command& command) {
  const std::string name = command.name + (command.subcommands.empty() ? "" : " COMMAND");
  return std::string(trim(name + " [OPTION]... " + command.operands));
}

/// Word-wraps `text`, indented to `column`. `left` fills the indent of the first line, or gets a
/// line of its own if it is too long.
std::string wrap(const std::string& left, std::size_t column, std::string_view text) {
  std::string done = left.size() + 2 > column && !left.empty() ? left + "\n" : "";
  std::string line = done.empty() ? left : "";
  for (const std::string_view word : split(text, ' ')) {
    if (line.size() > column && line.size() + 1 + word.size() > kLineWidth) {
      done += line + "\n";
      line.clear();
    }
    line.resize(line.size() > column ? line.size() + 1 : column, ' ');
    line += word;
  }
  return done + line + "\n";
}

/// Escapes `text` for roff, the markup of man pages.
std::string roff(std::string_view text) {
  std::string line = "\\&";
  for (const char c : text) {
    switch (c) {
      case '\\': line += "\\e"; break;
      case '-': line += "\\-"; break;
      case '\'': line += "\\(aq"; break;
      case '^': line += "\\(ha"; break;
      default: line += c;
    }
  }
  return line;
}

std::string roff_item(std::string_view term, std::string_view meaning) {
  return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(term), roff(meaning));
}

std::string roff_options(const Section& section) {
  std::string text;
  for (const Option& option : section.options) text += roff_item(label(option), option.help);
  return text;
}

/// Returns the bash code that completes the options and values of one command or subcommand.
std::string completion_cases(const Command& command) {
  std::string cases = "    case $previous in\n";
  std::vector<std::string> words;
  for (const Command& subcommand : command.subcommands) words.push_back(subcommand.name);
  for (Option option : all_options(command)) {
    words.push_back(option.name);
    if (option.value.empty()) continue;
    const bool has_choices = option.value.find('|') != std::string::npos;
    std::replace(option.value.begin(), option.value.end(), '|', ' ');
    std::string action = "compopt +o default";  // Offers nothing, not even file names.
    if (option.value == "FILE") action = ":";
    if (has_choices) action = "_ens_offer '" + option.value + "'";
    cases += fmt::format("      {}) {}; return ;;\n", option.name, action);
  }
  return cases + fmt::format("    esac\n    {}_ens_offer '{}'\n",
                             command.operands.empty() ? "" : "[[ $current != -* ]] || ",
                             fmt::join(words, " "));
}

}  // namespace

Command resolve_subcommand(const Command& tool, const Command& subcommand) {
  Command command = subcommand;
  command.name = tool.name + " " + subcommand.name;
  for (const Section& section : tool.sections)
    command.sections.emplace_back(section).is_listed = subcommand.uses_parent_options;
  return command;
}

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options;
  for (const Section& section : all_sections(command)) {
    options.insert(options.end(), section.options.begin(), section.options.end());
  }
  return options;
}

std::string help_text(const Command& command) {
  std::string text =
      fmt::format("{}: {}\n\nUsage: {}\n", command.name, command.summary, usage(command));
  if (!command.details.empty()) text += "\n" + wrap("", 0, command.details);
  std::vector<Example> examples = command.examples;
  if (!command.subcommands.empty()) text += "\nCommands, each with its own --help:\n";
  for (const Command& subcommand : command.subcommands) {
    text +=
        wrap("  " + subcommand.name + " " + subcommand.operands, kHelpColumn, subcommand.summary);
    examples.push_back(subcommand.examples.at(0));
  }
  for (const Section& section : all_sections(command)) {
    if (!section.is_listed) continue;
    text += "\n" + section.title + ":\n";
    for (const Option& option : section.options) {
      text += wrap("  " + label(option), kHelpColumn, option.help);
    }
  }
  text += "\nExamples:\n";
  for (const Example& example : examples) {
    text += fmt::format("  {}\n      {}\n", example.command, example.purpose);
  }
  return text + "\n" + wrap("", 0, kConventions);
}

std::string version_text(const Command& tool) {
  return fmt::format("{} {}\nback ends: {}\nmpi: {}\n", tool.name, ENS_VERSION, describe_backends(),
                     ENS_HAS_MPI ? "yes" : "no");
}

std::string man_page(const Command& tool) {
  std::string page = fmt::format(
      ".TH {0} 1 \"\" \"ens {1}\" \"User Commands\"\n.SH NAME\n{0} \\- {2}\n.SH SYNOPSIS\n{3}\n"
      ".SH DESCRIPTION\n{4}\n.PP\n{5}\n",
      tool.name, ENS_VERSION, tool.summary, roff(usage(tool)), roff(tool.details),
      roff(kConventions));
  std::vector<Example> examples = tool.examples;
  if (!tool.subcommands.empty()) page += ".SH COMMANDS\n";
  for (const Command& subcommand : tool.subcommands) {
    page += fmt::format(".SS {}\n{}\n", roff(usage(subcommand)),
                        roff(subcommand.summary + ". " + subcommand.details));
    for (const Section& section : subcommand.sections) page += roff_options(section);
    examples.insert(examples.end(), subcommand.examples.begin(), subcommand.examples.end());
  }
  page += ".SH OPTIONS\n";
  for (const Section& section : all_sections(tool)) {
    page += ".SS " + section.title + "\n" + roff_options(section);
  }
  page += ".SH EXAMPLES\n";
  for (const Example& example : examples) page += roff_item(example.command, example.purpose);
  return page;
}

std::string bash_completion(const Command& tool) {
  std::string script = fmt::format(
      "# shellcheck shell=bash\n"
      "_ens_offer() {{ mapfile -t COMPREPLY < <(compgen -W \"$1\" -- \"$current\"); }}\n"
      "_{}() {{\n  local current=$2 previous=$3\n  case \" ${{COMP_WORDS[*]:0:COMP_CWORD}} \" in\n",
      tool.name);
  for (const Command& subcommand : tool.subcommands) {
    script += fmt::format("  *' {} '*)\n{}    ;;\n", subcommand.name,
                          completion_cases(resolve_subcommand(tool, subcommand)));
  }
  return script + fmt::format("  *)\n{1}    ;;\n  esac\n}}\ncomplete -o default -F _{0} {0}\n",
                              tool.name, completion_cases(tool));
}

}  // namespace ens::cli
