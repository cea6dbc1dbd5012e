// The CPU's histogram with a counter for each key. Each thread turns tiles into keys, and adds them
// to a table that all threads share (see counters.hpp).
#include <atomic>
#include <optional>

#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "cpu/count/histogram_base.hpp"
#include "cpu/workers.hpp"

namespace ens {
namespace {

template <class Counter>
class CpuHistogram : public CpuHistogramBase<Counter> {
 public:
  CpuHistogram(const HistogramPlan& plan, const DeviceInfo& device)
      : CpuHistogramBase<Counter>(plan, device), copies_(device.workers) {
    // Touch every page now. Page faults in the first blocks would hold up every thread, and spoil
    // the forecast of the job's time.
    if (plan.is_dense) {
      for_each_chunk([](std::span<Counter> chunk, unsigned /*thread*/) {
        for (std::size_t i = 0; i < chunk.size(); i += 4096 / sizeof(Counter)) chunk[i] = 0;
      });
    }
  }

  void add(unsigned worker, const Integer& origin, const Block& block) override {
    // A tile's keys for columns come a column at a time, so they hit the cache however large the
    // table.
    if (this->plan().keys <= this->costs().max_cached_keys || this->plan().kind == KeyKind::column)
      return this->add_through_copy(worker, origin, block, copies_.at(worker));
    const std::size_t batch_bytes = this->plan().batch_bytes / this->worker_count();
    this->add_in_batches(worker, origin, block, std::min(batch_bytes, cpu::kMaxBatchBytes));
  }

  std::uint64_t covered() override {
    std::atomic<std::uint64_t> covered = 0;
    for_each_chunk([&](std::span<const Counter> chunk, unsigned /*thread*/) {
      covered += chunk.size() - count_equal(chunk, 0);
    });
    return covered;
  }

  Multiplicity multiplicity() override {
    std::vector<CountOfCounts> histograms(this->worker_count());
    for_each_chunk(
        [&](std::span<const Counter> chunk, unsigned thread) { histograms[thread].add(chunk); });
    Multiplicity all;
    for (const CountOfCounts& histogram : histograms) histogram.add_to(all);
    all.erase(0);
    return all;
  }

  std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t max_keys,
                                       bool only_printable) override {
    const HistogramPlan& plan = this->plan();
    const std::span table = this->flushed_table().elements().first(plan.keys);
    std::vector<std::uint32_t> keys;
    for (std::size_t from = 0; from < table.size() && keys.size() < max_keys;
         from += kCountersPerChunk) {
      const std::span chunk = table.subspan(from, std::min(kCountersPerChunk, table.size() - from));
      if (count_equal(chunk, static_cast<Counter>(count)) == 0) continue;
      for (std::size_t i = 0; i < chunk.size() && keys.size() < max_keys; ++i) {
        const auto key = static_cast<std::uint32_t>(plan.first_key + from + i);
        if (chunk[i] == count && (!only_printable || is_printable_key(key, plan.length)))
          keys.push_back(key);
      }
    }
    return keys;
  }

 private:
  static constexpr std::size_t kCountersPerChunk = 1 << 20;

  /// A histogram of the counters' values. Neighbouring counters tend to be equal, and increments of
  /// one bin wait for each other, so each of kWays consecutive counters has bins of its own.
  class CountOfCounts {
   public:
    void add(std::span<const Counter> chunk) {
      bins_.resize(kBins * kWays);
      if (count_equal(chunk, 0) == chunk.size()) return;
      std::uint64_t* const bins = bins_.data();
      for (std::size_t i = 0; i < chunk.size(); ++i) {
        const std::size_t count = chunk[i];
        if (count < kBins) {
          ++bins[count * kWays + i % kWays];
        } else {
          ++large_[count];
        }
      }
    }

    void add_to(Multiplicity& all) const {
      for (const auto& [count, keys] : large_) all[count] += keys;
      for (std::size_t i = 0; i < bins_.size(); ++i) {
        if (bins_[i] != 0) all[i / kWays] += bins_[i];
      }
    }

   private:
    static constexpr std::size_t kBins = 4096;
    static constexpr std::size_t kWays = 4;

    std::vector<std::uint64_t> bins_;
    Multiplicity large_;
  };

  /// Returns the number of counters in `chunk` that equal `value`. The compiler vectorises this far
  /// better than std::count, whose sum has 64 bits.
  static std::size_t count_equal(std::span<const Counter> chunk, Counter value) {
    constexpr std::size_t kRun = 128;
    std::size_t total = 0;
    for (; chunk.size() >= kRun; chunk = chunk.subspan(kRun)) {
      Counter in_run = 0;
      for (std::size_t i = 0; i < kRun; ++i) in_run += static_cast<Counter>(chunk[i] == value);
      total += in_run;
    }
    return total + std::count(chunk.begin(), chunk.end(), value);
  }

  /// Calls `action(chunk, thread)` on all the workers' threads, for chunks that cover the table.
  void for_each_chunk(const std::function<void(std::span<Counter>, unsigned)>& action) {
    const std::span table = this->flushed_table().elements();
    parallel_for(
        divide_up(table.size(), kCountersPerChunk), this->worker_count(),
        [&](std::size_t i, unsigned thread) {
          action(table.subspan(i * kCountersPerChunk,
                               std::min(kCountersPerChunk, table.size() - i * kCountersPerChunk)),
                 thread);
        });
  }

  std::vector<std::optional<PrivateCounters<Counter>>> copies_;  // One for each worker.
};

}  // namespace

std::unique_ptr<Histogram> make_cpu_histogram(const HistogramPlan& plan, const DeviceInfo& device) {
  switch (plan.counter_bytes) {
    case 0: return make_cpu_bitmap(plan, device);
    case 1: return std::make_unique<CpuHistogram<std::uint8_t>>(plan, device);
    case 2: return std::make_unique<CpuHistogram<std::uint16_t>>(plan, device);
    case 4: return std::make_unique<CpuHistogram<std::uint32_t>>(plan, device);
    default: return std::make_unique<CpuHistogram<std::uint64_t>>(plan, device);
  }
}

}  // namespace ens
