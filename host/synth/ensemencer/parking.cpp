// Parking is greedy. After the tags are pushed, each `n<#` takes the skip that merges the most
// clusters per byte of text. While the clusters are many, any two with disjoint tags may merge.
// Once they are few, they are packed into groups, and then only clusters of one group may merge.
// Groups that keep the branches' order are fixed from the start.
#include "synth/ensemencer/parking.hpp"

#include <algorithm>
#include <bitset>
#include <optional>
#include <utility>

#include "base/numeric.hpp"

namespace ens::synth {
namespace {

/// With more clusters than this, chance collisions are too common to keep groups apart.
constexpr std::size_t kMaxClustersForGrouping = 30;

/// The first group is woken at once, so its clusters burden only one guard, and this many may
/// remain.
constexpr std::size_t kFirstGroupClusters = 4;

/// Values of Cluster::group that are not indices of groups.
constexpr int kBystanders = -2;
constexpr int kUngrouped = -1;

/// Branches that have been merged into one position, and the set of their tags.
struct Cluster {
  BranchPosition position;
  int group;
  std::bitset<256> tags{};
  Branches members;
};

class Parker {
 public:
  Parker(const Branches& active, const Branches& bystanders, const ParkingOptions& options,
         FieldCache& fields)
      : options_(options), fields_(fields) {
    for (const Branch& branch : bystanders)
      clusters_.push_back({.position = branch.position, .group = kBystanders, .members = {branch}});
    for (std::size_t i = 0; i < active.size(); ++i) {
      const int group =
          options.keeps_order ? static_cast<int>(i * options.groups / active.size()) : kUngrouped;
      clusters_.push_back({.position = active[i].position, .group = group, .members = {active[i]}});
    }
  }

  Parked run() {
    Parked parked;
    const auto group_of = [&](const Cluster& cluster) -> ParkedGroup& {
      return cluster.group == kBystanders ? parked.bystanders : parked.groups[cluster.group];
    };
    push_tags();
    // Merging shuffles the members, so those whose order matters are listed first.
    parked.groups.resize(options_.groups);
    for (const Cluster& cluster : clusters_) {
      if (cluster.group != kUngrouped) group_of(cluster).members.push_back(cluster.members[0]);
    }
    if (!options_.keeps_order) {
      while (clusters_.size() > kMaxClustersForGrouping &&
             count_in(kUngrouped) > kMaxClustersForGrouping / 2)
        merge_some();
      parked.groups.resize(assign_groups(options_.groups));
    }
    while (clusters_.size() - count_in(0) + 1 >
               parked.groups.size() + (count_in(kBystanders) > 0 ? 1 : 0) ||
           count_in(0) > kFirstGroupClusters) {
      merge_some();
    }
    for (const Cluster& cluster : clusters_) {
      ParkedGroup& group = group_of(cluster);
      group.positions.push_back(cluster.position);
      if (!options_.keeps_order && cluster.group != kBystanders)
        group.members.insert(group.members.end(), cluster.members.begin(), cluster.members.end());
    }
    parked.text = std::move(text_);
    return parked;
  }

 private:
  [[nodiscard]] std::size_t count_in(int group) const {
    return std::count_if(clusters_.begin(), clusters_.end(),
                         [&](const Cluster& c) { return c.group == group; });
  }

  [[nodiscard]] std::uint8_t byte_at(const Cluster& cluster, std::uint32_t skip) const {
    return fields_.top_bytes(cluster.position)[skip];
  }

  /// Returns the skip below the skip limit with the highest `score`, which gives nullopt for a skip
  /// that will not do. Doubles the limit until some skip has a score.
  template <class Score>
  std::uint32_t best_skip(const Score& score) {
    struct ScoredSkip {
      int score;
      std::uint32_t skip;
    };
    std::optional<ScoredSkip> best;
    for (std::uint32_t from = 0, to = options_.skip_limit; !best; from = to, to *= 2) {
      for (const Cluster& cluster : clusters_) fields_.require(cluster.position, to);
      for (std::uint32_t skip = from; skip < to; ++skip) {
        const std::optional<int> value = score(skip);
        if (value && (!best || *value > best->score)) best = ScoredSkip{*value, skip};
      }
    }
    return best->skip;
  }

  // Writes the `n<` that pushes the tags, with as many distinct and preferred tags as possible. A
  // group is woken together, so its tags must differ. Branches that are yet to be grouped may have
  // equal tags, and then only have to go to different groups.
  void push_tags() {
    const std::uint32_t skip = best_skip([&](std::uint32_t at) -> std::optional<int> {
      ByteSet active_tags;
      ByteSet group_tags;  // A group's clusters are still adjacent.
      int group = kBystanders;
      int preferred = 0;
      for (const Cluster& cluster : clusters_) {
        const std::uint8_t tag = byte_at(cluster, at);
        if (std::exchange(group, cluster.group) != cluster.group) group_tags.reset();
        if (group != kUngrouped && group_tags[tag]) return std::nullopt;
        group_tags.set(tag);
        if (group == kBystanders) continue;
        active_tags.set(tag);
        preferred += options_.preferred_tags[tag] ? 1 : 0;
      }
      return static_cast<int>(active_tags.count()) * 4 + preferred * 2 - skip_length(at);
    });
    for (Cluster& cluster : clusters_) {
      const std::uint8_t tag = byte_at(cluster, skip);
      cluster.tags.set(tag);
      cluster.members[0].position = {0, tag};
      cluster.position.offset += skip + 1;
    }
    text_ += skip_text(skip) + "<";
  }

  /// Packs the clusters into about `wanted` groups of even size, by first-fit decreasing, so that
  /// no group has a tag twice. Returns the number of groups.
  std::size_t assign_groups(std::size_t wanted) {
    std::stable_sort(clusters_.begin(), clusters_.end(), [](const Cluster& a, const Cluster& b) {
      return a.members.size() > b.members.size();
    });
    std::size_t branches = 0;
    for (const Cluster& cluster : clusters_)
      branches += cluster.group == kUngrouped ? cluster.members.size() : 0;
    std::vector<std::bitset<256>> groups;
    for (Cluster& cluster : clusters_) {
      if (cluster.group == kBystanders) continue;
      const auto home = std::find_if(groups.begin(), groups.end(), [&](const auto& tags) {
        return (tags & cluster.tags).none() &&
               (tags | cluster.tags).count() <= divide_up(branches, wanted);
      });
      cluster.group = static_cast<int>(home - groups.begin());
      if (home == groups.end()) groups.emplace_back();
      groups[cluster.group] |= cluster.tags;
    }
    return groups.size();
  }

  /// Returns how many clusters `skip` would merge into others. Returns nullopt if it merges none,
  /// or merges two that are in different groups or share a tag.
  [[nodiscard]] std::optional<int> merges_at(std::uint32_t skip) {
    std::bitset<256> taken;
    int merges = 0;
    for (const Cluster& cluster : clusters_) {
      const std::uint8_t seed = byte_at(cluster, skip);
      Landing& landing = landings_[seed];
      if (!taken[seed]) {
        taken.set(seed);
        landing = {cluster.group, cluster.tags};
      } else if (landing.group == cluster.group && (landing.tags & cluster.tags).none()) {
        landing.tags |= cluster.tags;
        ++merges;
      } else {
        return std::nullopt;
      }
    }
    return merges == 0 ? std::nullopt : std::optional(merges);
  }

  /// Writes one `n<#`, and merges the clusters to which it gives equal seeds.
  void merge_some() {
    const std::uint32_t skip = best_skip([&](std::uint32_t at) -> std::optional<int> {
      const std::optional<int> merges = merges_at(at);
      return merges ? std::optional(*merges * 1000 / (2 + skip_length(at))) : std::nullopt;
    });
    std::vector<Cluster> merged;
    for (Cluster& cluster : clusters_) {
      cluster.position = {0, byte_at(cluster, skip)};
      const auto twin = std::find_if(merged.begin(), merged.end(), [&](const Cluster& c) {
        return c.position == cluster.position;
      });
      if (twin == merged.end()) {
        merged.push_back(std::move(cluster));
        continue;
      }
      twin->tags |= cluster.tags;
      twin->members.insert(twin->members.end(), cluster.members.begin(), cluster.members.end());
    }
    clusters_ = std::move(merged);
    text_ += skip_text(skip) + "<#";
  }

  /// The group and the tags of the clusters that a skip sends to one seed.
  struct Landing {
    int group;
    std::bitset<256> tags;
  };

  ParkingOptions options_;
  FieldCache& fields_;
  std::vector<Cluster> clusters_;
  std::vector<Landing> landings_ = std::vector<Landing>(256);  // merges_at()'s, by seed
  std::string text_;
};

}  // namespace

Parked park(const Branches& active, const Branches& bystanders, const ParkingOptions& options,
            FieldCache& fields) {
  return Parker(active, bystanders, options, fields).run();
}

}  // namespace ens::synth
