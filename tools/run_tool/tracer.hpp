// The trace of `ens-run --debug`: a line on standard error for each Ensemencer instruction.
#pragma once

#include <string>
#include <string_view>

#include "lang/ensemencer/interpreter.hpp"

namespace ens::cli {

class Tracer {
 public:
  /// Traces `machine`, whose program is `source`. Shows the buffer at once, unless it is empty.
  Tracer(Ensemencer& machine, std::string_view source);

  /// Runs one instruction, and describes what it did.
  Status step();

 private:
  /// Returns the source text of `instruction`, less any digit that a `?` has skipped.
  [[nodiscard]] std::string_view text_of(const Ensemencer::Instruction& instruction) const;

  /// Returns what `instruction`, which has just run and given `status`, read, skipped and changed.
  /// `was_fed` says that the value which it took came from standard input.
  std::string describe_effects(const Ensemencer::Instruction& instruction, Status status,
                               bool was_fed);

  Ensemencer& machine_;
  std::string_view source_;
  std::size_t shown_buffer_size_;  // every change to the buffer changes its size
  std::size_t skipped_index_ =
      std::string_view::npos;  // the byte that the last instruction skipped
  bool awaits_input_ = false;  // the next instruction has asked for standard input
};

}  // namespace ens::cli
