// The compiler minimises the machine, tries the constructions of constructions.hpp, and proves each
// result. It keeps the shortest program within the skip budget or, failing that, the one that
// discards the fewest values.
#include "synth/ensemencer/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"
#include "synth/ensemencer/constructions.hpp"
#include "synth/ensemencer/offset_search.hpp"
#include "synth/ensemencer/printer.hpp"
#include "synth/ensemencer/proof.hpp"

namespace ens::synth {
namespace {

/// Bounds on the number of branches that a construction may keep alive at once.
constexpr std::size_t kMinBranches = 5;
constexpr std::size_t kMaxBranches = 15;

/// Throws InputError with an estimate of what `machine` would cost. `excess` names the limit
/// passed.
[[noreturn]] void refuse_as_too_large(const Machine& machine, const std::string& excess) {
  // Measured on a random machine of 256 states and 256 inputs, on two cores.
  constexpr double kBytesPerCommand = 14;
  constexpr double kSecondsPerCommand = 0.001;
  constexpr double kDiscardsPerCommand = 1500;
  const double commands = to_double(count_commands(machine));
  throw InputError(
      fmt::format("the machine has {}; its estimated cost is {} to write, {} bytes, and {} values "
                  "discarded for each input byte; make it smaller",
                  excess, describe_seconds(commands * kSecondsPerCommand),
                  format_estimate(commands * kBytesPerCommand),
                  format_estimate(commands * kDiscardsPerCommand)));
}

void check_size(const Machine& machine) {
  if (count_commands(machine) > kMaxCommands) {
    refuse_as_too_large(
        machine, fmt::format("{} rows and bytes to print, push or append, past the limit of {}",
                             with_commas(count_commands(machine)), with_commas(kMaxCommands)));
  }
  for (const auto& transitions : machine) {
    for (const Transition& transition : transitions) {
      if (transition.bytes_written() <= kMaxRowBytes) continue;
      refuse_as_too_large(
          machine,
          fmt::format("a row with {} to print, push or append, past the limit of {}",
                      format_count(transition.bytes_written(), "byte"), with_commas(kMaxRowBytes)));
    }
  }
}

/// Returns `machine` with `table.start` as a new state 0, which has that one row and which no row
/// leads back to. Returns `machine` unchanged if the table starts by reading.
Machine with_start(const Table& table, Machine machine) {
  if (table.starts_by_reading()) return machine;
  machine.insert(machine.begin(), {table.start});
  for (auto& rows : machine) {
    for (Transition& row : rows) row.next += row.next >= 0 ? 1 : 0;
  }
  return machine;
}

Machine checked_and_minimised(const Table& table) {
  const Machine whole = with_start(table, table.machine);
  check_size(whole);
  const std::optional<Machine> minimal =
      minimise(table.machine, kMaxStates - (whole.size() - table.machine.size()));
  if (!minimal)
    refuse_as_too_large(whole,
                        fmt::format("more distinct states than the limit of {}", kMaxStates));
  return with_start(table, *minimal);
}

/// Returns the best program of all the constructions for `minimal`, which is `table` minimised.
Program compile_minimal(const Table& table, const Machine& minimal, const Options& options,
                        DeviceSet& device_set) {
  const bool has_start = !table.starts_by_reading();
  std::optional<Program> best;
  const auto consider = [&](const std::optional<std::string>& text) {
    if (!text) return;
    const Program program{*text, prove_machine(*text, table, options.threads)};
    if (!best || is_better(program, *best, options.max_skip)) best = program;
  };
  const auto is_within_budget = [&] { return best && best->discarded <= options.max_skip; };

  FieldCache fields;
  std::size_t branches =
      std::max(affordable_branches(options.max_skip / count_commands(minimal)), kMinBranches);
  // The next three constructions begin with an unguarded `#`, so they can do nothing before they
  // read.
  if (!has_start) {
    consider(write_in_lockstep(minimal, options, device_set));
    consider(write_directly(minimal, branches, options, fields));
    consider(write_by_enumeration(minimal, options, fields));
  }
  // One row may cross a section twice, before and after a restart, and the beam search counts its
  // skips only once. If that broke the budget, try again with half.
  Options tighter = options;
  tighter.max_skip /= 2;
  if (best && !is_within_budget()) consider(write_directly(minimal, branches, tighter, fields));
  // Parking always gives a program. Fewer live branches make its skips shorter and its text longer.
  for (Options budget = options; !is_within_budget() && branches >= kMinBranches;
       --branches, budget.max_skip /= 2) {
    consider(write_with_parking(minimal, branches, budget, fields, has_start));
  }
  return *best;
}

}  // namespace

std::uint64_t count_commands(const Machine& machine) {
  std::uint64_t commands = 0;
  for (const auto& transitions : machine) {
    for (const Transition& transition : transitions) commands += 1 + transition.bytes_written();
  }
  return commands;
}

std::size_t affordable_branches(std::uint64_t skip_per_command) {
  std::size_t branches = kMaxBranches;
  while (branches > 1 && (std::uint64_t{256} << branches) / branches > 2 * skip_per_command)
    --branches;
  return branches;
}

std::optional<std::string> write_in_lockstep(const Machine& machine, const Options& options,
                                             DeviceSet& device_set) {
  const std::vector<Transition>& rules = machine[0];
  const std::size_t length = rules[0].output.size();
  const auto suits_lockstep = [&](const Transition& rule) {
    return rule.next == 0 && rule.output.size() == length && rule.bytes_written() == length;
  };
  if (rules.size() >= 7 || !std::all_of(rules.begin(), rules.end(), suits_lockstep) ||
      length > options.max_skip >> 8 * rules.size() || (rules.size() == 1 && length > 1)) {
    return std::nullopt;
  }
  std::string text = "#";
  for (std::uint64_t i = 0, offset = 0; i < length; ++i) {
    std::vector<OffsetConstraint> constraints;
    constraints.reserve(rules.size());
    for (const Transition& rule : rules)
      constraints.push_back(
          OffsetConstraint::byte(rule.input, offset, static_cast<std::uint8_t>(rule.output[i])));
    const auto skip = find_offset(constraints, device_set, options.max_skip - offset + i);
    if (!skip) return std::nullopt;
    text += skip_text(*skip) + ".";
    offset += *skip + 1;
  }
  return text;
}

Program compile(const Table& table, const Options& options, DeviceSet& device_set) {
  if (table.start.next == kHalt) return write_printer(table.start.output, options);
  const Machine minimal = checked_and_minimised(table);
  return no_longer_than_default(options, kDefaultMachineMaxSkip, [&](const Options& budget) {
    return compile_minimal(table, minimal, budget, device_set);
  });
}

}  // namespace ens::synth
