#include "synth/ensemencer/beam.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "base/parallel.hpp"
#include "ens/error.hpp"

namespace ens::synth {
namespace {

using Role = FitTest::Role;

constexpr char kRead = 'r';  // the `#` that starts the next section
constexpr std::size_t kNoParent = SIZE_MAX;
constexpr std::uint64_t kLongestScan = 10'000'000;
constexpr std::uint64_t kHopelessScan = 100'000'000;

struct Node {
  const Layout* layout;
  Branches branches;
  int section = 0;
  int length = 0;
  Cost estimate = 0;
  std::uint64_t skipped = 0;
  Command command{};
  std::size_t parent = kNoParent;  // in the trail

  [[nodiscard]] Cost total() const { return Cost{100} * length + estimate; }
};

/// Finds the commands that can follow one node.
class Expander {
 public:
  Expander(const Node& node, std::size_t trail_index, std::uint32_t scan, int variety,
           std::size_t most_branches, const FieldCache& fields)
      : node_(node),
        layout_(*node.layout),
        trail_index_(trail_index),
        scan_(scan),
        variety_(variety),
        most_branches_(most_branches),
        fields_(fields) {}

  std::vector<Node> children() && {
    for (const char code : {'.', '>', '<', '#', '-', '!'}) {
      std::vector<Layout::Wish> wishes;
      for (const Branch& branch : node_.branches)
        wishes.push_back(layout_.wish(branch, code, node_.section));
      try_both_forms(code, wishes);
    }
    if (layout_.may_start_next(node_.branches, node_.section) &&
        (children_.empty() || has_room_to_read())) {
      std::vector<Layout::Wish> wishes;
      for (const Branch& branch : node_.branches) {
        wishes.push_back({Layout::reads_next(branch, node_.section) ? Role::must : Role::never});
      }
      try_both_forms(kRead, wishes);
    }
    return std::move(children_);
  }

 private:
  [[nodiscard]] bool has_room_to_read() const {
    const auto staying = std::count_if(
        node_.branches.begin(), node_.branches.end(),
        [&](const Branch& branch) { return !Layout::reads_next(branch, node_.section); });
    return staying + layout_.next_branches(node_.section).size() <= most_branches_;
  }

  void try_both_forms(char code, const std::vector<Layout::Wish>& wishes) {
    const auto willing = static_cast<unsigned>(std::count_if(
        wishes.begin(), wishes.end(), [](const auto& wish) { return wish.role != Role::never; }));
    if (willing == 0) return;
    const bool needs_byte = code == '.' || code == '<' || code == '>';
    if (willing == wishes.size() && !needs_byte) return (void)add_child({0, code, false});
    // Each branch that joins in makes a fit 256 times rarer, if it needs a byte.
    const unsigned most =
        needs_byte ? std::min(willing, 1 + static_cast<unsigned>(std::bit_width(scan_)) / 8)
                   : willing;
    if (most == wishes.size()) try_offsets(code, false, wishes, most, most);
    if (wishes.size() > 1) try_offsets(code, true, wishes, 1, most);
  }

  /// Takes the first few offsets that serve `least` branches, then those that serve more.
  void try_offsets(char code, bool is_guarded, const std::vector<Layout::Wish>& wishes,
                   unsigned least, unsigned most) {
    std::vector<FitTest> tests;
    for (std::size_t i = 0; i < wishes.size(); ++i) {
      tests.push_back(
          fit_test(fields_, node_.branches[i].place, is_guarded, wishes[i].role, wishes[i].byte));
    }
    std::sort(tests.begin(), tests.end(),
              [](const FitTest& a, const FitTest& b) { return a.role < b.role; });
    for (std::size_t skip = 0; least <= most;) {
      skip = first_fit(tests, skip, scan_, least);
      if (skip == scan_) return;
      const unsigned served = add_child({static_cast<std::uint32_t>(skip), code, is_guarded});
      std::size_t as_short = 1;
      while (as_short <= skip) as_short *= 10;
      as_short = std::min<std::size_t>(as_short, scan_);
      for (std::size_t other = skip++, k = 1; served > 0 && k < static_cast<std::size_t>(variety_);
           ++k) {
        other = first_fit(tests, other + 1, as_short, served);
        if (other == as_short) break;
        add_child({static_cast<std::uint32_t>(other), code, is_guarded});
      }
      least = std::max(least, served + 1);
    }
  }

  /// Returns how many branches the command served; none if it would confuse two of them.
  unsigned add_child(Command command) {
    const char code = command.code;
    if (code == kRead) command.code = '#';
    Node child{&layout_,
               {},
               node_.section,
               node_.length + command.length(),
               0,
               node_.skipped + command.skip,
               command,
               trail_index_};
    unsigned served = 0;
    for (Branch branch : node_.branches) {
      branch.place.offset += command.skip;
      const bool acts = !command.is_guarded || !is_odd(*fields_.lows(branch.place));
      branch.place.offset += command.is_guarded ? 1 : 0;
      served += acts ? 1 : 0;
      if (!acts || apply(code, branch)) child.branches.push_back(branch);
    }
    if (code == kRead) {
      for (const Branch& branch : layout_.next_branches(child.section++))
        child.branches.push_back(branch);
    }
    if (!settle(child.branches)) return 0;
    child.estimate = layout_.estimate(child.branches, child.section);
    children_.push_back(std::move(child));
    return served;
  }

  /// False if the branch leaves this pass of the program.
  static bool apply(char code, Branch& branch) {
    switch (code) {
      case '.': branch.unprinted.remove_prefix(1); break;
      case '>': branch.unappended.remove_prefix(1); break;
      case '<':
        if (branch.unpushed.empty()) {
          branch.stage = Stage::pushed;
        } else {
          branch.unpushed.remove_suffix(1);
        }
        break;
      case '#':
        branch = {{0, static_cast<std::uint8_t>(branch.next)}, Stage::reseeded, branch.next};
        return true;
      default: return false;
    }
    ++branch.place.offset;
    return true;
  }

  /// Joins equal branches. False if two others would meet. Bystanders keep their order.
  static bool settle(Branches& branches) {
    for (std::size_t i = 1; i < branches.size(); ++i) {
      const auto end = branches.begin() + static_cast<std::ptrdiff_t>(i);
      const auto twin = std::find_if(branches.begin(), end, [&](const Branch& other) {
        return other.runs_into(*end) || end->runs_into(other);
      });
      if (twin == end) continue;
      if (*twin != *end || twin->stage == Stage::bystander) return false;
      branches.erase(end);
      --i;
    }
    return true;
  }

  const Node& node_;
  const Layout& layout_;
  std::size_t trail_index_;
  std::uint32_t scan_;
  int variety_;
  std::size_t most_branches_;
  const FieldCache& fields_;
  std::vector<Node> children_;
};

class Beam {
 public:
  Beam(const std::vector<BeamStart>& starts, const BeamLimits& limits, FieldCache& fields)
      : limits_(limits), fields_(fields) {
    for (const auto& [layout, branches] : starts)
      layers_[0].push_back({layout, branches, 0, 0, layout->estimate(branches, 0)});
    constexpr std::uint64_t kWorkForANode = 30'000;
    constexpr std::uint64_t kWidest = 20'000;
    const Node& first = layers_[0][0];
    const std::uint64_t layers = 1 + first.estimate / 100;
    width_ = std::clamp<std::uint64_t>(limits.work / layers / (kWorkForANode + scan_for(first)), 1,
                                       kWidest);
  }

  BeamResult run() {
    while (true) {
      const std::vector<Node> nodes = take_layer();
      if (nodes.empty()) continue;
      if (nodes[0].estimate == 0) return {text_of(nodes[0]), nodes[0].branches, nodes[0].skipped};
      // Look further than the budget likes only when the search would otherwise die out.
      for (std::uint64_t boost = 1; boost == 1 || layers_.empty(); boost *= 4) {
        if (boost > 1 && scan_for(nodes[0]) * boost > kHopelessScan) {
          throw RunError(
              "the optimiser met a dead end; try another --effort, and please report this");
        }
        expand(nodes, boost);
      }
    }
  }

 private:
  /// A few times this command's share of what is left to skip.
  [[nodiscard]] std::uint64_t scan_for(const Node& node) const {
    const std::uint64_t left = limits_.skip - std::min(limits_.skip, node.skipped);
    const auto commands =
        static_cast<std::uint64_t>(node.layout->commands_left(node.branches, node.section));
    return std::clamp<std::uint64_t>(left / (1 + commands / 3), 1000,
                                     kLongestScan / 10 + limits_.work / 10'000);
  }

  /// The best of the shortest nodes, unless longer ones have left them well behind.
  std::vector<Node> take_layer() {
    Cost best = INT64_MAX;
    for (const auto& [length, nodes] : layers_) {
      for (const Node& node : nodes) best = std::min(best, node.total());
    }
    const Cost worst = best + Cost{60} * static_cast<Cost>(std::bit_width(width_) - 1);
    std::vector<Node> nodes = std::move(layers_.begin()->second);
    layers_.erase(layers_.begin());
    std::erase_if(nodes,
                  [&](const Node& node) { return node.estimate > 0 && node.total() > worst; });
    keep_best(nodes);
    return nodes;
  }

  void keep_best(std::vector<Node>& nodes) const {
    std::stable_sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) {
      return std::tie(a.estimate, a.branches, a.skipped) <
             std::tie(b.estimate, b.branches, b.skipped);
    });
    const auto is_same = [](const Node& a, const Node& b) {
      return a.layout == b.layout && a.section == b.section && a.branches == b.branches;
    };
    nodes.erase(std::unique(nodes.begin(), nodes.end(), is_same), nodes.end());
    if (nodes.size() > width_) nodes.resize(width_);
  }

  void expand(const std::vector<Node>& nodes, std::uint64_t boost) {
    const std::size_t first_index = trail_.size();
    std::uint64_t work = 0;
    for (const Node& node : nodes) {
      trail_.emplace_back(node.command, node.parent);
      for (const Branch& branch : node.branches)
        fields_.require(branch.place, scan_for(node) * boost);
      work += scan_for(node) * boost + 30'000;
    }
    std::vector<std::vector<Node>> children(nodes.size());
    const bool is_worth_threads = work > 1'000'000;
    parallel_for(nodes.size(), is_worth_threads ? limits_.workers : 1,
                 [&](std::size_t i, unsigned) {
                   const auto scan = static_cast<std::uint32_t>(scan_for(nodes[i]) * boost);
                   children[i] = Expander(nodes[i], first_index + i, scan, width_ == 1 ? 1 : 4,
                                          limits_.most_branches, fields_)
                                     .children();
                 });
    for (std::vector<Node>& family : children) {
      for (Node& child : family) layers_[child.length].push_back(std::move(child));
    }
  }

  [[nodiscard]] std::string text_of(const Node& node) const {
    std::vector<Command> commands;
    for (auto step = std::pair(node.command, node.parent); step.second != kNoParent;
         step = trail_[step.second]) {
      commands.push_back(step.first);
    }
    std::string text;
    for (auto command = commands.rbegin(); command != commands.rend(); ++command)
      text += command->text();
    return text;
  }

  BeamLimits limits_;
  FieldCache& fields_;
  std::uint64_t width_ = 1;
  std::map<int, std::vector<Node>> layers_;             // by length
  std::vector<std::pair<Command, std::size_t>> trail_;  // each expanded node's command and parent
};

}  // namespace

BeamResult search_beam(const std::vector<BeamStart>& starts, const BeamLimits& limits,
                       FieldCache& fields) {
  fields.trim();
  return Beam(starts, limits, fields).run();
}

}  // namespace ens::synth
