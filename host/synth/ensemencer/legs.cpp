#include "synth/ensemencer/legs.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace ens::synth {
namespace {

std::uint64_t key_of(int place, std::uint8_t input) {
  return static_cast<std::uint64_t>(place) << 8 | input;
}

}  // namespace

Legs::Legs(std::string_view program) : interpreter_(program), first_(run(0)) {}

const Leg& Legs::from(int place, std::uint8_t input) {
  if (const auto found = known_.find(key_of(place, input)); found != known_.end())
    return found->second;
  return known_.emplace(key_of(place, input), run_from(place, input)).first->second;
}

std::optional<Passage> Legs::passage_from(int place, std::uint8_t input) {
  struct Begun {
    Passage* passage;
    std::size_t height;  // of the stack when it is over
    std::uint64_t skipped_before;
  };
  std::vector<Begun> begun;
  std::vector<std::uint8_t> stack{input};  // the head last
  Passage so_far{place, 0};
  while (!stack.empty()) {
    const std::uint8_t byte = stack.back();
    stack.pop_back();
    const std::uint64_t key = key_of(so_far.place, byte);
    Passage step{};
    if (const auto found = passages_.find(key); found != passages_.end()) {
      step = found->second;
    } else {
      const Leg leg = run_from(so_far.place, byte);
      step = {leg.output.empty() && leg.append.empty() ? leg.next : kEndless, leg.skipped};
      // One leg in eight is enough to join a known passage soon. Every loop has a restart.
      if (begun.empty() || step.place <= so_far.place || key * 0x9E3779B97F4A7C15 >> 61 == 0)
        begun.push_back({&(passages_[key] = {kEndless, 0}), stack.size(), so_far.skipped});
      stack.insert(stack.end(), leg.push.rbegin(), leg.push.rend());
    }
    if (step.place < 0) return std::nullopt;
    so_far = {step.place, so_far.skipped + step.skipped};
    for (; !begun.empty() && begun.back().height == stack.size(); begun.pop_back())
      *begun.back().passage = {so_far.place, so_far.skipped - begun.back().skipped_before};
  }
  return so_far;
}

Leg Legs::run_from(int place, std::uint8_t input) {
  interpreter_.go_to(place);
  interpreter_.feed(input);
  interpreter_.run(1);
  return run(input);
}

Leg Legs::run(std::uint8_t input) {
  constexpr std::uint64_t kOldBuffer = 256;  // stands for what was there, and so is no byte
  interpreter_.feed(kOldBuffer);
  Leg leg{{input, "", kHalt}};
  std::optional<std::size_t> printed_at_restart;
  for (Integer before; leg.next == kHalt;) {
    const char code = interpreter_.next_instruction().code;
    if (code == '!') break;
    if (code == '#') {
      leg.next = static_cast<int>(interpreter_.next_index());
    } else if (code == '-' && printed_at_restart) {  // with the same seed, so it goes the same way
      leg.next = kEndless;
    } else {
      if (code == '-') printed_at_restart = interpreter_.output().size();
      if (code == '0') before = interpreter_.data().offset();
      interpreter_.run(1);
      if (code == '0') leg.skipped += Integer(interpreter_.data().offset() - before).get_ui();
    }
  }
  leg.output = std::exchange(interpreter_.output(), {});
  if (leg.next == kEndless) leg.repeated = leg.output.substr(printed_at_restart.value_or(0));
  if (leg.next < 0) return leg;
  const auto& buffer = interpreter_.buffer();
  const auto old = std::find(buffer.begin(), buffer.end(), kOldBuffer);
  const auto as_byte = [](std::uint64_t value) { return static_cast<char>(value); };
  std::transform(buffer.begin(), old, std::back_inserter(leg.push), as_byte);
  std::transform(old + 1, buffer.end(), std::back_inserter(leg.append), as_byte);
  return leg;
}

}  // namespace ens::synth
