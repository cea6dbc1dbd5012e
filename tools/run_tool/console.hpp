// Connects an interpreter to standard input and output.
#pragma once

#include <algorithm>
#include <optional>

#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"
#include "io/output.hpp"
#include "lang/status.hpp"

namespace ens::cli {

/// A program's input and output. Output is buffered, and is flushed before any wait for input and
/// otherwise every 20 ms.
class Console {
 public:
  /// With `unicode`, input and output are code points encoded in UTF-8, and otherwise bytes.
  explicit Console(bool unicode) : unicode_(unicode) {}

  /// Returns the next byte or code point of standard input, or nullopt at its end.
  std::optional<std::uint32_t> read();

  /// Writes `printed` to standard output, and clears it.
  void write(std::string& printed);
  void finish() { out_.finish(); }

 private:
  std::optional<char> read_byte();

  bool unicode_;
  InputFile in_{"-"};
  OutputFile out_;
  std::string_view unread_;
  Stopwatch since_flushed_;
};

/// Runs the interpreter `machine` until it halts, exchanging its input and output with `console`.
/// `run(steps)` must execute at most `steps` instructions, and return the Status. Throws RunError
/// if the program has not halted after `max_steps` instructions.
template <class Machine, class Run>
void run_to_completion(Machine& machine, Console& console, std::uint64_t max_steps,
                       const Run& run) {
  constexpr std::uint64_t kStepsPerSlice = 256;
  try {
    for (Status status = Status::running; status != Status::halted;) {
      if (machine.steps_run() == max_steps) {
        throw RunError("the program has not halted after " + format_count(max_steps, "step") +
                       "; raise --max-steps to let it go on");
      }
      status = run(std::min(kStepsPerSlice, max_steps - machine.steps_run()));
      console.write(machine.output());
      if (status != Status::needs_input) continue;
      if (const auto value = console.read()) {
        machine.feed(*value);
      } else {
        machine.end_input();
      }
    }
  } catch (const Error&) {
    console.write(machine.output());
    console.finish();
    throw;
  }
  console.finish();
}

}  // namespace ens::cli
