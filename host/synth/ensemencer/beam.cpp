// A node is a prefix of the program, with the branches that are alive after it. Its children each
// add one command, whose skip first_fit() finds. Nodes are grouped in layers by the length of their
// text, and the layers are expanded from the shortest up. Within a layer, only the nodes with the
// lowest Layout::estimate() of the remaining length are kept. The first layer with a finished node
// gives the result.
//
// The beam's width is the work budget divided by the expected number of layers and the work per
// node. Children are merged in the order of their parents, so the result does not depend on the
// number of threads.
#include "synth/ensemencer/beam.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "base/parallel.hpp"
#include "ens/error.hpp"

namespace ens::synth {
namespace {

using Role = FitTest::Role;

constexpr char kReadInput = 'r';  // the command code of the `#` that starts the next section
constexpr std::size_t kNoParent = SIZE_MAX;
constexpr std::uint64_t kWorkPerNode = 30'000;  // a node's overhead, in offsets tested
constexpr std::uint64_t kBaseSkipLimit = 10'000'000;
constexpr std::uint64_t kMaxSkipLimit = 100'000'000;

struct Node {
  const Layout* layout;
  Branches branches;
  int section = 0;
  int length = 0;
  Cost estimate = 0;
  std::uint64_t discarded = 0;
  Command command{};
  std::size_t parent = kNoParent;  // an index into Beam::history_

  /// Returns the estimated length of the whole program.
  [[nodiscard]] Cost total() const { return Cost{100} * length + estimate; }
};

/// Generates the children of one node. It tries skips below `skip_limit`, and up to `max_variants`
/// equally long skips for each kind of command.
class Expander {
 public:
  Expander(const Node& node, std::size_t history_index, std::uint32_t skip_limit, int max_variants,
           std::size_t max_branches, const FieldCache& fields)
      : node_(node),
        layout_(*node.layout),
        history_index_(history_index),
        skip_limit_(skip_limit),
        max_variants_(max_variants),
        max_branches_(max_branches),
        fields_(fields) {}

  std::vector<Node> children() && {
    for (const char code : {'.', '>', '<', '#', '-', '!'}) {
      std::vector<Layout::Requirement> requirements;
      for (const Branch& branch : node_.branches)
        requirements.push_back(layout_.requirement(branch, code, node_.section));
      try_both_forms(code, requirements);
    }
    if (layout_.may_start_next_section(node_.branches, node_.section) &&
        (children_.empty() || has_room_to_read())) {
      std::vector<Layout::Requirement> requirements;
      for (const Branch& branch : node_.branches) {
        requirements.push_back(
            {Layout::starts_next_section(branch, node_.section) ? Role::must : Role::never});
      }
      try_both_forms(kReadInput, requirements);
    }
    return std::move(children_);
  }

 private:
  /// Returns whether starting the next section would keep the live branches within the limit.
  [[nodiscard]] bool has_room_to_read() const {
    const auto staying = std::count_if(
        node_.branches.begin(), node_.branches.end(),
        [&](const Branch& branch) { return !Layout::starts_next_section(branch, node_.section); });
    return staying + layout_.next_branches(node_.section).size() <= max_branches_;
  }

  /// Adds children for the instruction `code`, unguarded and guarded. `requirements` has one entry
  /// for each of the node's branches.
  void try_both_forms(char code, const std::vector<Layout::Requirement>& requirements) {
    const auto eligible = static_cast<unsigned>(
        std::count_if(requirements.begin(), requirements.end(),
                      [](const auto& requirement) { return requirement.role != Role::never; }));
    if (eligible == 0) return;
    const bool needs_byte = code == '.' || code == '<' || code == '>';
    const Command unguarded{.code = code, .is_guarded = false};
    const Command guarded{.code = code, .is_guarded = true};
    if (eligible == requirements.size() && !needs_byte) {
      add_child(unguarded, 0);
      return;
    }
    // If the instruction needs a byte, each further branch that takes it makes a fit 256 times
    // rarer.
    const unsigned max_takers =
        needs_byte ? std::min(eligible, 1 + static_cast<unsigned>(std::bit_width(skip_limit_)) / 8)
                   : eligible;
    if (max_takers == requirements.size())
      try_offsets(unguarded, requirements, max_takers, max_takers);
    if (requirements.size() > 1) try_offsets(guarded, requirements, 1, max_takers);
  }

  /// Adds children for the command `form` with the first few skips that `min_takers` branches take,
  /// then with the first few that more take, and so on up to `max_takers`.
  void try_offsets(const Command& form, const std::vector<Layout::Requirement>& requirements,
                   unsigned min_takers, unsigned max_takers) {
    std::vector<FitTest> tests;
    for (std::size_t i = 0; i < requirements.size(); ++i) {
      tests.push_back(fit_test(fields_, node_.branches[i].position, form, requirements[i].role,
                               requirements[i].byte));
    }
    std::sort(tests.begin(), tests.end(),
              [](const FitTest& a, const FitTest& b) { return a.role < b.role; });
    for (std::size_t skip = 0; min_takers <= max_takers;) {
      skip = first_fit(tests, skip, skip_limit_, min_takers);
      if (skip == skip_limit_) return;
      const unsigned takers = add_child(form, skip);
      std::size_t same_digits_limit = 1;
      while (same_digits_limit <= skip) same_digits_limit *= 10;
      same_digits_limit = std::min<std::size_t>(same_digits_limit, skip_limit_);
      std::size_t other = skip++;
      for (int variant = 1; takers > 0 && variant < max_variants_; ++variant) {
        other = first_fit(tests, other + 1, same_digits_limit, takers);
        if (other == same_digits_limit) break;
        add_child(form, other);
      }
      min_takers = std::max(min_takers, takers + 1);
    }
  }

  /// Adds the child that follows `command` with that `skip`, and returns how many branches take the
  /// command. Adds nothing, and returns 0, if two different branches could then collide.
  unsigned add_child(Command command, std::size_t skip) {
    command.skip = static_cast<std::uint32_t>(skip);
    const char code = command.code;
    if (code == kReadInput) command.code = '#';
    Node child{.layout = &layout_,
               .branches = {},
               .section = node_.section,
               .length = node_.length + command.length(),
               .discarded = node_.discarded + command.skip,
               .command = command,
               .parent = history_index_};
    unsigned takers = 0;
    for (Branch branch : node_.branches) {
      branch.position.offset += command.skip;
      const bool acts = !command.is_guarded || !is_odd(*fields_.low_bytes(branch.position));
      branch.position.offset += command.is_guarded ? 1 : 0;
      takers += acts ? 1 : 0;
      if (!acts || apply(code, branch)) child.branches.push_back(branch);
    }
    if (code == kReadInput) {
      for (const Branch& branch : layout_.next_branches(child.section++))
        child.branches.push_back(branch);
    }
    if (!merge_duplicates(child.branches)) return 0;
    child.estimate = layout_.estimate(child.branches, child.section);
    children_.push_back(std::move(child));
    return takers;
  }

  /// Executes the instruction `code` on `branch`. Returns false if that ends the branch: it
  /// restarts, halts, or reads input.
  bool apply(char code, Branch& branch) const {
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
        branch = {{0, layout_.seed_of(branch.next)}, Stage::reseeded, branch.next};
        return true;
      default: return false;
    }
    ++branch.position.offset;
    return true;
  }

  /// Merges equal branches, and keeps the order of the rest. Returns false if two branches that
  /// cannot be merged could come to one position.
  static bool merge_duplicates(Branches& branches) {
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
  std::size_t history_index_;
  std::uint32_t skip_limit_;
  int max_variants_;
  std::size_t max_branches_;
  const FieldCache& fields_;
  std::vector<Node> children_;
};

/// What is kept of an expanded node, to rebuild the text of its descendants.
struct HistoryEntry {
  Command command;
  std::size_t parent;
};

class Beam {
 public:
  Beam(const std::vector<BeamStart>& starts, const BeamLimits& limits, FieldCache& fields)
      : limits_(limits), fields_(fields) {
    for (const auto& [layout, branches] : starts)
      layers_[0].push_back(
          {.layout = layout, .branches = branches, .estimate = layout->estimate(branches, 0)});
    constexpr std::uint64_t kMaxWidth = 20'000;
    const Node& first = layers_[0][0];
    const std::uint64_t layers = 1 + first.estimate / 100;
    width_ = std::clamp<std::uint64_t>(
        limits.work / layers / (kWorkPerNode + skip_limit_for(first)), 1, kMaxWidth);
  }

  BeamResult run() {
    while (true) {
      const std::vector<Node> nodes = take_layer();
      if (nodes.empty()) continue;
      if (nodes[0].estimate == 0) return {text_of(nodes[0]), nodes[0].branches, nodes[0].discarded};
      // Search beyond the budget's skip limit only if the beam would otherwise be empty.
      for (std::uint64_t limit_factor = 1; limit_factor == 1 || layers_.empty();
           limit_factor *= 4) {
        if (limit_factor > 1 && skip_limit_for(nodes[0]) * limit_factor > kMaxSkipLimit) {
          throw RunError(
              "the optimiser met a dead end; try another --effort, and please report this");
        }
        expand(nodes, limit_factor);
      }
    }
  }

 private:
  /// Returns the limit on the skip of the next command after `node`: about three times that
  /// command's share of the remaining budget.
  [[nodiscard]] std::uint64_t skip_limit_for(const Node& node) const {
    const std::uint64_t left = limits_.max_skip - std::min(limits_.max_skip, node.discarded);
    const auto commands =
        static_cast<std::uint64_t>(node.layout->commands_left(node.branches, node.section));
    return std::clamp<std::uint64_t>(left / (1 + commands / 3), 1000,
                                     kBaseSkipLimit / 10 + limits_.work / 10'000);
  }

  /// Removes the shortest layer and returns its best nodes. Drops those whose estimated total is
  /// well behind the best of any layer.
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

  /// Sorts `nodes` by estimate, removes duplicates, and truncates them to the beam's width.
  void keep_best(std::vector<Node>& nodes) const {
    std::stable_sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) {
      return std::tie(a.estimate, a.branches, a.discarded) <
             std::tie(b.estimate, b.branches, b.discarded);
    });
    const auto is_same = [](const Node& a, const Node& b) {
      return a.layout == b.layout && a.section == b.section && a.branches == b.branches;
    };
    nodes.erase(std::unique(nodes.begin(), nodes.end(), is_same), nodes.end());
    if (nodes.size() > width_) nodes.resize(width_);
  }

  /// Adds the children of `nodes` to the layers, with each skip limit multiplied by `limit_factor`.
  void expand(const std::vector<Node>& nodes, std::uint64_t limit_factor) {
    const std::size_t first_index = history_.size();
    std::uint64_t work = 0;
    for (const Node& node : nodes) {
      history_.push_back({node.command, node.parent});
      for (const Branch& branch : node.branches)
        fields_.require(branch.position, skip_limit_for(node) * limit_factor);
      work += skip_limit_for(node) * limit_factor + kWorkPerNode;
    }
    std::vector<std::vector<Node>> children(nodes.size());
    const bool is_worth_threads = work > 1'000'000;
    parallel_for(nodes.size(), is_worth_threads ? limits_.threads : 1,
                 [&](std::size_t i, unsigned) {
                   const auto skip_limit =
                       static_cast<std::uint32_t>(skip_limit_for(nodes[i]) * limit_factor);
                   children[i] = Expander(nodes[i], first_index + i, skip_limit,
                                          width_ == 1 ? 1 : 4, limits_.max_branches, fields_)
                                     .children();
                 });
    for (std::vector<Node>& family : children) {
      for (Node& child : family) layers_[child.length].push_back(std::move(child));
    }
  }

  [[nodiscard]] std::string text_of(const Node& node) const {
    std::vector<Command> commands;
    for (HistoryEntry entry{node.command, node.parent}; entry.parent != kNoParent;
         entry = history_[entry.parent]) {
      commands.push_back(entry.command);
    }
    std::string text;
    for (auto command = commands.rbegin(); command != commands.rend(); ++command)
      text += command->text();
    return text;
  }

  BeamLimits limits_;
  FieldCache& fields_;
  std::uint64_t width_ = 1;
  std::map<int, std::vector<Node>> layers_;  // by the length of their text
  std::vector<HistoryEntry> history_;
};

}  // namespace

BeamResult search_beam(const std::vector<BeamStart>& starts, const BeamLimits& limits,
                       FieldCache& fields) {
  fields.trim();
  return Beam(starts, limits, fields).run();
}

}  // namespace ens::synth
