#include "synth/ensemencer/layout.hpp"

#include <algorithm>
#include <numeric>

namespace ens::synth {
namespace {

// A command that fits one offset in N has a skip of about log10(N) digits. Each branch's parity
// doubles N, which costs 0.30 bytes, and a wanted byte multiplies N by 256, which costs 2.41.
constexpr Cost kParityCost = 30;
constexpr Cost kByteCost = 241;
constexpr Cost kCommandCost = 150;  // `?c`, less what sharing a command tends to save

bool has_read_input(const Branch& branch) { return branch.stage >= Stage::working; }

}  // namespace

Layout::Layout(const Machine& machine, std::vector<int> seeds, int sections)
    : machine_(&machine),
      seeds_(std::move(seeds)),
      sections_(sections),
      commands_before_{0},
      cost_after_(std::max(sections, 1)) {
  for (int section = 0; section < sections; ++section) {
    commands_before_.push_back(commands_before_.back() + 1 +
                               commands_for(branches_after_read(machine[section]), section));
  }
  if (sections == 0) commands_before_.push_back(0);
  for (int section = sections - 1; section > 0; --section) {
    cost_after_[section - 1] =
        kCommandCost + estimate(branches_after_read(machine[section]), section);
  }
}

Layout Layout::state_in_buffer(const Machine& machine, std::vector<int> seeds) {
  return {machine, std::move(seeds), static_cast<int>(machine.size())};
}

Layout Layout::state_in_seed(const Machine& machine) {
  std::vector<int> seeds(machine.size());
  std::iota(seeds.begin(), seeds.end(), 0);
  return {machine, std::move(seeds), 0};
}

Layout Layout::one_state(const Machine& machine, const ByteSet& restart_seeds) {
  Layout layout(machine, {lowest_of(restart_seeds)}, 0);
  layout.restart_seeds_ = restart_seeds;
  return layout;
}

Branches Layout::first_branches() const {
  Branches branches = branches_after_read((*machine_)[0]);
  for (int state = 1; state < sections_; ++state) {
    if (seeds_[state] != kNoSeed)
      branches.push_back({{0, static_cast<std::uint8_t>(seeds_[state])}, Stage::entering, state});
  }
  return branches;
}

bool Layout::may_restart(const Branch& branch) const {
  if (branch.bytes_left() > 0) return false;
  if (sections_ == 0) {
    return branch.stage == Stage::reseeded ||
           (branch.stage == Stage::working && branch.next != kHalt &&
            restart_seeds_[branch.position.seed]);
  }
  return branch.stage == Stage::pushed || (branch.stage == Stage::working && branch.next == 0);
}

bool Layout::must_push(const Branch& branch, int section) const {
  return branch.stage == Stage::working && branch.next != kHalt &&
         (sections_ == 0 ? !restart_seeds_[branch.position.seed]
                         : branch.next > 0 && branch.next <= section);
}

Layout::Requirement Layout::requirement(const Branch& branch, char code, int section) const {
  constexpr auto kMay = FitTest::Role::may;
  const bool has_written = has_read_input(branch) && branch.bytes_left() == 0;
  switch (code) {
    case '.':
      if (!branch.unprinted.empty()) return {kMay, static_cast<std::uint8_t>(branch.unprinted[0])};
      break;
    case '>':
      if (!branch.unappended.empty())
        return {kMay, static_cast<std::uint8_t>(branch.unappended[0])};
      break;
    case '<':  // The state's seed is pushed last, so that it is read first.
      if (!branch.unpushed.empty())
        return {kMay, static_cast<std::uint8_t>(branch.unpushed.back())};
      if (must_push(branch, section) || (has_written && branch.stage == Stage::working &&
                                         branch.next > 0 && seeds_[branch.next] != kNoSeed)) {
        return {kMay, seeds_[branch.next]};
      }
      break;
    case '#':
      if (sections_ == 0 && has_written && branch.stage == Stage::pushed) return {kMay};
      break;
    case '-':
      if (may_restart(branch)) return {kMay};
      break;
    default:
      if (has_written && branch.next == kHalt) return {kMay};
  }
  return {};
}

bool Layout::may_start_next_section(const Branches& branches, int section) const {
  return section + 1 < sections_ &&
         std::all_of(branches.begin(), branches.end(),
                     [](const Branch& branch) { return branch.bytes_left() == 0; });
}

bool Layout::is_done(const Branches& branches, int section) const {
  const auto all = [&](auto test) { return std::all_of(branches.begin(), branches.end(), test); };
  return section + 1 >= sections_ &&
         (all([](const Branch& branch) { return branch.stage == Stage::bystander; }) ||
          all([this](const Branch& branch) { return may_restart(branch); }));
}

std::int64_t Layout::commands_for(const Branches& branches, int section) const {
  std::int64_t commands = 0;
  for (const Branch& branch : branches)
    commands +=
        static_cast<std::int64_t>(branch.bytes_left()) + (must_push(branch, section) ? 1 : 0);
  return commands;
}

std::int64_t Layout::commands_left(const Branches& branches, int section) const {
  return commands_for(branches, section) + commands_before_.back() - commands_before_[section + 1];
}

Cost Layout::estimate(const Branches& branches, int section) const {
  if (is_done(branches, section)) return 0;
  const Cost guard = kParityCost * std::ssize(branches);
  const Cost exit = kCommandCost + guard / 2;
  const std::int64_t here = commands_for(branches, section);
  // A branch that stays alive adds a parity to the guard of every command up to section `later`.
  const auto stay_until = [&](std::size_t later) {
    return kParityCost * (here + commands_before_[later] - commands_before_[section + 1]);
  };
  Cost cost = 1 + here * (kCommandCost + kByteCost) + cost_after_[section];
  for (const Branch& branch : branches) {
    // Each branch either leaves by a command of its own or stays alive, whichever it can do at less
    // cost.
    const Cost leave =
        exit +
        kParityCost * (branch.bytes_left() == 0 && !must_push(branch, section) ? 0 : here / 2);
    if (branch.stage == Stage::bystander) {
      cost += stay_until(section + 1);
    } else if (branch.next == kHalt) {
      cost += leave;
    } else if (sections_ == 0) {
      cost += leave + (branch.stage == Stage::pushed || must_push(branch, section) ? exit : 0);
    } else if (branch.next <= section || branch.stage == Stage::pushed) {
      cost += std::min(leave, stay_until(sections_));
    } else if (branch.stage == Stage::entering || seeds_[branch.next] == kNoSeed) {
      cost += stay_until(branch.next);
    } else {
      cost += std::min(leave + kCommandCost + kByteCost + guard, stay_until(branch.next));
    }
  }
  return cost;
}

std::size_t Layout::peak_branches() const {
  std::vector<std::size_t> waiting(sections_);
  for (int state = 1; state < sections_; ++state) waiting[state] = seeds_[state] == kNoSeed ? 0 : 1;
  std::size_t peak = 0;
  for (int section = 0; section < sections_; ++section) {
    const auto& transitions = (*machine_)[section];
    peak = std::max(
        peak, std::accumulate(waiting.begin() + section + 1, waiting.end(), transitions.size()));
    for (const Transition& transition : transitions) {
      if (transition.next > section && seeds_[transition.next] == kNoSeed)
        ++waiting[transition.next];
    }
  }
  return peak;
}

}  // namespace ens::synth
