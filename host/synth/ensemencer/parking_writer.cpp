// The construction for large machines: write_with_parking() and write_in_order() of
// constructions.hpp. It is a divide and conquer, which gives the program the shape of a decision
// tree.
//
// The state is kept in the seed, so the program starts with one branch for each state. While the
// branches are too many for guards, they are parked in a few groups (parking.hpp), and each group
// in turn is woken by a guarded `#` and served recursively. Once the states are few, each in turn
// reads its input, and the branches for its inputs are divided in the same way. A beam search
// writes the rows at each leaf. The program's length grows about linearly with the number of rows.
#include <algorithm>

#include "base/numeric.hpp"
#include "synth/ensemencer/beam.hpp"
#include "synth/ensemencer/constructions.hpp"
#include "synth/ensemencer/parking.hpp"

namespace ens::synth {
namespace {

Branches bystanders_at(const std::vector<BranchPosition>& positions) {
  Branches branches;
  for (const BranchPosition& position : positions) branches.push_back({position});
  return branches;
}

void append(Branches& branches, const Branches& more) {
  branches.insert(branches.end(), more.begin(), more.end());
}

/// Returns a skip that moves `bystanders` out of reach of the `starting` branches, which begin at
/// offset 0.
std::uint32_t clearance(const Branches& starting, const Branches& bystanders) {
  std::uint32_t skip = 0;
  for (const Branch& branch : starting) {
    const auto is_in_the_way = [&](const Branch& other) { return branch.runs_into(other); };
    if (std::any_of(bystanders.begin(), bystanders.end(), is_in_the_way)) {
      skip = std::max(skip, branch.reads_left());
    }
  }
  return skip;
}

/// What a ParkingWriter does with a machine's rows.
enum class RowHandling {
  plain,
  start_first,  ///< state 0 takes its one row without reading any input
  in_order,     ///< a state's rows are served in the order in which they are listed
};

class ParkingWriter {
 public:
  /// `limits` are those of the whole program, and are shared out among the leaves.
  ParkingWriter(const Machine& machine, Layout layout, RowHandling handling,
                const BeamLimits& limits, FieldCache& fields)
      : machine_(machine),
        has_start_(handling == RowHandling::start_first),
        keeps_order_(handling == RowHandling::in_order),
        layout_(std::move(layout)),
        limits_(limits),
        fields_(fields),
        commands_(count_commands(machine)) {
    // A bystander must miss the seeds of all of a state's inputs at once, so fewer states may wait
    // if any state has many inputs.
    const bool has_wide_state = std::any_of(machine.begin(), machine.end(),
                                            [](const auto& state) { return state.size() > 40; });
    max_states_ = std::min<std::size_t>(limits_.max_branches, has_wide_state ? 5 : 12);
    parking_skip_limit_ = static_cast<std::uint32_t>(
        std::clamp<std::uint64_t>(limits.max_skip / commands_ / 2, 1000, 10'000));
  }

  std::string write() && {
    Branches states;
    for (int state = 0; state < std::ssize(machine_); ++state) {
      states.push_back({{0, static_cast<std::uint8_t>(state)}, Stage::entering, state});
    }
    Branches none;
    serve(states, none);
    return std::move(text_);
  }

  /// Writes only the rows of state 0, which has just read its input, and updates the positions of
  /// `bystanders`.
  std::string write_after_read(Branches& bystanders) && {
    serve(branches_after_read(machine_[0]), bystanders);
    return std::move(text_);
  }

 private:
  /// Returns whether `active` branches can be served beside `bystanders`, with no more parking.
  [[nodiscard]] bool is_leaf(std::size_t active, std::size_t bystanders,
                             std::size_t max_alive) const {
    if (active + bystanders > max_alive) return false;
    // Rows are put in order to save skips. A bystander doubles each skip, and takes no command.
    return !keeps_order_ || bystanders <= 1 ||
           (max_alive - 1) << (active + bystanders) <= active << max_alive;
  }

  /// Writes all that the `active` branches have to do, and updates the positions of `bystanders`.
  void serve(const Branches& active, Branches& bystanders) {
    const bool are_states = active[0].stage == Stage::entering;
    const std::size_t max_alive = are_states ? max_states_ : limits_.max_branches;
    if (is_leaf(active.size(), bystanders.size(), max_alive)) {
      if (are_states) {
        serve_states(active, bystanders);
      } else {
        write_rows(active, bystanders);
      }
      return;
    }
    std::size_t groups = 1;
    while (groups < max_alive / 2 && divide_up(active.size(), groups) + groups > max_alive)
      ++groups;
    const Parked parked = park(active, bystanders,
                               {.groups = groups,
                                .skip_limit = parking_skip_limit_,
                                .keeps_order = keeps_order_,
                                .preferred_tags = layout_.restart_seeds()},
                               fields_);
    text_ += parked.text;
    Branches parked_bystanders = bystanders_at(parked.bystanders.positions);
    serve_in_turn(parked.groups, parked_bystanders);
    if (!bystanders.empty()) text_ += '#';
    bystanders = parked.bystanders.members;
  }

  /// Lets each of `states` read its input in turn. To read is like coming back from parking: a
  /// `#` turns one branch into several, here one for each input.
  void serve_states(const Branches& states, Branches& bystanders) {
    std::vector<ParkedGroup> reads;
    std::optional<std::size_t> start;
    for (const Branch& state : states) {
      if (has_start_ && state.next == 0) start = reads.size();
      reads.push_back({{state.position}, branches_after_read(machine_[state.next])});
    }
    serve_in_turn(std::move(reads), bystanders, start);
  }

  /// Wakes each of `groups` with a `#` of its own and serves its members, while the later groups
  /// wait as bystanders. The group with the index `start` must read no input, so it first pushes an
  /// arbitrary byte for its `#` to read.
  void serve_in_turn(std::vector<ParkedGroup> groups, Branches& bystanders,
                     std::optional<std::size_t> start = {}) {
    for (auto group = groups.rbegin(); group != groups.rend(); ++group)
      append(bystanders, bystanders_at(group->positions));
    for (std::size_t i = 0; i < groups.size(); ++i) {
      ParkedGroup& group = groups[i];
      const auto first = bystanders.end() - std::ssize(group.positions);
      Branches chosen(first, bystanders.end());
      bystanders.erase(first, bystanders.end());
      if (i == start) {
        BranchPosition& position = chosen[0].position;
        position.offset += write_command_for('<', chosen, 0, bystanders);
        fields_.require(position, 1);
        group.members[0].position.seed = fields_.top_bytes(position)[0];
        ++position.offset;
      }
      // The start's push reads one more value than the bystanders do, so with a start no bystander
      // may be just one value ahead.
      write_command_for('#', chosen,
                        std::max(clearance(group.members, bystanders), has_start_ ? 1U : 0U),
                        bystanders);
      serve(group.members, bystanders);
    }
  }

  /// Writes the instruction `code`, guarded so that `chosen` take it and `bystanders` do not, with
  /// a skip of at least `min_skip`. With no bystanders it needs neither guard nor skip. Returns how
  /// many values the skip and the guard consume.
  std::uint32_t write_command_for(char code, const Branches& chosen, std::uint32_t min_skip,
                                  Branches& bystanders) {
    Command command{.code = code, .is_guarded = !bystanders.empty()};
    for (std::uint32_t skip_limit = min_skip + 4096; command.is_guarded; skip_limit *= 4) {
      Branches all = chosen;
      append(all, bystanders);
      for (const Branch& branch : all) fields_.require(branch.position, skip_limit);
      std::vector<FitTest> tests;
      for (const Branch& branch : all) {
        tests.push_back(
            fit_test(fields_, branch.position, command,
                     tests.size() < chosen.size() ? FitTest::Role::must : FitTest::Role::never));
      }
      std::reverse(tests.begin(), tests.end());
      command.skip = static_cast<std::uint32_t>(first_fit(tests, min_skip, skip_limit, 1));
      if (command.skip < skip_limit) break;
    }
    for (Branch& branch : bystanders) branch.position.offset += command.skip + 1;
    text_ += command.text();
    return command.is_guarded ? command.skip + 1 : 0;
  }

  /// Writes the rows of the `active` branches by a beam search, with their share of the budgets.
  void write_rows(const Branches& active, Branches& bystanders) {
    BeamStart start{&layout_, bystanders};
    append(start.branches, active);
    const auto share = [&](std::uint64_t whole) {
      return whole / commands_ * static_cast<std::uint64_t>(layout_.commands_left(active, 0) + 1);
    };
    const BeamLimits limits{.work = share(limits_.work),
                            .max_skip = share(limits_.max_skip / 4 * 3),
                            .max_branches = limits_.max_branches,
                            .threads = limits_.threads};
    BeamResult result = search_beam({start}, limits, fields_);
    text_ += result.text;
    if (!bystanders.empty()) bystanders = std::move(result.branches);
  }

  const Machine& machine_;
  bool has_start_, keeps_order_;
  Layout layout_;
  BeamLimits limits_;
  FieldCache& fields_;
  std::uint64_t commands_;
  std::size_t max_states_;
  std::uint32_t parking_skip_limit_;
  std::string text_;
};

}  // namespace

std::string write_with_parking(const Machine& machine, std::size_t max_branches,
                               const Options& options, FieldCache& fields, bool has_start) {
  Layout layout =
      machine.size() == 1 ? Layout::one_state(machine, ~ByteSet()) : Layout::state_in_seed(machine);
  const BeamLimits limits{.work = options.scaled(kBeamWork),
                          .max_skip = options.max_skip,
                          .max_branches = max_branches,
                          .threads = options.threads};
  return ParkingWriter(machine, std::move(layout),
                       has_start ? RowHandling::start_first : RowHandling::plain, limits, fields)
      .write();
}

OrderedRows write_in_order(const std::vector<Transition>& rows, const ByteSet& restart_seeds,
                           std::optional<std::uint8_t> bystander, const OrderedLimits& limits,
                           FieldCache& fields) {
  constexpr std::size_t kMinOrderedBranches = 4;
  const Machine machine{rows};
  const BeamLimits whole{
      .work = limits.work,
      .max_skip = limits.skip_per_command * count_commands(machine),
      .max_branches = std::max(affordable_branches(limits.skip_per_command), kMinOrderedBranches),
      .threads = limits.threads};
  Branches bystanders;
  if (bystander) bystanders.push_back({{0, *bystander}});
  std::string text = ParkingWriter(machine, Layout::one_state(machine, restart_seeds),
                                   RowHandling::in_order, whole, fields)
                         .write_after_read(bystanders);
  return {std::move(text), bystander ? bystanders[0].position : BranchPosition{}};
}

}  // namespace ens::synth
