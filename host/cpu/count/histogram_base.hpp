// What the CPU's two histograms, of counters and of bits, have in common: the shared table, and
// each thread's means of adding to it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "backend/device.hpp"
#include "cpu/count/counters.hpp"
#include "cpu/count/key_maker.hpp"

namespace ens {

/// `Counter` is as for CounterTable.
template <class Counter>
class CpuHistogramBase : public Histogram {
 public:
  CpuHistogramBase(const HistogramPlan& plan, const DeviceInfo& device)
      : plan_(plan), costs_(device.costs), table_(plan.words()), workers_(device.workers) {}

  std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t words) final {
    return flushed_table().drain(first_word, words);
  }

  void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& words) final {
    table_.absorb(first_word, words);
  }

 protected:
  [[nodiscard]] const HistogramPlan& plan() const { return plan_; }
  [[nodiscard]] const ScanCosts& costs() const { return costs_; }
  [[nodiscard]] unsigned worker_count() const { return static_cast<unsigned>(workers_.size()); }

  /// Counts the keys of `block` through the batches of worker `number`. On the worker's first call
  /// its batches are given about `batch_bytes` in all.
  void add_in_batches(unsigned number, const Integer& origin, const Block& block,
                      std::size_t batch_bytes) {
    Worker& worker = worker_at(number);
    if (!worker.batches) worker.batches.emplace(table_, batch_bytes);
    worker.keys.add_keys(origin, block, *worker.batches);
  }

  /// Counts the keys of `block` in `counters`, a copy of the table that belongs to worker `number`,
  /// and then adds that copy to the table. The copy is made on the worker's first call.
  void add_through_copy(unsigned number, const Integer& origin, const Block& block,
                        std::optional<PrivateCounters<Counter>>& counters) {
    if (!counters) counters.emplace(table_);
    worker_at(number).keys.add_keys(origin, block, *counters);
    counters->flush();
  }

  /// Returns the table, after adding every key that waits in a batch. No thread may be adding.
  CounterTable<Counter>& flushed_table() {
    for (const std::unique_ptr<Worker>& worker : workers_) {
      if (worker && worker->batches) worker->batches->flush();
    }
    return table_;
  }

 private:
  struct Worker {
    Worker(const HistogramPlan& plan, const ScanCosts& costs) : keys(plan, costs) {}

    KeyMaker keys;
    std::optional<BatchedCounters<Counter>> batches;
  };

  Worker& worker_at(unsigned number) {
    std::unique_ptr<Worker>& worker = workers_.at(number);
    if (!worker) worker = std::make_unique<Worker>(plan_, costs_);
    return *worker;
  }

  HistogramPlan plan_;
  ScanCosts costs_;
  CounterTable<Counter> table_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace ens
