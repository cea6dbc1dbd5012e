#include "run_tool/tracer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>

#include "base/text.hpp"

namespace ens::cli {
namespace {

void write_trace(const std::string& line) { (void)std::fputs((line + "\n").c_str(), stderr); }

/// Returns `buffer`, head first, as --input would take it. Leaves out the middle of a long one.
std::string describe_buffer(const std::deque<std::uint64_t>& buffer) {
  constexpr std::ptrdiff_t kShownAtEachEnd = 12;
  if (buffer.empty()) return "buffer empty";
  if (std::ssize(buffer) <= 2 * kShownAtEachEnd)
    return fmt::format("buffer {}", fmt::join(buffer, ","));
  return fmt::format("buffer {},...,{} ({})",
                     fmt::join(buffer.begin(), buffer.begin() + kShownAtEachEnd, ","),
                     fmt::join(buffer.end() - kShownAtEachEnd, buffer.end(), ","),
                     format_count(buffer.size(), "value"));
}

}  // namespace

Tracer::Tracer(Ensemencer& machine, std::string_view source)
    : machine_(machine), source_(source), shown_buffer_size_(machine.buffer().size()) {
  if (shown_buffer_size_ > 0) write_trace("start  " + describe_buffer(machine.buffer()));
}

Status Tracer::step() {
  const Ensemencer::Instruction instruction = machine_.next_instruction();
  const std::string_view text = text_of(instruction);
  const bool was_fed = awaits_input_ && !machine_.buffer().empty();
  const Status status = machine_.run(1);
  if (status != Status::needs_input) {
    const std::string effects = describe_effects(instruction, status, was_fed);
    // A one-digit number that was skipped has no text left, and does nothing.
    if (!text.empty()) {
      write_trace(fmt::format("{:>5}  {:<8} seed {} offset {}{}", instruction.source_index, text,
                              machine_.data().seed(), machine_.data().offset().get_str(), effects));
    }
  }
  awaits_input_ = status == Status::needs_input;
  return status;
}

std::string_view Tracer::text_of(const Ensemencer::Instruction& instruction) const {
  const std::string_view rest = source_.substr(instruction.source_index);
  if (rest.empty()) return "<EOF>";
  if (instruction.code != Ensemencer::kDiscard) return rest.substr(0, 1);
  return rest.substr(0, rest.find_first_not_of("0123456789"))
      .substr(instruction.source_index == skipped_index_ ? 1 : 0);
}

std::string Tracer::describe_effects(const Ensemencer::Instruction& instruction, Status status,
                                     bool was_fed) {
  std::string effects;
  const std::uint32_t value = machine_.last_value();
  if (std::string_view(".;?<>@").find(instruction.code) != std::string_view::npos) {
    effects += fmt::format("  read {} (byte {:02x}, {})", value, byte_of(value),
                           is_odd(value) ? "odd" : "even");
  }
  skipped_index_ = std::string_view::npos;
  if (instruction.code == Ensemencer::kSkipIfOdd && is_odd(value)) {
    skipped_index_ = instruction.source_index + 1;
    const std::string_view skipped = source_.substr(skipped_index_, 1);
    effects += skipped.empty() ? "  skips nothing" : "  skips " + quote(skipped);
  }
  if (status == Status::halted) {
    effects += instruction.code == Ensemencer::kHalt ? "  halts: the instruction is !"
                                                     : "  halts: no input is left";
  } else if (was_fed) {
    effects += "  from standard input";
  }
  if (machine_.buffer().size() != shown_buffer_size_) {
    shown_buffer_size_ = machine_.buffer().size();
    effects += "  " + describe_buffer(machine_.buffer());
  }
  return effects;
}

}  // namespace ens::cli
