#include "common/command.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "base/text.hpp"
#include "common/file_conflicts.hpp"
#include "common/manual.hpp"
#include "common/parser.hpp"
#include "common/progress.hpp"
#include "common/signals.hpp"
#include "io/output.hpp"
#include "sweep/background_gpu_opener.hpp"

namespace ens::cli {
namespace {

struct MessageSettings {
  std::string tool;
  bool quiet = false;
};

MessageSettings& message_settings() {
  static MessageSettings instance;
  return instance;
}

/// Parses `words`, and either answers a general option such as --help or runs the action.
int dispatch(const Command& tool, const std::vector<std::string>& words) {
  const auto [command, arguments] = parse_command_line(tool, words);
  message_settings().quiet = arguments.has("--quiet");

  std::string text;
  if (arguments.has("--help")) {
    text = help_text(command);
  } else if (arguments.has("--version")) {
    text = version_text(tool);
  } else if (arguments.has("--generate")) {
    text = arguments.text("--generate") == "man" ? man_page(tool) : bash_completion(tool);
  } else {
    refuse_file_conflicts(command, arguments);
    return command.action(arguments);
  }
  write_output(text);
  return kDone;
}

}  // namespace

std::uint64_t Arguments::number(const std::string& name, std::uint64_t fallback,
                                std::uint64_t min_value, std::uint64_t max_value) const {
  if (!has(name)) return fallback;
  return with_error_context(name, [&] { return parse_u64(text(name), min_value, max_value); });
}

void Arguments::refuse(const std::vector<std::string>& names, std::string_view what) const {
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

void print_error(const std::string& message) {
  Progress::clear();
  (void)std::fputs(fmt::format("{}: {}\n", message_settings().tool, message).c_str(), stderr);
}

void note(const std::string& message) {
  if (!is_quiet()) print_error(message);
}

void warn(const std::string& message) { note("warning: " + message); }

bool is_quiet() { return message_settings().quiet; }

namespace {

/// Returns `memory`, a result of malloc() or realloc() for GMP, or ends the process if it is null.
/// GMP cannot recover from that, and would abort.
void* checked_for_gmp(void* memory) {
  if (memory != nullptr) return memory;
  flockfile(stderr);  // Never unlocked, so that only one thread reports.
  (void)std::fprintf(stderr, "%s: out of memory\n", message_settings().tool.c_str());
  std::_Exit(kFailed);
}

int run_and_report(const Command& tool, int argc, char** argv) {
  make_stop_signals_fatal();
  reserve_standard_descriptors();
  message_settings().tool = tool.name;
  mp_set_memory_functions([](std::size_t bytes) { return checked_for_gmp(std::malloc(bytes)); },
                          [](void* memory, std::size_t /*old_bytes*/, std::size_t bytes) {
                            return checked_for_gmp(std::realloc(memory, bytes));
                          },
                          /*free=*/nullptr);
  // With these signals ignored, a closed pipe or a file size limit makes write() fail, and
  // OutputFile reports that.
  (void)std::signal(SIGPIPE, SIG_IGN);
  (void)std::signal(SIGXFSZ, SIG_IGN);
  try {
    return dispatch(tool, {argv + 1, argv + argc});
  } catch (const ClosedPipe&) {
    return kDone;
  } catch (const InputError& error) {
    print_error(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    print_error("out of memory");
  } catch (const std::system_error& error) {
    print_error(
        error.code() == std::errc::resource_unavailable_try_again
            ? "cannot start a thread: too little memory, or too many processes; raise ulimit "
              "-v or -u, or give fewer --threads"
            : error.what());
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  return kFailed;
}

}  // namespace

int run(const Command& tool, int argc, char** argv) {
  // A tool does not wait for a background thread that is still opening GPUs. If there is one, the
  // process must skip its exit handlers, which would shut CUDA down under that thread. All output
  // has been written by then.
  BackgroundGpuOpener::abandon_openings();
  // A CUDA context with fewer hardware queues than the default 8 opens sooner, by 0.1 to 0.2 s on
  // an H200, and a card's two workers need only two.
  setenv("CUDA_DEVICE_MAX_CONNECTIONS", "2", /*replace=*/0);
  const int code = run_and_report(tool, argc, argv);
  if (BackgroundGpuOpener::any_abandoned()) std::_Exit(code);
  return code;
}

}  // namespace ens::cli
