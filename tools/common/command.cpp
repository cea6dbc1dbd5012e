#include "common/command.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <csignal>
#include <cstdio>

#include "base/text.hpp"
#include "common/manual.hpp"
#include "common/progress.hpp"
#include "io/file.hpp"

namespace ens::cli {
namespace {

struct Voice {
  std::string tool;
  bool quiet = false;
};

Voice& voice() {
  static Voice instance;
  return instance;
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char c) {
    return is_letter(c) || is_digit(c) ||
           std::string_view("-_./,=^+:").find(c) != std::string::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return quoted + "'";
}

/// Finds the subcommand's name, which may follow options, and takes it out of `words`.
Command choose_subcommand(const Command& tool, std::vector<std::string>& words) {
  for (auto word = words.begin(); word != words.end(); ++word) {
    for (const Command& subcommand : tool.subcommands) {
      if (*word != subcommand.name) continue;
      words.erase(word);
      return in_context(tool, subcommand);
    }
  }
  return tool;
}

void check_choice(const Option& option, const std::string& given) {
  const auto choices = split(option.value, '|');
  if (choices.size() > 1 && std::find(choices.begin(), choices.end(), given) == choices.end()) {
    throw InputError(fmt::format("{}: {} is not one of {}", option.name, quote(given),
                                 fmt::join(choices, ", ")));
  }
}

Arguments parse(const Command& command, std::vector<std::string> words) {
  const std::vector<Option> options = all_options(command);
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  for (const Option& option : options) {
    const auto names =
        option.letter == 0 ? option.name : fmt::format("-{},{}", option.letter, option.name);
    option.value.empty() ? app.add_flag(names)->disable_flag_override()
                         : app.add_option(names)->take_all();
  }
  // What follows "--" is kept from CLI11, which has meanings of its own for some words.
  const auto dashes = std::find(words.begin(), words.end(), "--");
  const std::vector<std::string> literal(dashes == words.end() ? dashes : dashes + 1, words.end());
  try {
    app.parse(std::vector<std::string>(std::make_reverse_iterator(dashes), words.rend()));
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see {} --help", error.what(), command.name));
  }

  Arguments arguments;
  for (const std::string& word : app.remaining()) {
    if (word.size() > 1 && word[0] == '-' && (word[1] == '-' || is_letter(word[1]))) {
      throw InputError(fmt::format("unknown option {}; see {} --help", quote(word), command.name));
    }
    arguments.operands.push_back(word);
  }
  arguments.operands.insert(arguments.operands.end(), literal.begin(), literal.end());
  for (const Option& option : options) {
    const auto& given = app.get_option(option.name)->results();
    auto& value = arguments.options[option.name];
    if (given.empty()) continue;
    if (given.size() > 1 && !option.value.empty())
      throw InputError(option.name + " is given twice");
    check_choice(option, given.front());
    value = given.front();
  }
  return arguments;
}

void check_operands(const Command& command, const std::vector<std::string>& operands) {
  const std::string see = "; see " + command.name + " --help";
  if (!command.subcommands.empty()) {
    throw InputError(
        (operands.empty() ? "a command is missing" : "unknown command " + quote(operands[0])) +
        see);
  }
  const std::string& form = command.operands;
  const std::size_t most = form.empty() ? 0 : form.find("...") == std::string::npos ? 1 : SIZE_MAX;
  if (operands.size() > most)
    throw InputError("unexpected argument " + quote(operands[most]) + see);
  if (operands.empty() && !form.empty() && form[0] != '[')
    throw InputError(form + " is missing" + see);
}

int dispatch(const Command& tool, std::vector<std::string> words) {
  std::string command_line = tool.name;
  for (const std::string& word : words) command_line += " " + shell_word(word);
  const Command command = choose_subcommand(tool, words);
  Arguments arguments = parse(command, words);
  arguments.command_line = command_line;
  voice().quiet = arguments.has("--quiet");

  std::string text;
  if (arguments.has("--help")) {
    text = help_text(command);
  } else if (arguments.has("--version")) {
    text = version_text(tool);
  } else if (arguments.has("--generate")) {
    text = arguments.text("--generate") == "man" ? man_page(tool) : bash_completion(tool);
  } else {
    check_operands(command, arguments.operands);
    return command.action(arguments);
  }
  OutputFile out;
  out.write(text);
  out.flush();
  return kDone;
}

}  // namespace

std::uint64_t Arguments::number(const std::string& name, std::uint64_t otherwise,
                                std::uint64_t least, std::uint64_t most) const {
  if (!has(name)) return otherwise;
  return within(name, [&] { return parse_u64(text(name), least, most); });
}

void Arguments::at_most_one_of(const std::vector<std::string>& names) const {
  std::vector<std::string> given;
  std::copy_if(names.begin(), names.end(), std::back_inserter(given),
               [this](const std::string& name) { return has(name); });
  if (given.size() > 1) {
    throw InputError(fmt::format("{} and {} do not go together; give one", given[0], given[1]));
  }
}

void Arguments::refuse(const std::vector<std::string>& names, const std::string& what) const {
  for (const std::string& name : names) {
    if (has(name))
      throw InputError(fmt::format("{} does not apply to {}; leave it out", name, what));
  }
}

const Section& general_options() {
  static const Section section{
      "General",
      {{"--quiet", "", "Write nothing but errors to standard error", 'q'},
       {"--help", "", "Show this help", 'h'},
       {"--version", "", "Show the version and the back ends that are built in"},
       {"--generate", "man|bash", "Print the man page, or the bash completion script"}}};
  return section;
}

void complain(const std::string& message) {
  Progress::clear();
  (void)std::fputs(fmt::format("{}: {}\n", voice().tool, message).c_str(), stderr);
}

void note(const std::string& message) {
  if (!is_quiet()) complain(message);
}

bool is_quiet() { return voice().quiet; }

int run(const Command& tool, int argc, char** argv) {
  voice().tool = tool.name;
  // A closed pipe or a file size limit is then a failed write, which OutputFile reports.
  (void)std::signal(SIGPIPE, SIG_IGN);
  (void)std::signal(SIGXFSZ, SIG_IGN);
  try {
    return dispatch(tool, {argv + 1, argv + argc});
  } catch (const ClosedPipe&) {
    return kDone;
  } catch (const InputError& error) {
    complain(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    complain("out of memory");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return kFailed;
}

}  // namespace ens::cli
