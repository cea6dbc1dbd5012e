// ens-synth: the command line of the program writers in host/synth. Each subcommand has a function
// that runs it, and one that describes it for the parser and the help.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "common/forecast.hpp"
#include "common/machine_options.hpp"
#include "common/options.hpp"
#include "common/progress.hpp"
#include "io/output.hpp"
#include "io/text_reader.hpp"
#include "synth/braintwist/writer.hpp"
#include "synth/ensemencer/compiler.hpp"
#include "synth/ensemencer/explain.hpp"
#include "synth/ensemencer/missing_rows.hpp"
#include "synth/ensemencer/offset_search.hpp"
#include "synth/ensemencer/printer.hpp"
#include "synth/ensemencer/table_format.hpp"
#include "synth/seed/writer.hpp"

namespace ens::cli {
namespace {

/// How fast the original Ensemencer interpreter discards values.
constexpr double kOriginalValuesPerSecond = 7e6;

/// What every writer needs, as read from the command line.
struct Job {
  synth::Options options;
  DeviceSet device_set;
};

std::vector<Section> shared_options() {
  return {
      {"Optimiser",
       {{"--effort", "1..9", "Trade time for size; each step about doubles the time (default 5)"}}},
      hardware_options()};
}

int read_effort(const Arguments& arguments) {
  return static_cast<int>(arguments.number("--effort", synth::kDefaultEffort, 1, 9));
}

/// Reads the shared options and opens the devices. `default_skip` is the default of --max-skip, or
/// 0 for a subcommand without that option.
Job read_job(const Arguments& arguments, std::uint64_t default_skip = 0) {
  constexpr std::uint64_t kMaxSkip = std::uint64_t{1} << 56;
  const Hardware hardware = read_hardware(arguments);
  const synth::Options options{
      .effort = read_effort(arguments),
      .max_skip = default_skip == 0 ? 0 : arguments.number("--max-skip", default_skip, 1, kMaxSkip),
      .threads = resolve_thread_count(hardware.threads)};
  return {options, DeviceSet::open(hardware, note)};
}

int print_line(const std::string& text) {
  write_output(text + "\n");
  return kDone;
}

/// Returns a number above `number` as an option takes it: "5e8" for 459,885,960.
std::string round_up_to_one_digit(std::uint64_t number) {
  const std::string digits = std::to_string(number);
  return digits[0] == '9' ? fmt::format("1e{}", digits.size())
                          : fmt::format("{}e{}", digits[0] - '0' + 1, digits.size() - 1);
}

/// Prints `program`, with a note on its size and cost. `unit` ends the phrase "discards up to N
/// values", and `missing_row` says what the proof leaves out. A program may exceed the default skip
/// budget; throws RunError if it exceeds one that the user gave.
int report_and_print(const Arguments& arguments, const synth::Program& program,
                     const synth::Options& options, const char* unit,
                     const std::optional<std::string>& missing_row = {}) {
  const std::string cost =
      fmt::format("discards up to {}{}, about {} on the original interpreter",
                  format_count(program.discarded, "value"), unit,
                  describe_seconds(to_double(program.discarded) / kOriginalValuesPerSecond));
  if (program.discarded > options.max_skip && arguments.has("--max-skip")) {
    throw RunError("nothing was found within --max-skip; raise it, since the best program " + cost);
  }
  note(fmt::format("{}, {}; it {}", format_count(program.text.size(), "byte"),
                   missing_row ? "following every row" : "proved", cost));
  if (missing_row) warn(*missing_row);
  if (program.max_skip_for_loops > options.max_skip) {
    note(fmt::format("loops would make it much shorter, but slower; try --max-skip {}",
                     round_up_to_one_digit(program.max_skip_for_loops)));
  }
  if (program.text.find('>') != std::string::npos)
    note("it uses >, which the original interpreter has and the specification only proposes");
  return print_line(program.text);
}

int print(const Arguments& arguments) {
  if (arguments.operands.empty() != arguments.has("--file"))
    throw InputError("give one text: TEXT, or --file FILE");
  const std::string bytes = arguments.has("--file")
                                ? read_bytes(arguments.text("--file"), synth::kMaxPrintBytes)
                                : arguments.operands[0];
  const Job job = read_job(arguments, synth::kDefaultPrinterMaxSkip);
  return report_and_print(arguments, synth::write_printer(bytes, job.options), job.options, "");
}

int compile(const Arguments& arguments, const synth::Table& table) {
  const bool only_prints = table.start.next == synth::kHalt;
  Job job = read_job(arguments,
                     only_prints ? synth::kDefaultPrinterMaxSkip : synth::kDefaultMachineMaxSkip);
  return report_and_print(arguments, synth::compile(table, job.options, job.device_set),
                          job.options, only_prints ? "" : " for an input byte",
                          synth::describe_missing_row(table));
}

/// Returns the bytes that explain is to try.
std::string read_inputs(const Arguments& arguments) {
  if (arguments.has("--all-inputs")) {
    std::string all(256, 0);
    for (std::size_t byte = 0; byte < all.size(); ++byte) all[byte] = static_cast<char>(byte);
    return all;
  }
  std::string inputs = arguments.parse("--inputs", "01", unescape);
  if (inputs.empty()) throw InputError("--inputs needs at least one byte");
  return inputs;
}

/// Returns the note that says which `inputs` explain tried.
std::string describe_inputs(std::string_view inputs) {
  const synth::ByteSet tried = synth::set_of(inputs);
  if (tried.all()) return "all 256 input bytes were tried";
  std::vector<std::string> shown;
  for (std::size_t byte = 0; byte < tried.size(); ++byte) {
    if (tried[byte]) shown.push_back(quote(std::string(1, static_cast<char>(byte))));
  }
  const std::string which =
      shown.size() == 1
          ? fmt::format("input {} was", shown[0])
          : fmt::format("inputs {} and {} were", fmt::join(shown.begin(), shown.end() - 1, ", "),
                        shown.back());
  return "only the " + which + " tried; name others with --inputs, or give --all-inputs";
}

int explain(const Arguments& arguments) {
  // Every subcommand accepts the shared options. This one validates them, and then warns that they
  // have no effect.
  (void)read_hardware(arguments);
  (void)read_effort(arguments);
  for (const Section& section : shared_options()) {
    for (const Option& option : section.options) {
      if (arguments.has(option.name))
        warn("explain searches for nothing and runs on one CPU thread, so " + option.name +
             " has no effect");
    }
  }
  const std::string inputs = read_inputs(arguments);
  const synth::Table table = synth::explain(read_ensemencer(arguments.operands[0]), inputs,
                                            read_response_steps(arguments));
  const synth::RowStyle style =
      arguments.has("--all-inputs") ? synth::RowStyle::shortened : synth::RowStyle::one_per_byte;
  note(describe_inputs(inputs));
  write_output(arguments.text("--format") == "dot" ? format_dot(table, style)
                                                   : format_csv(table, style));
  return kDone;
}

int offset(const Arguments& arguments) {
  std::vector<OffsetConstraint> constraints;
  for (const std::string& operand : arguments.operands)
    constraints.push_back(parse_constraint(operand));
  constraints = normalise_constraints(std::move(constraints));
  Job job = read_job(arguments);
  note("searching on " + job.device_set.describe());
  warn_if_days(expected_seconds(constraints, job.device_set));
  Forecast forecast(job.device_set, "on average this");
  Progress progress(arguments, "offsets");
  const auto found = find_offset(constraints, job.device_set, kMaxU64 - 1, [&](std::uint64_t done) {
    forecast.update(to_double(done), expected_offsets(constraints));
    progress.update(to_double(done), 0);
  });
  progress.finish();
  return found ? print_line(std::to_string(*found)) : kNothingFound;
}

int braintwist(const Arguments& arguments) {
  const std::string& path = arguments.operands[0];
  const std::string source = TextReader(path, kMaxProgramBytes).read_rest();
  const Job job = read_job(arguments);
  Progress progress(arguments, "instructions");
  const std::string program = with_error_context("'" + path + "'", [&] {
    return synth::write_braintwist(
        source, job.options, [&](double done, double total) { progress.update(done, total); });
  });
  progress.finish();
  note(format_count(program.size(), "byte") + ", checked");
  return print_line(program);
}

int seed(const Arguments& arguments) {
  TextReader file(arguments.operands[0], kMaxProgramBytes);
  const std::string text = file.read_lines();
  Job job = read_job(arguments);
  const std::string program = with_error_context(
      file.name(), [&] { return synth::write_seed(text, job.options, job.device_set); });
  note(format_count(program.size(), "byte") + ", checked");
  return print_line(program);
}

int map(const Arguments& arguments) {
  return compile(arguments, synth::map_table(arguments.operands, read_ignored(arguments)));
}

int fsm(const Arguments& arguments) {
  return compile(arguments,
                 synth::read_table(arguments.operands[0], read_ignored(arguments), note));
}

Section machine_options() {
  return {"Machine",
          {ignore_option(),
           {"--max-skip", "N", "The most values to discard for one input byte (default 5e6)"}}};
}

std::string input_help() {
  return R"(An input is one byte, a range such as a-z, or the word other, for every byte that has )"
         R"(no other row. \n, \r, \t, \\ and \xHH stand for bytes, and \i for the byte that was )"
         R"(read. Beside a range, the output may be a range too, as in tr. What an input with no )"
         "row does is unspecified.";
}

Command print_command() {
  return {
      .name = "print",
      .summary = "a program that prints exactly these bytes, and halts",
      .operands = "[TEXT]",
      .details = "TEXT has no escapes. Repeats become loops, if that is shorter within --max-skip.",
      .sections = {{"Printing",
                    {{"--file", "FILE", "Print this file's bytes as they are"},
                     {"--max-skip", "N", "The most values to discard in all (default 5e7)"}}}},
      .examples = {{"ens-synth print 'Hello, World!'", "A greeting."}},
      .action = print,
      .subcommands = {}};
}

Command map_command() {
  return {.name = "map",
          .summary = "a program that turns each input byte into its text",
          .operands = "INPUT=OUTPUT...",
          .details = input_help(),
          .sections = {machine_options()},
          .examples = {{"ens-synth map 0=1 1=0", "The inverter."},
                       {R"(ens-synth map a-z=A-Z other='\i')", "Upper case."}},
          .action = map,
          .subcommands = {}};
}

Command fsm_command() {
  return {
      .name = "fsm",
      .summary = "a program that acts as a Mealy machine",
      .operands = "FILE",
      .details =
          "FILE is a table with the columns state, input, output and next. The first row's state "
          "starts, and next may be halt. The columns push and append put bytes at the head and the "
          "tail of the input. A first row with no input says what happens before any. " +
          input_help(),
      .sections = {machine_options()},
      .examples = {{R"(ens-synth fsm parity.csv --ignore '\n')",
                    "A machine that passes over line feeds."}},
      .action = fsm,
      .subcommands = {}};
}

Command explain_command() {
  return {
      .name = "explain",
      .summary = "any Ensemencer program as its smallest table, or a drawing",
      .operands = "FILE",
      .details =
          "The table is one that fsm reads. It shows halting, output that never ends, and loops "
          "that print nothing.",
      .sections =
          {{"Explaining",
            {{"--inputs", "BYTES", R"(The input bytes to try, such as 'ab\n' (default 01))"},
             excluding({"--inputs"},
                       {"--all-inputs", "",
                        R"(Try all 256 bytes, and shorten the table with ranges, other and \i)"}),
             {"--format", "csv|dot", "A table (the default), or a drawing for Graphviz"},
             response_steps_option()}}},
      .examples = {{"ens-synth explain parity.ens --format dot | dot -Tsvg > parity.svg",
                    "Draw a program."}},
      .action = explain,
      .subcommands = {},
      .uses_parent_options = false};
}

Command offset_command() {
  return {.name = "offset",
          .summary = "the lowest offset where each seed has a given byte or parity",
          .operands = "NEED...",
          .details =
              "A need is SEED=BYTE, SEED=odd or SEED=even. SEED+N= starts that seed N values in.",
          .sections = {{"Searching", {progress_option()}}},
          .examples = {{"ens-synth offset 48=0x30 49=0x31", "The binary cat's 86622."}},
          .action = offset,
          .subcommands = {}};
}

Command braintwist_command() {
  return {.name = "braintwist",
          .summary = "a braintwist program that behaves as a Brainfuck one",
          .operands = "FILE",
          .details = "It exits 0 where the Brainfuck program ends.",
          .sections = {{"Writing", {progress_option()}}},
          .examples = {{"ens-synth braintwist hello.bf > hello.bt",
                        "Compile; ens-run hello.bt runs it."}},
          .action = braintwist,
          .subcommands = {}};
}

Command seed_command() {
  return {
      .name = "seed",
      .summary = "a Seed program for a Befunge text",
      .operands = "FILE",
      .details =
          "The text is the file's, less one final line end. Up to four characters get their lowest "
          "seed, and up to 2,000 a seed that is built for them.",
      .sections = {},
      .examples = {{"ens-synth seed hello.b98 > hello.seed",
                    "ens-run hello.seed gives the text back."}},
      .action = seed,
      .subcommands = {}};
}

Command command() {
  return {.name = "ens-synth",
          .summary = "write Ensemencer, braintwist and Seed programs",
          .operands = "",
          .details =
              "Prints a program and a newline. Each program is proved on the reference interpreter "
              "first. "
              "The same command always gives the same program, on any hardware.",
          .sections = shared_options(),
          .examples = {},
          .action = {},
          .subcommands = {print_command(), map_command(), fsm_command(), explain_command(),
                          offset_command(), braintwist_command(), seed_command()}};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
