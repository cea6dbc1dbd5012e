// ens-run: runs an Ensemencer or braintwist program on the reference interpreter, or decodes a Seed
// program to its Befunge text.
#include <fmt/format.h>

#include <optional>

#include "common/options.hpp"
#include "io/text_reader.hpp"
#include "lang/braintwist/interpreter.hpp"
#include "lang/ensemencer/interpreter.hpp"
#include "lang/seed/interpreter.hpp"
#include "run_tool/console.hpp"
#include "run_tool/tracer.hpp"

namespace ens::cli {
namespace {

Rewind read_rewind(const Arguments& arguments) {
  const std::string name = arguments.text("--rewind");
  if (name == "jump") return Rewind::jump;
  if (name == "off") return Rewind::off;
  return Rewind::restore;
}

int run_ensemencer(const Arguments& arguments, const std::string& source, std::uint64_t max_steps) {
  arguments.refuse({"--eof", "--mem-size", "--decode"}, "Ensemencer");
  Ensemencer machine(
      source, {.rewind = read_rewind(arguments), .extensions = arguments.has("--extensions")});
  arguments.parse("--input", "", [&](const std::string& list) {
    if (trim(list).empty()) return;
    for (const std::string_view item : split_numbers(list)) machine.feed(parse_u64(item));
  });
  Console console(arguments.has("--unicode"));
  std::optional<Tracer> tracer;
  if (arguments.has("--debug")) tracer.emplace(machine, source);
  run_to_completion(machine, console, max_steps, [&](std::uint64_t steps) {
    return tracer ? tracer->step() : machine.run(steps);
  });
  return kDone;
}

/// Prints the first `count` Brainfuck instructions that the braintwist `source` decodes to.
int print_decoded(const std::string& source, std::uint64_t count) {
  BraintwistDecoder decoder(source);
  OutputFile out;
  for (std::string code; count > 0; count -= code.size()) {
    code.clear();
    decoder.decode(std::min<std::uint64_t>(count, 4096), code);
    out.write(code);
  }
  out.write("\n");
  out.finish();
  return kDone;
}

int run_braintwist(const Arguments& arguments, const std::string& source, std::uint64_t max_steps) {
  constexpr std::uint64_t kMaxCells = 1'000'000'000;
  arguments.refuse({"--input", "--debug", "--unicode", "--extensions", "--rewind"}, "braintwist");
  if (!arguments.has("--raw") && source.find('\n') == std::string::npos &&
      source.find('\r') < source.find_last_of("0123456789") + 1) {
    throw InputError(
        "the program's lines end in CR alone, and braintwist counts line feeds; save it with LF or "
        "CRLF, or give --raw if it is meant as one line");
  }
  if (arguments.has("--decode")) return print_decoded(source, arguments.number("--decode", 0));
  BraintwistOptions options;
  options.cells = arguments.number("--mem-size", options.cells, 1, kMaxCells);
  options.end_of_input = arguments.text("--eof") == "-1"
                             ? 255
                             : static_cast<std::uint8_t>(arguments.number("--eof", 0, 0, 255));
  Braintwist machine(source, options);
  Console console(/*unicode=*/false);
  run_to_completion(machine, console, max_steps,
                    [&](std::uint64_t steps) { return machine.run(steps); });
  if (!machine.off_tape_cell()) return kDone;
  print_error(fmt::format("the program used cell {}, off the tape of {}", *machine.off_tape_cell(),
                          format_count(options.cells, "cell")));
  return kNothingFound;
}

/// Prints the text that the Seed program `source` stands for, up to `max_steps` characters.
int decode_seed(const Arguments& arguments, const std::string& source, std::uint64_t max_steps) {
  arguments.refuse({"--input", "--debug", "--unicode", "--extensions", "--rewind", "--eof",
                    "--mem-size", "--decode"},
                   "Seed");
  const SeedProgram program = SeedProgram::parse(source);
  SeedDecoder decoder(program.seed);
  OutputFile out;
  for (std::uint64_t left = std::min(program.length, max_steps); left > 0;) {
    const std::string text = decoder.decode(std::min<std::uint64_t>(left, 4096));
    out.write(text);
    left -= text.size();
  }
  out.finish();
  if (program.length > max_steps)
    throw RunError("the text goes on after " + format_count(max_steps, "character") +
                   "; raise --max-steps");
  return kDone;
}

std::string read_source(const Arguments& arguments) {
  if (arguments.operands.empty()) return arguments.text("--execute");
  const std::string& path = arguments.operands[0];
  return arguments.has("--raw") ? read_bytes(path, kMaxProgramBytes) : read_program(path);
}

int run_program(const Arguments& arguments) {
  if (arguments.operands.empty() != arguments.has("--execute")) {
    throw InputError("give one program: a FILE, or -e PROGRAM");
  }
  const std::string path = arguments.operands.empty() ? "" : arguments.operands[0];
  const std::string source = read_source(arguments);
  const Language language = read_language(arguments).value_or(language_of_file(path));
  // An empty file is often what a failed command left behind. As Ensemencer or braintwist it would
  // loop for ever without output.
  if (language != Language::seed && source.find_first_not_of(" \t\r\n") == std::string::npos &&
      !arguments.has("--max-steps") && !arguments.has("--decode")) {
    throw InputError(
        "the program is empty, so it would never end; --max-steps runs it all the same");
  }
  const std::uint64_t max_steps = arguments.number("--max-steps", kMaxU64);
  switch (language) {
    case Language::ensemencer: return run_ensemencer(arguments, source, max_steps);
    case Language::braintwist: return run_braintwist(arguments, source, max_steps);
    case Language::seed: return decode_seed(arguments, source, max_steps);
  }
  return kFailed;
}

Command command() {
  return {
      .name = "ens-run",
      .summary = "run an Ensemencer or braintwist program, or decode a Seed one",
      .operands = "[FILE]",
      .details =
          "The reference interpreter. The program reads standard input and writes standard output. "
          "For "
          "a Seed program it prints the Befunge-98 text that it stands for.",
      .sections =
          {{"Program",
            {{"--execute", "PROGRAM", "Run this text in place of a file", 'e'},
             language_option("The default is braintwist for a .bt file, Seed for a .seed file, and "
                             "Ensemencer otherwise"),
             {"--raw", "", "Take the file's bytes as they are, even if they look like UTF-16"},
             {"--max-steps", "N", "Stop a runaway after N instructions, with exit code 3"}}},
           {"Ensemencer",
            {{"--input", "LIST", "The input buffer's first contents, such as 1,2,3", 'i'},
             {"--debug", "",
              "Trace on standard error each instruction, what ? skips, the buffer, and why it "
              "halts",
              'd'},
             {"--unicode", "",
              "Read and write code points in UTF-8, as the original interpreter does"},
             {"--extensions", "",
              "Turn on x (drop an input value) and @ (skip as many values as a byte says)"},
             {"--rewind", "restore|jump|off",
              "How <EOF> returns to offset 0: from the seed (the default), by a jump through the "
              "rest "
              "of the period, or not at all"}}},
           {"braintwist",
            {{"--eof", "N", "What , stores at the end of input (default 0)"},
             {"--mem-size", "N", "Cells on the tape (default 30000)"},
             {"--decode", "N", "Print the first N Brainfuck instructions, and run nothing"}}}},
      .examples = {{"ens-run -i 100713 -e '#..!'", "Print the first two bytes of seed 100713: Hi."},
                   {"printf 0110 | ens-run -e '#86622.'", "The binary cat."},
                   {"ens-run --lang braintwist -e 848406 --decode 7",
                    "What a braintwist seed stands for."}},
      .action = run_program};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
