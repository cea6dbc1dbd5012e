#include "stats/sorted_coverage.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cmath>
#include <deque>
#include <future>
#include <utility>

#include "base/numeric.hpp"
#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "stats/distributed_histogram.hpp"

namespace ens::stats {
namespace {

/// Returns PassPlan::key_extent for keys that are cut into `ranges` equal ranges.
std::uint64_t key_extent_for(const CoverageTask& task, std::uint64_t ranges) {
  const unsigned low_bits = task.key_bits() - kMaxTableBits;
  return (divide_up(kMaxU32 + 1, ranges) << low_bits) - 1;
}

/// Returns the mean number of positions whose key falls in a range of `key_extent`.
double expected_keys(const CoverageTask& task, std::uint64_t key_extent) {
  return to_double(task.region.positions()) * (to_double(key_extent) + 1) / task.strings();
}

/// Returns the lowest key from `key` on that `task` allows in its list of missing strings, if any.
std::optional<std::uint64_t> next_listable_key(std::uint64_t key, const CoverageTask& task) {
  if (!task.only_printable) return key;
  std::string text = task.string_of(key);
  const auto unprintable = std::find_if_not(text.begin(), text.end(), is_printable);
  if (unprintable != text.end() && static_cast<unsigned char>(*unprintable) > '~') {
    // Carry into the last byte before it that can still be raised.
    const std::size_t raised = std::string_view(text.begin(), unprintable).find_last_not_of('~');
    if (raised == std::string::npos) return std::nullopt;
    ++text[raised];
    std::fill(text.begin() + static_cast<std::ptrdiff_t>(raised) + 1, unprintable, ' ');
  }
  std::fill(unprintable, text.end(), ' ');
  key = 0;
  for (const char byte : text) key = key << 8 | static_cast<unsigned char>(byte);
  return key;
}

/// Returns the lowest `max_keys` keys of `plan`'s range that are not in `list`.
std::vector<std::uint64_t> missing_from(KeyList& list, const KeyListPlan& plan,
                                        const CoverageTask& task, std::uint64_t max_keys) {
  constexpr std::uint64_t kKeysPerFetch = 4096;
  std::vector<std::uint64_t> missing;
  std::vector<std::uint64_t> fetched;
  bool is_list_exhausted = false;
  auto key = next_listable_key(plan.first_key, task);
  while (key && *key <= plan.last_key && missing.size() < max_keys) {
    if (!is_list_exhausted && (fetched.empty() || fetched.back() < *key)) {
      fetched = list.keys_from(*key, kKeysPerFetch);
      is_list_exhausted = fetched.size() < kKeysPerFetch;
    }
    if (!std::ranges::binary_search(fetched, *key)) missing.push_back(*key);
    if (*key == plan.last_key) break;
    key = next_listable_key(*key + 1, task);
  }
  return missing;
}

/// How many keys of each kind a pass may still contribute to the result.
struct KeysWanted {
  std::uint64_t missing, repeated;
};

struct KeyRangeResult {
  Coverage coverage;
  std::vector<RepeatedKey> repeated;  ///< The lowest of them.
  SeedHints hints;                    ///< For the commonest keys, and the lowest repeated ones.
};

/// One device's pass over one key range, which runs on a thread of its own.
class KeyRangePass {
 public:
  KeyRangePass(const CoverageTask& task, const KeyListPlan& plan, std::shared_ptr<Device> device,
               KeysWanted wanted)
      : task_(task),
        plan_(plan),
        device_(std::move(device)),
        wanted_(wanted),
        result_(std::async(std::launch::async, &KeyRangePass::run, this)) {}
  KeyRangePass(const KeyRangePass&) = delete;
  KeyRangePass& operator=(const KeyRangePass&) = delete;

  /// Stops the pass, and waits for its thread.
  ~KeyRangePass() { is_stopping_ = true; }

  /// Waits briefly, and returns whether the pass has ended.
  [[nodiscard]] bool wait_briefly() const {
    return result_.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  }
  [[nodiscard]] double positions_done() const { return positions_done_; }
  [[nodiscard]] std::uint64_t last_key() const { return plan_.last_key; }

  /// Returns nullopt if the key list overflowed. Throws DeviceLost.
  std::optional<KeyRangeResult> take_result() { return result_.get(); }

 private:
  std::optional<KeyRangeResult> run() {
    return on_device(*device_, [this] { return count(); });
  }

  /// Sweeps the window in offset ranges that double, and sorts the list after each for its growth.
  std::optional<KeyRangeResult> count() {
    const std::unique_ptr<KeyList> list = device_->make_key_list(plan_);
    KeyRangeResult result;
    Coverage& part = result.coverage;
    std::uint64_t swept = 0;
    for (const std::uint64_t window : growth_windows(task_.region.window())) {
      add_to(*list, {.first = swept, .width = window - swept});
      if (is_stopping_ || list->has_overflowed()) return std::nullopt;
      swept = window;
      part.multiplicity = list->multiplicity(0);
      part.covered = covered_by(part.multiplicity);
      part.growth[window] = part.covered;
    }
    summarise(*list, result);
    return result;
  }

  void add_to(KeyList& list, OffsetRange offsets) {
    const Region& region = task_.region;
    const ScanInput input = plan_.values_from(region.offset + offsets.first);
    const auto add_block = [&](CountingWorker& worker, const Block& block) {
      worker.self_test.check(plan_, input.origin, block);
      list.add(worker.index, input.origin, block);
    };
    const auto report = [&](double positions) {
      positions_done_ = to_double(region.seeds()) * to_double(offsets.first) + positions;
      return !is_stopping_;
    };
    DeviceSet own_device({device_});  // SortedCount polls the job's own set for GPUs.
    sweep_fixed_devices(region.with_window(offsets.width), input, own_device,
                        {.add_block = add_block, .should_continue = report});
  }

  void summarise(KeyList& list, KeyRangeResult& result) const {
    Coverage& part = result.coverage;
    part.passes = 1;
    part.missing = missing_from(list, plan_, task_, wanted_.missing);
    if (task_.wants_details && task_.kind == KeyKind::bytes) {
      for (unsigned length = kMaxTableBits / 8 + 1; length < task_.length; ++length)
        part.shorter[length] = list.multiplicity(8 * (task_.length - length));
    }
    if (part.covered == 0) return;
    const auto extreme_for = [&](const Multiplicity::value_type& entry) {
      const auto& [times, strings] = entry;
      return Extreme{times, list.keys_with(times, std::min(Extreme::kMaxKeys, strings))};
    };
    part.rarest = extreme_for(*part.multiplicity.begin());
    part.commonest = extreme_for(*part.multiplicity.rbegin());
    for (const std::uint64_t key : part.commonest.keys)
      result.hints[key] = list.seed_ranges_for(key);
    result.repeated = repeated_keys_of(list, part.multiplicity, wanted_.repeated);
    for (std::size_t i = 0; i < std::min(result.repeated.size(), kMaxOverlaps); ++i)
      result.hints[result.repeated[i].key] = list.seed_ranges_for(result.repeated[i].key);
  }

  const CoverageTask& task_;
  const KeyListPlan plan_;
  const std::shared_ptr<Device> device_;
  const KeysWanted wanted_;
  std::atomic<double> positions_done_ = 0;
  std::atomic<bool> is_stopping_ = false;
  // Declared last, so that its thread starts after the other members and is joined before them.
  std::future<std::optional<KeyRangeResult>> result_;
};

/// All the passes of a sorted count. In each round, every device makes one pass.
class SortedCount {
 public:
  SortedCount(const CoverageTask& task, const PassPlan& passes, DeviceSet& device_set,
              const OnProgress& on_progress, const Warn& warn)
      : task_(task),
        device_set_(device_set),
        on_progress_(on_progress),
        warn_(warn),
        planned_seconds_(seconds_for_sorting(task, passes, device_set)),
        key_extent_(passes.key_extent),
        planned_for_(device_set.devices()) {}

  Coverage run() {
    const auto shrink = [&] {
      if (2 * key_ranges() > kMaxPasses) return false;
      halve_key_ranges();
      return true;
    };
    while (first_key_)
      run_pass_within_memory(
          device_set_, [&] { return count_round(); }, shrink, warn_);
    const std::uint64_t positions_counted = positions_in(all_.multiplicity);
    if (positions_counted != task_.region.positions())
      throw_miscount(positions_counted, task_.region.positions());
    if (all_.covered <= task_.last_key())
      all_.multiplicity[0] = task_.last_key() - (all_.covered - 1);
    locate_commonest();
    all_.overlaps = find_overlaps(task_, repeated_, all_.multiplicity, hints_, device_set_,
                                  report_completion());
    return std::move(all_);
  }

 private:
  /// Gives each device the next key range, and merges their results in the order of the keys.
  Attempt count_round() {
    if (planned_for_ != device_set_.devices()) {
      key_extent_ = plan_sorting(task_, device_set_).key_extent;
      planned_for_ = device_set_.devices();
    }
    if (device_set_.poll_gpus(planned_seconds_ - stopwatch_.seconds())) return Attempt::gpus_ready;
    std::deque<KeyRangePass> passes;
    report_progress(passes);
    std::optional<std::uint64_t> first = first_key_;
    for (const auto& device : device_set_.devices()) {
      if (!first) break;
      passes.emplace_back(task_, list_from(*first), device, keys_wanted());
      first = key_after(passes.back().last_key());
    }
    for (; !passes.empty(); passes.pop_front()) {
      while (!passes.front().wait_briefly()) {
        if (device_set_.poll_gpus(report_progress(passes))) return Attempt::gpus_ready;
      }
      std::optional<KeyRangeResult> result = passes.front().take_result();
      if (!result) {
        recover_from_overflow();
        break;
      }
      merge(all_, result->coverage, task_.missing);
      result->repeated.resize(std::min(result->repeated.size(), keys_wanted().repeated));
      repeated_.insert(repeated_.end(), result->repeated.begin(), result->repeated.end());
      hints_.merge(result->hints);
      first_key_ = key_after(passes.front().last_key());
    }
    return Attempt::ended;
  }

  [[nodiscard]] KeysWanted keys_wanted() const {
    return {
        .missing = task_.missing - all_.missing.size(),
        .repeated = task_.wants_details ? max_repeated_keys(task_.region) - repeated_.size() : 0};
  }

  [[nodiscard]] KeyListPlan list_from(std::uint64_t first_key) const {
    const std::uint64_t key_extent = std::min(key_extent_, task_.last_key() - first_key);
    return {.kind = task_.kind,
            .length = task_.length,
            .first_key = first_key,
            .last_key = first_key + key_extent,
            .room = capacity_factor_ * capacity_for(expected_keys(task_, key_extent)),
            .seeding = task_.region.source.seeding,
            .seeds = task_.region.seed_bounds()};
  }

  [[nodiscard]] std::optional<std::uint64_t> key_after(std::uint64_t key) const {
    return key == task_.last_key() ? std::nullopt : std::optional(key + 1);
  }

  [[nodiscard]] std::uint64_t key_ranges() const {
    return std::llround(task_.strings() / (to_double(key_extent_) + 1));
  }

  void halve_key_ranges() { key_extent_ = key_extent_for(task_, 2 * key_ranges()); }

  /// Seeds that share a stream, or strings that share symbols, can crowd
  /// one bucket of a list. Each range then has half as many keys, and a list of the same capacity.
  void recover_from_overflow() {
    capacity_factor_ *= 2;
    if (capacity_factor_ > kMaxPasses)
      throw BackendFault("a list of keys overflows, however short its range");
    halve_key_ranges();
    if (warn_) {
      warn_(fmt::format(
          "the strings crowd together, as those of seeds that share a stream do, so the rest of "
          "the count is split again, into passes of 1/{} of the strings",
          key_ranges()));
    }
  }

  /// Returns the progress callback for the sweeps that follow the count. They are short beside it,
  /// so they report it as complete, which still lets the caller stop them.
  [[nodiscard]] OnFraction report_completion() const {
    return [this](double /*fraction*/) {
      if (on_progress_) on_progress_(total_work(), total_work());
    };
  }

  /// Returns the number of positions that all the passes sweep together.
  [[nodiscard]] double total_work() const {
    return to_double(key_ranges()) * to_double(task_.region.positions());
  }

  /// Returns the estimated seconds left, or 0 if nothing is done yet.
  double report_progress(const std::deque<KeyRangePass>& unmerged) const {
    const double positions = to_double(task_.region.positions());
    const double keys_per_range = to_double(key_extent_) + 1;
    double done = to_double(*first_key_) / keys_per_range * positions;
    for (const KeyRangePass& pass : unmerged) done += pass.positions_done();
    const double total = std::max(done, total_work());
    if (on_progress_) on_progress_(done, total);
    return done > 0 ? stopwatch_.seconds() * (total - done) / done : 0;
  }

  /// Finds every occurrence of the commonest keys, by searching the seeds of their hints.
  void locate_commonest() {
    const std::vector<std::uint64_t>& keys = all_.commonest.keys;
    Query where;
    where.offset = task_.region.offset;
    where.window = task_.region.window();
    where.limit = all_.commonest.times;
    where.seeds = hinted_seeds(task_.region, hints_, keys);
    std::vector<Occurrence> found =
        find_occurrences(task_, keys, where, device_set_, report_completion());
    if (found.size() != keys.size() * all_.commonest.times)
      throw BackendFault("the commonest string is not printed as often as it was counted");
    std::ranges::stable_sort(found, {}, &Occurrence::key);
    all_.commonest_occurrences = std::move(found);
  }

  const CoverageTask& task_;
  DeviceSet& device_set_;
  const OnProgress& on_progress_;
  const Warn& warn_;
  const Stopwatch stopwatch_;
  const double planned_seconds_;
  std::uint64_t key_extent_;
  std::uint64_t capacity_factor_ = 1;  // A list's capacity, over what its key range should need.
  Devices planned_for_;
  std::optional<std::uint64_t> first_key_ = 0;  // The lowest key that is not yet counted, if any.
  Coverage all_;
  std::vector<RepeatedKey> repeated_;
  SeedHints hints_;
};

}  // namespace

PassPlan plan_sorting(const CoverageTask& task, const DeviceSet& device_set) {
  const auto list_bytes = [&](std::uint64_t ranges, const Device& device) {
    const double bytes =
        to_double(capacity_for(expected_keys(task, key_extent_for(task, ranges)))) *
        device.info().costs.bytes_per_sorted_key;
    return static_cast<std::uint64_t>(std::min(bytes, 0x1p63));
  };
  std::uint64_t ranges = 1;
  for (const auto& device : device_set.devices()) {
    const std::uint64_t needed = list_bytes(kMaxPasses, *device);
    const auto shortfall = [&](std::uint64_t cap) {
      return fmt::format(
          "{} is too little: the keys of {} need at least {}, to take at most {} passes",
          describe_bytes(cap), format_count(task.region.positions(), "place"),
          describe_bytes(round_up<std::uint64_t>(needed, 1024)), with_commas(kMaxPasses));
    };
    const std::uint64_t cap = memory_to_use(*device, task.memory, needed, shortfall);
    while (list_bytes(ranges, *device) > cap) ++ranges;
  }
  // Every pass sweeps the whole region, so a second device helps only if there are several ranges.
  const std::uint64_t devices = device_set.devices().size();
  if (ranges > 1) ranges = round_up(ranges, devices);
  return {.key_extent = key_extent_for(task, ranges), .count = divide_up(ranges, devices)};
}

double seconds_for_sorting(const CoverageTask& task, const PassPlan& passes,
                           const DeviceSet& device_set) {
  const Region& region = task.region;
  const DeviceSet one_device({device_set.devices()[0]});
  // Generating the keys costs about as much as counting them in a table of one counter.
  const HistogramPlan keys_only{.kind = task.kind,
                                .length = std::min(task.length, kMaxTableBits / task.symbol_bits()),
                                .keys = 1,
                                .seeding = region.source.seeding};
  const double seconds_to_sort_all =
      expected_keys(task, passes.key_extent) *
      one_device.seconds_for([](const ScanCosts& costs) { return costs.sorted_key_ns; });
  double seconds = 0;
  std::uint64_t swept = 0;
  for (const std::uint64_t window : growth_windows(region.window())) {
    const OffsetRange offsets{.first = swept, .width = window - swept};
    seconds += seconds_to_add(one_device, keys_only, region, offsets) +
               seconds_to_sort_all * to_double(window) / to_double(region.window());
    swept = window;
  }
  return to_double(passes.count) * seconds;
}

Coverage count_by_sorting(const CoverageTask& task, PassPlan passes, DeviceSet& device_set,
                          const OnProgress& on_progress, const Warn& warn) {
  return SortedCount(task, passes, device_set, on_progress, warn).run();
}

}  // namespace ens::stats
