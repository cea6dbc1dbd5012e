#include "stats/overlaps.hpp"

#include <algorithm>
#include <mutex>
#include <queue>
#include <tuple>

#include "base/numeric.hpp"
#include "cpu/count/key_locator.hpp"
#include "cpu/device.hpp"
#include "ens/field.hpp"

namespace ens::stats {
namespace {

std::uint64_t count_repeated_keys(const Multiplicity& multiplicity) {
  std::uint64_t sum = 0;
  for (const auto& [times, keys] : multiplicity) sum += times > 1 ? keys : 0;
  return sum;
}

/// Reads all of `list` in order, until it has seen `wanted` repeated keys.
std::vector<RepeatedKey> read_repeated_keys(KeyList& list, std::uint64_t max_times,
                                            std::uint64_t wanted) {
  constexpr std::uint64_t kMinEntriesPerFetch = 1 << 16;
  const std::uint64_t entries_per_fetch = kMinEntriesPerFetch + max_times;
  std::vector<RepeatedKey> repeated;
  for (std::uint64_t from = 0; repeated.size() < wanted;) {
    std::vector<std::uint64_t> entries = list.keys_from(from, entries_per_fetch);
    const bool is_last_fetch = entries.size() < entries_per_fetch;
    if (!is_last_fetch) {
      // The last key's entries may be cut off, so the next fetch starts with that key.
      from = entries.back();
      std::erase(entries, from);
    }
    for (auto first = entries.begin(); first != entries.end();) {
      const auto end = std::find_if(first, entries.end(), [&](auto key) { return key != *first; });
      const auto times = static_cast<std::uint64_t>(end - first);
      if (times > 1) repeated.push_back({.key = *first, .times = times});
      first = end;
    }
    if (is_last_fetch) break;
  }
  return repeated;
}

/// The symbols of one seed, from some offset on.
class SymbolStream {
 public:
  SymbolStream(const StringsTask& task, std::uint64_t seed, std::uint64_t offset)
      : field_(task.region.source.seeding, Integer(seed)), kind_(task.kind) {
    field_.advance(task.region.offset + offset);
  }

  std::uint32_t next() {
    const std::uint32_t value = field_.next();
    if (kind_ == KeyKind::bytes) return value >> 24;
    return kind_ == KeyKind::parities ? value & 1 : value;
  }

  void discard(std::uint64_t count) { field_.advance(count); }

 private:
  Field field_;
  KeyKind kind_;
};

/// The de Bruijn graph of the repeated keys. A key is *open* until all of its pairs of occurrences
/// are accounted for, and only open keys count as vertices.
class RepeatGraph {
 public:
  /// `is_whole` is false if `keys` are only some of the repeated keys. Paths then bound nothing.
  RepeatGraph(const StringsTask& task, const std::vector<RepeatedKey>& keys, bool is_whole)
      : task_(task), keys_(keys), is_whole_(is_whole) {
    for (const RepeatedKey& repeated : keys) {
      open_pairs_.push_back(repeated.times * (repeated.times - 1) / 2);
      first_successors_.push_back(static_cast<std::uint32_t>(index_from(shifted(repeated.key))));
    }
  }

  /// Returns open keys at which an overlap longer than `length` may start, the most promising
  /// first: the first keys of paths, and the keys of long paths.
  [[nodiscard]] std::vector<RepeatedKey> keys_to_locate(std::uint64_t length) const {
    constexpr std::size_t kMaxKeys = 512;
    constexpr std::uint64_t kMaxOccurrences = 1 << 13;
    const std::vector<std::uint64_t> bounds = overlap_bounds();
    std::vector<bool> has_predecessor(keys_.size());
    std::vector<std::uint32_t> order;
    for (std::uint32_t i = 0; i < keys_.size(); ++i) {
      if (open_pairs_[i] == 0) continue;
      for_each_successor(i, [&](std::size_t next) { has_predecessor[next] = true; });
      if (bounds[i] > length) order.push_back(i);
    }
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
      if (has_predecessor[a] != has_predecessor[b]) return !has_predecessor[a];
      return bounds[a] > bounds[b];
    });
    std::vector<RepeatedKey> chosen;
    std::uint64_t occurrences = 0;
    for (const std::uint32_t i : order) {
      if (chosen.size() == kMaxKeys || occurrences >= kMaxOccurrences) break;
      chosen.push_back(keys_[i]);
      occurrences += keys_[i].times;
    }
    return chosen;
  }

  /// Records that an overlap accounts for one pair of occurrences of `key`.
  void explain_one_pair(std::uint64_t key) {
    if (!is_whole_) return;
    const std::size_t i = index_from(key);
    if (i == keys_.size() || keys_[i].key != key)
      throw BackendFault("a string that repeats was counted only once");
    if (open_pairs_[i] > 0) --open_pairs_[i];
  }

  void close(std::uint64_t key) { open_pairs_[index_from(key)] = 0; }

 private:
  /// Returns `key` without its first symbol, and with a last symbol of 0.
  [[nodiscard]] std::uint64_t shifted(std::uint64_t key) const {
    return (key << task_.symbol_bits()) & task_.last_key();
  }

  [[nodiscard]] std::size_t index_from(std::uint64_t key) const {
    return std::ranges::lower_bound(keys_, key, {}, &RepeatedKey::key) - keys_.begin();
  }

  template <class Action>
  void for_each_successor(std::size_t index, const Action& action) const {
    const std::uint64_t lowest = shifted(keys_[index].key);
    for (std::size_t next = first_successors_[index];
         next < keys_.size() && (keys_[next].key ^ lowest) >> task_.symbol_bits() == 0; ++next) {
      if (open_pairs_[next] > 0) action(next);
    }
  }

  /// Returns, for each open key, a bound on the length of the overlaps that start with it. Paths
  /// are followed only so far, since they may have cycles; beyond that the bound is the window.
  [[nodiscard]] std::vector<std::uint64_t> overlap_bounds() const {
    const std::uint64_t window = task_.region.window();
    const std::uint64_t max_path = is_whole_ ? std::min<std::uint64_t>(window, 256) : 1;
    std::vector<std::uint64_t> paths(keys_.size(), 1);
    for (bool has_grown = true; has_grown;) {
      has_grown = false;
      for (std::size_t i = 0; i < keys_.size(); ++i) {
        if (open_pairs_[i] == 0 || paths[i] == max_path) continue;
        for_each_successor(i, [&](std::size_t next) {
          if (paths[next] < paths[i]) return;
          paths[i] = std::min(max_path, paths[next] + 1);
          has_grown = true;
        });
      }
    }
    std::ranges::replace(paths, max_path, window);
    return paths;
  }

  const StringsTask& task_;
  const std::vector<RepeatedKey>& keys_;
  const bool is_whole_;
  std::vector<std::uint64_t> open_pairs_;        // For each key.
  std::vector<std::uint32_t> first_successors_;  // For each key, an index into keys_.
};

/// Returns the occurrences of `keys`, which must be sorted, among `seeds`. The search engine finds
/// only byte strings in one sweep, so this sweeps on the CPU.
std::vector<LocatedKey> locate_on_cpu(const StringsTask& task,
                                      const std::vector<std::uint64_t>& keys,
                                      const std::vector<SeedRange>& seeds, unsigned threads,
                                      const OnFraction& on_progress) {
  const Region& region = task.region;
  const KeyListPlan plan{
      .kind = task.kind, .length = task.length, .seeding = region.source.seeding};
  const SearchSpace space(seeds, region.window(), region.source);
  DeviceSet cpu({open_cpu(threads)});
  std::vector<std::unique_ptr<KeyLocator>> locators(cpu.workers());
  std::vector<LocatedKey> located;
  std::mutex mutex;
  const auto add_block = [&](CountingWorker& worker, const Block& block) {
    std::unique_ptr<KeyLocator>& locator = locators[worker.index];
    if (!locator) locator = make_key_locator(plan, keys, cpu.devices()[0]->info().costs);
    const std::vector<LocatedKey> found = locator->find(region.offset, block);
    const std::lock_guard lock(mutex);
    located.insert(located.end(), found.begin(), found.end());
  };
  const auto report = [&](double positions) {
    on_progress(positions / to_double(space.size()));
    return true;
  };
  sweep_fixed_devices(space, plan.values_from(region.offset), cpu,
                      {.add_block = add_block, .should_continue = report});
  return located;
}

class OverlapSearch {
 public:
  OverlapSearch(const StringsTask& task, const std::vector<RepeatedKey>& repeated,
                bool has_all_keys, const SeedHints& hints, DeviceSet& device_set,
                const OnFraction& on_progress)
      : task_(task),
        has_all_keys_(has_all_keys),
        hints_(hints),
        device_set_(device_set),
        on_progress_(on_progress),
        graph_(task, repeated, has_all_keys) {}

  Overlaps run() {
    const int max_sweeps = has_all_keys_ ? 4 : 1;
    std::vector<RepeatedKey> keys = graph_.keys_to_locate(0);
    for (int sweeps = 0; sweeps < max_sweeps && !keys.empty(); ++sweeps) {
      for (const Overlap& pair : pairs_among(locate(keys))) {
        if (room_for_overlap(pair) > length_to_beat() && !is_known(pair)) record(extend(pair));
        on_progress_(1);
      }
      for (const RepeatedKey& located : keys) graph_.close(located.key);
      keys = graph_.keys_to_locate(length_to_beat());
    }
    const bool has_followed_all = has_all_keys_ && keys.empty() && !has_skipped_pairs_;
    return {.longest = longest(),
            .is_exhaustive = has_followed_all || length_to_beat() == task_.region.window()};
  }

 private:
  /// Identifies the overlaps of two seeds at one shift, and orders those by their first offsets.
  using Alignment = std::tuple<std::uint64_t, std::uint64_t, std::uint64_t>;
  static Alignment alignment_of(const Overlap& overlap) {
    return {overlap.seed, overlap.other_seed, overlap.other_offset - overlap.offset};
  }

  std::vector<LocatedKey> locate(const std::vector<RepeatedKey>& repeated) {
    std::vector<std::uint64_t> keys;
    std::uint64_t occurrences = 0;
    for (const auto& [key, times] : repeated) {
      keys.push_back(key);
      occurrences += times;
    }
    std::sort(keys.begin(), keys.end());
    const std::vector<SeedRange> seeds = hinted_seeds(task_.region, hints_, keys);
    std::vector<LocatedKey> located =
        task_.kind == KeyKind::bytes
            ? search_for(keys, seeds)
            : locate_on_cpu(task_, keys, seeds, device_set_.threads(), on_progress_);
    if (located.size() != occurrences)
      throw BackendFault("the strings that repeat are not printed as often as they were counted");
    return located;
  }

  std::vector<LocatedKey> search_for(const std::vector<std::uint64_t>& keys,
                                     const std::vector<SeedRange>& seeds) {
    Query where;
    where.seeds = seeds;
    where.offset = task_.region.offset;
    where.window = task_.region.window();
    where.limit.reset();
    std::vector<LocatedKey> located;
    for (const Occurrence& found :
         find_occurrences(task_, keys, where, device_set_, on_progress_)) {
      located.push_back({.key = found.key,
                         .seed = found.seed,
                         .offset = Integer(found.offset - where.offset).get_ui()});
    }
    return located;
  }

  /// Returns pairs of occurrences of one key, as overlaps of length 1, those with the most room
  /// first. A key that occurs very often is paired only with its nearest offsets, which have the
  /// most room.
  std::vector<Overlap> pairs_among(std::vector<LocatedKey> located) {
    constexpr std::size_t kMaxPartners = 16;
    std::sort(located.begin(), located.end(), [](const LocatedKey& a, const LocatedKey& b) {
      return std::tie(a.key, a.offset, a.seed) < std::tie(b.key, b.offset, b.seed);
    });
    std::vector<Overlap> pairs;
    for (std::size_t i = 0; i < located.size(); ++i) {
      for (std::size_t j = i + 1; j < located.size() && located[j].key == located[i].key; ++j) {
        if (j - i > kMaxPartners) {
          has_skipped_pairs_ = true;
          break;
        }
        const bool is_in_order = located[i].seed <= located[j].seed;
        const LocatedKey& lower = located[is_in_order ? i : j];
        const LocatedKey& higher = located[is_in_order ? j : i];
        pairs.push_back({.seed = lower.seed,
                         .offset = lower.offset,
                         .other_seed = higher.seed,
                         .other_offset = higher.offset,
                         .length = 1});
      }
    }
    std::stable_sort(pairs.begin(), pairs.end(), [&](const Overlap& a, const Overlap& b) {
      return room_for_overlap(a) > room_for_overlap(b);
    });
    return pairs;
  }

  /// Returns the greatest length that the window allows at the shift of `pair`.
  [[nodiscard]] std::uint64_t room_for_overlap(const Overlap& pair) const {
    const auto [lower, higher] = std::minmax(pair.offset, pair.other_offset);
    return task_.region.window() - (higher - lower);
  }

  /// Returns the length of the shortest overlap on a full list, or 0 while the list has room.
  [[nodiscard]] std::uint64_t length_to_beat() const {
    return best_lengths_.size() < kMaxOverlaps ? 0 : best_lengths_.top();
  }

  [[nodiscard]] bool is_known(const Overlap& pair) const {
    const auto [first, end] = found_.equal_range(alignment_of(pair));
    return std::any_of(first, end, [&](const auto& entry) {
      const Overlap& known = entry.second;
      return known.offset <= pair.offset && pair.offset < known.offset + known.length;
    });
  }

  /// Returns the whole overlap that `pair` belongs to. The generator cannot run backwards cheaply,
  /// so the replay starts some way before the pair, and further back if it finds no difference.
  Overlap extend(const Overlap& pair) {
    const std::uint64_t max_back = std::min(pair.offset, pair.other_offset);
    for (std::uint64_t back = std::min<std::uint64_t>(64, max_back);;
         back = back > max_back / 16 ? max_back : 16 * back) {
      SymbolStream one(task_, pair.seed, pair.offset - back);
      SymbolStream other(task_, pair.other_seed, pair.other_offset - back);
      const std::uint64_t equal_before = count_equal_at_end(one, other, back);
      if (equal_before == back && back < max_back) continue;
      one.discard(back - equal_before);
      other.discard(back - equal_before);
      Overlap overlap = pair;
      overlap.offset -= equal_before;
      overlap.other_offset -= equal_before;
      overlap.length = follow(one, other, std::max(overlap.offset, overlap.other_offset));
      if (overlap.length <= equal_before)
        throw BackendFault("two places that were counted as equal print different strings");
      return overlap;
    }
  }

  /// Returns how many of the next `count` symbols of two streams, taken from the last, are equal.
  static std::uint64_t count_equal_at_end(SymbolStream one, SymbolStream other,
                                          std::uint64_t count) {
    std::uint64_t equal = 0;
    for (std::uint64_t i = 0; i < count; ++i) equal = one.next() == other.next() ? equal + 1 : 0;
    return equal;
  }

  /// Returns the number of consecutive offsets at which two streams start equal strings, and takes
  /// those off the graph. The later of the streams stands at `offset`.
  std::uint64_t follow(SymbolStream& one, SymbolStream& other, std::uint64_t offset) {
    constexpr std::uint64_t kSymbolsPerReport = 1 << 22;
    std::uint64_t length = 0;
    std::uint64_t key = 0;
    for (std::uint64_t symbols = 1; offset + length < task_.region.window(); ++symbols) {
      const std::uint32_t symbol = one.next();
      if (symbol != other.next()) break;
      key = (key << task_.symbol_bits() | symbol) & task_.last_key();
      if (symbols % kSymbolsPerReport == 0) on_progress_(1);
      if (symbols < task_.length) continue;
      graph_.explain_one_pair(key);
      ++length;
    }
    return length;
  }

  void record(const Overlap& overlap) {
    found_.emplace(alignment_of(overlap), overlap);
    best_lengths_.push(overlap.length);
    if (best_lengths_.size() > kMaxOverlaps) best_lengths_.pop();
  }

  [[nodiscard]] std::vector<Overlap> longest() const {
    std::vector<Overlap> all;
    all.reserve(found_.size());
    for (const auto& entry : found_) all.push_back(entry.second);
    std::sort(all.begin(), all.end(), [](const Overlap& a, const Overlap& b) {
      return std::tie(b.length, a.seed, a.offset, a.other_seed, a.other_offset) <
             std::tie(a.length, b.seed, b.offset, b.other_seed, b.other_offset);
    });
    all.resize(std::min(all.size(), kMaxOverlaps));
    return all;
  }

  const StringsTask& task_;
  const bool has_all_keys_;
  const SeedHints& hints_;
  DeviceSet& device_set_;
  const OnFraction& on_progress_;
  RepeatGraph graph_;
  std::multimap<Alignment, Overlap> found_;
  // The lengths of the kMaxOverlaps longest in found_, the shortest on top.
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> best_lengths_;
  bool has_skipped_pairs_ = false;
};

}  // namespace

std::vector<SeedRange> hinted_seeds(const Region& region, const SeedHints& hints,
                                    const std::vector<std::uint64_t>& keys) {
  std::vector<SeedRange> hinted;
  for (const std::uint64_t key : keys) {
    const auto entry = hints.find(key);
    if (entry == hints.end() || entry->second.empty()) return region.space.ranges();
    hinted.insert(hinted.end(), entry->second.begin(), entry->second.end());
  }
  return intersect(SearchSpace(hinted, 1, region.source).ranges(), region.space.ranges());
}

std::uint64_t max_repeated_keys(const Region& region) {
  // Without a window every overlap has length 1, so any will do. Otherwise the graph takes 10 MiB.
  return region.window() == 1 ? kMaxOverlaps : 1 << 18;
}

std::vector<RepeatedKey> repeated_keys_of(KeyList& list, const Multiplicity& multiplicity,
                                          std::uint64_t max_keys) {
  // The device scans its list once for each number of times. If those are many, as with seeds that
  // share a stream, it is quicker to read the list.
  constexpr std::size_t kMaxScans = 8;
  const std::uint64_t wanted = std::min(max_keys, count_repeated_keys(multiplicity));
  if (wanted == 0) return {};
  std::vector<RepeatedKey> repeated;
  if (multiplicity.size() > kMaxScans) {
    repeated = read_repeated_keys(list, multiplicity.rbegin()->first, wanted);
  } else {
    for (const auto& [times, keys] : multiplicity) {
      if (times < 2) continue;
      for (const std::uint64_t key : list.keys_with(times, std::min(wanted, keys)))
        repeated.push_back({.key = key, .times = times});
    }
    std::ranges::sort(repeated, {}, &RepeatedKey::key);
  }
  repeated.resize(std::min<std::size_t>(repeated.size(), wanted));
  return repeated;
}

Overlaps find_overlaps(const StringsTask& task, const std::vector<RepeatedKey>& repeated,
                       const Multiplicity& multiplicity, const SeedHints& hints,
                       DeviceSet& device_set, const OnFraction& on_progress) {
  const bool has_all_keys = repeated.size() == count_repeated_keys(multiplicity);
  return OverlapSearch(task, repeated, has_all_keys, hints, device_set, on_progress).run();
}

}  // namespace ens::stats
