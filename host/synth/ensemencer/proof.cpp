// The simulation relation is built by a breadth-first search over (site, state) pairs, from the
// pair that the start leads to. One row may take many segments, because a compiled program also
// pushes and reads bytes of its own, to keep its state and to park branches. Which `#` ends a row
// is therefore a guess: the first at which the row's effects are complete. A wrong guess leads to a
// pair that fails. That pair is then excluded, and the search starts again.
#include "synth/ensemencer/proof.hpp"

#include <set>
#include <utility>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"
#include "synth/ensemencer/program_machine.hpp"

namespace ens::synth {
namespace {

[[noreturn]] void fail_proof(const std::string& how) {
  throw RunError("the program failed its proof: " + how + "; please report this");
}

/// A site of the program, and a state of the table.
struct StatePair {
  int site, state;

  friend auto operator<=>(const StatePair&, const StatePair&) = default;
};

/// Where the program has completed a row: at a site, or at kHalt.
struct RowMatch {
  int site;
  std::uint64_t discarded;
};

/// Runs the program from `segment`, for as long as it reads only bytes that it has pushed itself.
/// Returns the first site at which it has had exactly the effects of `row`, and whose pair with
/// `row.next` is not in `failed`.
std::optional<RowMatch> match_row(ProgramMachine& program_machine, const Segment* segment,
                                  const Transition& row, const std::set<StatePair>& failed) {
  constexpr int kMaxSegments = 100'000;  // a silent run counts as one
  Segment silent_segment{};
  std::string output;
  std::string push;
  std::string append;
  std::uint64_t discarded = 0;
  for (int taken = 0; taken < kMaxSegments && segment->next != kEndless; ++taken) {
    output += segment->output;
    push.insert(0, segment->push);
    append += segment->append;
    discarded += segment->discarded;
    if (segment->next == kHalt) {
      if (row.next != kHalt || output != row.output) break;
      return RowMatch{kHalt, discarded};
    }
    if (row.next != kHalt && output == row.output && push == row.push && append == row.append &&
        !failed.contains({segment->next, row.next}))
      return RowMatch{segment->next, discarded};
    if (push.empty() || !row.output.starts_with(output)) break;
    // A large program may take 100,000 segments to its next read of input, and many rows share
    // those segments, so they are crossed as cached silent runs.
    const std::optional<SilentRun> silent_run =
        push.size() > row.push.size() ? program_machine.silent_run_from(segment->next, push.front())
                                      : std::nullopt;
    if (silent_run) silent_segment = {{.next = silent_run->site}, silent_run->discarded};
    segment = silent_run ? &silent_segment : &program_machine.from(segment->next, push.front());
    push.erase(0, 1);
  }
  return std::nullopt;
}

class SimulationFinder {
 public:
  SimulationFinder(std::string_view program, const Table& table, unsigned threads)
      : program_(program), table_(table), program_machines_(threads) {}

  /// Repeats the search until no new pair fails. Returns what find_simulation() does.
  std::optional<std::uint64_t> run() {
    while (const auto start =
               match_row(program_machine(0), &program_machine(0).first(), table_.start, failed_)) {
      if (const auto discarded = attempt(*start)) return discarded;
    }
    return std::nullopt;
  }

 private:
  /// A row of the state `from.state`, which the program must match from the site `from.site`.
  struct Obligation {
    StatePair from;
    const Transition* row;
  };

  ProgramMachine& program_machine(unsigned worker) {
    std::optional<ProgramMachine>& own = program_machines_[worker];
    return own ? *own : own.emplace(program_);
  }

  /// Searches all pairs that are reachable from `start`. Returns the most values discarded for one
  /// row, or nullopt if any pair was added to `failed_`.
  std::optional<std::uint64_t> attempt(const RowMatch& start) {
    const std::size_t failed_before = failed_.size();
    std::set<StatePair> reached;
    std::vector<Obligation> pending;
    const auto add_pair = [&](StatePair pair) {
      if (pair.state == kHalt || !reached.insert(pair).second) return;
      for (const Transition& row : table_.machine[pair.state]) pending.push_back({pair, &row});
    };
    add_pair({start.site, table_.start.next});
    std::uint64_t discarded = start.discarded;
    while (!pending.empty()) {
      const auto batch = std::exchange(pending, {});
      std::vector<std::optional<RowMatch>> matches(batch.size());
      parallel_for(batch.size(), static_cast<unsigned>(program_machines_.size()),
                   [&](std::size_t i, unsigned worker) {
                     const Transition& row = *batch[i].row;
                     const Segment& segment =
                         program_machine(worker).from(batch[i].from.site, row.input);
                     matches[i] = match_row(program_machine(worker), &segment, row, failed_);
                   });
      for (std::size_t i = 0; i < batch.size(); ++i) {
        if (!matches[i]) failed_.insert(batch[i].from);
      }
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const std::optional<RowMatch>& match = matches[i];
        if (!match || failed_.contains(batch[i].from)) continue;
        add_pair({match->site, batch[i].row->next});
        discarded = std::max(discarded, match->discarded);
      }
    }
    return failed_.size() == failed_before ? std::optional(discarded) : std::nullopt;
  }

  std::string_view program_;
  const Table& table_;
  std::vector<std::optional<ProgramMachine>> program_machines_;  // one for each thread
  std::set<StatePair> failed_;
};

/// Throws RunError for comments, for extensions, and for digits at the very end, which the original
/// interpreter carries into its next pass.
void check_instructions(std::string_view program) {
  if (program.find_first_not_of("0123456789#.?<>-!") != std::string_view::npos ||
      (!program.empty() && is_digit(program.back()))) {
    fail_proof("the original interpreter would run it differently");
  }
}

}  // namespace

std::uint64_t prove_printer(std::string_view program, std::string_view bytes) {
  check_instructions(program);
  ProgramMachine program_machine(program);
  std::uint64_t discarded = program_machine.first().discarded;
  const auto next_segment = [&](int site, std::uint8_t input) {
    const Segment& segment = program_machine.from(site, input);
    discarded += segment.discarded;
    return &segment;
  };
  const Transition run =
      respond(program_machine.first(), next_segment, RunUntil::pushes_are_read, UINT64_MAX);
  if (run.next != kHalt) fail_proof("it does not halt by itself");
  if (run.output != bytes) fail_proof("it prints " + quote(run.output));
  return discarded;
}

std::optional<std::uint64_t> find_simulation(std::string_view program, const Table& table,
                                             unsigned threads) {
  return SimulationFinder(program, table, threads).run();
}

std::uint64_t prove_machine(std::string_view program, const Table& table, unsigned threads) {
  check_instructions(program);
  const std::optional<std::uint64_t> discarded = find_simulation(program, table, threads);
  if (!discarded) fail_proof("it does not follow the table");
  return *discarded;
}

}  // namespace ens::synth
