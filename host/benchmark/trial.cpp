#include "benchmark/trial.hpp"

#include <algorithm>
#include <sstream>

#include "backend/self_test.hpp"
#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "benchmark/reference_device.hpp"
#include "registry/output_models.hpp"
#include "search/active_targets.hpp"
#include "search/driver.hpp"
#include "store/hit_writer.hpp"

namespace ens {
namespace {

/// Calls `action(worker, blocks[worker])` for all `blocks` concurrently.
void on_each_worker(const std::vector<Block>& blocks,
                    const std::function<void(unsigned, const Block&)>& action) {
  parallel_for(
      blocks.size(), static_cast<unsigned>(blocks.size()),
      [&](std::size_t i, unsigned /*thread*/) { action(static_cast<unsigned>(i), blocks[i]); });
}

/// Returns the `numbers` from `first` on, less `first`.
std::vector<std::uint64_t> renumbered_from(std::uint64_t first,
                                           std::vector<std::uint64_t> numbers) {
  std::erase_if(numbers, [&](std::uint64_t number) { return number < first; });
  for (std::uint64_t& number : numbers) number -= first;
  return numbers;
}

/// Returns whether `device` passes SelfTest::check() with `arguments`.
template <class... Arguments>
bool passes_self_test(Device& device, Arguments&&... arguments) {
  try {
    SelfTest(device).check(std::forward<Arguments>(arguments)...);
    return true;
  } catch (const DeviceError&) {
    return false;
  }
}

class ScanTrial : public Trial {
 public:
  ScanTrial(const Query& query, Device& device)
      : task_(query), probe_(ActiveTargets(task_.query()).probe()), device_(device) {
    while (scanners_.size() < device.info().workers) scanners_.push_back(device.make_scanner());
  }

  [[nodiscard]] ScanInput input() const override {
    return {probe_->origin, probe_->span, probe_->source};
  }
  [[nodiscard]] double planned_ns(const Block& block, const ScanCosts& costs) const override {
    return plan_scan(*probe_, block, costs).nanoseconds;
  }

  void run(const std::vector<Block>& blocks) override {
    found_.resize(blocks.size());
    on_each_worker(blocks, [&](unsigned i, const Block& block) {
      found_[i] = scanners_[i]->find(probe_, block);
    });
  }

  // Hits may be too rare for `end` to have any, so the self-test also plants one in `block`.
  bool agrees(const Block& block, const Block& end, Device& oracle) override {
    return scans_agree(renumbered_from(make_candidate(block.size() - end.size()), found_.back()),
                       oracle.make_scanner()->find(probe_, end), task_.query(), end) &&
           passes_self_test(device_, *scanners_[0], probe_, block, /*will_count=*/false);
  }

 private:
  const SearchTask task_;
  const SharedProbe probe_;
  Device& device_;
  std::vector<std::unique_ptr<Scanner>> scanners_;
  std::vector<std::vector<Candidate>> found_;  // For each block of the last run.
};

/// Runs a whole search over the seeds of the blocks, so the query must have a window of one offset.
class ListingTrial : public Trial, private SearchObserver {
 public:
  ListingTrial(const Query& query, const std::shared_ptr<Device>& device)
      : query_(query),
        targets_(query),
        device_set_({device}, {}, {}, device->info().is_own_cpu ? device->info().workers : 0) {}

  [[nodiscard]] ScanInput input() const override {
    return {targets_.probe()->origin, targets_.probe()->span, targets_.probe()->source};
  }
  [[nodiscard]] double planned_ns(const Block& block, const ScanCosts& costs) const override {
    const double replays = targets_.density() * to_double(block.size());
    const double threads_per_core = to_double(resolve_thread_count(device_set_.threads())) /
                                    device_set_.devices()[0]->info().cores;
    return plan_scan(*targets_.probe(), block, costs).nanoseconds +
           1e9 * replays * output_model_of(query_).replay_seconds(query_) / threads_per_core;
  }

  void run(const std::vector<Block>& blocks) override {
    Query query = query_;
    query.seeds = {{blocks.front().first_seed, blocks.back().first_seed + blocks.back().seeds - 1}};
    query.limit.reset();
    const SearchTask task(query);
    SearchState state(task);
    writer_.emplace(task, HitFormat::csv);
    text_.clear();
    run_search(task, device_set_, state, *this);
    writer_.reset();
  }

  bool agrees(const Block& /*block*/, const Block& end, Device& oracle) override {
    std::vector<std::uint64_t> listed;
    std::istringstream lines(text_);
    for (std::string line; std::getline(lines, line);) listed.push_back(std::stoull(line));
    std::vector<std::uint64_t> expected = oracle.make_scanner()->find(targets_.probe(), end);
    std::ranges::transform(expected, expected.begin(), position_of);
    return renumbered_from(end.first_seed, listed) == expected;
  }

 private:
  [[nodiscard]] HitFormatter formatter() const override {
    return std::bind_front(&HitWriter::line, &*writer_);
  }
  void on_hit(const Hit& hit) override { on_lines(writer_->line(hit)); }
  void on_lines(std::string_view lines) override { text_ += lines; }
  bool on_progress(const SearchState& /*state*/) override { return true; }

  const Query& query_;
  const ActiveTargets targets_;
  DeviceSet device_set_;
  std::optional<HitWriter> writer_;  // During a run.
  std::string text_;                 // The hits of the last run, each line starting with its seed.
};

/// Times the filling of the table, and not its allocation or its summary.
class HistogramTrial : public Trial {
 public:
  HistogramTrial(std::uint32_t length, Device& device)
      : plan_(plan_for(length, device)),
        device_(device),
        histogram_(device.make_histogram(plan_)) {}

  [[nodiscard]] ScanInput input() const override { return plan_.values_from(0); }
  [[nodiscard]] std::uint64_t largest_block() const override { return kMaxHistogramBlock; }
  [[nodiscard]] double planned_ns(const Block& block, const ScanCosts& costs) const override {
    return plan_histogram(plan_, 0, block, costs).nanoseconds;
  }

  void run(const std::vector<Block>& blocks) override {
    on_each_worker(blocks, [&](unsigned i, const Block& block) { histogram_->add(i, 0, block); });
  }

  // Only the table's first counters are compared, since the whole may take gigabytes.
  bool agrees(const Block& /*block*/, const Block& end, Device& oracle) override {
    histogram_.reset();
    HistogramPlan plan = plan_;
    plan.keys = std::min<std::uint64_t>(plan.keys, 1 << 24);
    const auto counters_on = [&](Device& device) {
      const auto histogram = device.make_histogram(plan);
      histogram->add(0, 0, end);
      return histogram->drain(0, plan.words());
    };
    return counters_on(device_) == counters_on(oracle);
  }

 private:
  /// Returns the first pass of a count over all seeds.
  static HistogramPlan plan_for(std::uint32_t length, Device& device) {
    // The CPU's batches are small, so that each fills several times in a run.
    constexpr std::uint64_t kBatchBytesPerWorker = 2 << 20;
    HistogramPlan plan{.length = length, .counter_bytes = length < 4 ? 4U : 1U};
    plan.keys =
        std::min(plan.all_keys(), std::bit_floor(device.table_memory() / plan.counter_bytes));
    plan.is_dense = true;
    plan.batch_bytes = kBatchBytesPerWorker * device.info().workers;
    return plan;
  }

  const HistogramPlan plan_;
  Device& device_;
  std::unique_ptr<Histogram> histogram_;
};

class KeyListTrial : public Trial {
 public:
  KeyListTrial(std::uint32_t length, Device& device)
      : length_(length),
        device_(device),
        max_keys_(device.table_memory() / device.info().costs.bytes_per_sorted_key / 2) {}

  [[nodiscard]] ScanInput input() const override { return {.origin = 0, .span = length_}; }
  [[nodiscard]] std::uint64_t largest_block() const override {
    return std::clamp<std::uint64_t>(max_keys_ / device_.info().workers, 1, kMaxHistogramBlock);
  }
  [[nodiscard]] double planned_ns(const Block& block, const ScanCosts& costs) const override {
    return plan_scan(input(), kTopByte, block, costs).nanoseconds +
           to_double(block.size()) * costs.sorted_key_ns;
  }

  void run(const std::vector<Block>& blocks) override { list_of(device_, blocks)->multiplicity(0); }

  bool agrees(const Block& /*block*/, const Block& end, Device& oracle) override {
    return list_of(device_, {end})->keys_from(0, end.size()) ==
           list_of(oracle, {end})->keys_from(0, end.size());
  }

 private:
  [[nodiscard]] std::unique_ptr<KeyList> list_of(Device& device,
                                                 const std::vector<Block>& blocks) const {
    auto list = device.make_key_list(
        {.length = length_,
         .room = capacity_for(to_double(blocks.size() * blocks[0].size())),
         .seeds = {blocks.front().first_seed, blocks.back().first_seed + blocks.back().seeds - 1}});
    on_each_worker(blocks, [&](unsigned i, const Block& block) { list->add(i, 0, block); });
    return list;
  }

  const std::uint32_t length_;
  Device& device_;
  const std::uint64_t max_keys_;
};

class SieveTrial : public Trial {
 public:
  SieveTrial(std::uint32_t seeds, Device& device) {
    for (std::uint32_t seed = '0'; constraints_.size() < seeds; ++seed)
      constraints_.push_back(OffsetConstraint::byte(seed, 0, static_cast<std::uint8_t>(seed)));
    while (sieves_.size() < device.info().workers) sieves_.push_back(device.make_sieve());
  }

  [[nodiscard]] ScanInput input() const override { return {}; }
  [[nodiscard]] std::uint64_t largest_block() const override { return kMaxSieveCount; }
  [[nodiscard]] double planned_ns(const Block& block, const ScanCosts& costs) const override {
    return to_double(constraints_.size()) * plan_sieve({}, kTopByte, block, costs).nanoseconds;
  }

  void run(const std::vector<Block>& blocks) override {
    found_.resize(blocks.size());
    on_each_worker(blocks, [&](unsigned i, const Block& block) {
      found_[i] = sieves_[i]->survivors(constraints_, block.first_offset, block.width);
    });
  }

  bool agrees(const Block& block, const Block& end, Device& oracle) override {
    return renumbered_from(block.width - end.width, found_.back()) ==
           oracle.make_sieve()->survivors(constraints_, end.first_offset, end.width);
  }

 private:
  std::vector<OffsetConstraint> constraints_;
  std::vector<std::unique_ptr<Sieve>> sieves_;
  std::vector<std::vector<std::uint64_t>> found_;  // For each block of the last run.
};

}  // namespace

std::unique_ptr<Trial> make_trial(const Workload& workload, const std::shared_ptr<Device>& device) {
  switch (workload.work) {
    case Work::scan: return std::make_unique<ScanTrial>(workload.query, *device);
    case Work::listing: return std::make_unique<ListingTrial>(workload.query, device);
    case Work::histogram: return std::make_unique<HistogramTrial>(workload.length, *device);
    case Work::key_list: return std::make_unique<KeyListTrial>(workload.length, *device);
    case Work::sieve: return std::make_unique<SieveTrial>(workload.length, *device);
  }
  return nullptr;
}

}  // namespace ens
