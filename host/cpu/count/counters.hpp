// A table of counters that many threads add to, and the two ways that a thread feeds it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <span>
#include <vector>

#include "base/memory.hpp"
#include "cpu/tuning.hpp"

namespace ens {

/// It is cut into slices by the top bits of the index, each with a lock, so no add is atomic.
template <class Counter>
class CounterTable {
 public:
  static constexpr unsigned kSliceBits = 8;
  static constexpr std::size_t kSlices = std::size_t{1} << kSliceBits;

  explicit CounterTable(std::size_t size)
      : size_(size),
        shift_(std::max(static_cast<unsigned>(std::bit_width(size - 1)), kSliceBits) - kSliceBits),
        pages_(size * sizeof(Counter)) {}

  [[nodiscard]] std::span<Counter> counters() const {
    return {static_cast<Counter*>(pages_.get()), size_};
  }

  /// An index's slice is `index >> shift()`.
  [[nodiscard]] unsigned shift() const { return shift_; }

  /// The indices must all be in that slice.
  void increment(std::size_t slice, std::span<const std::uint32_t> indices) {
    const std::lock_guard lock(locks_[slice]);
    Counter* const table = counters().data();
    std::size_t i = 0;
    for (; i + cpu::kPrefetchDistance < indices.size(); ++i) {
      __builtin_prefetch(table + indices[i + cpu::kPrefetchDistance], 1, 2);
      ++table[indices[i]];
    }
    for (; i < indices.size(); ++i) ++table[indices[i]];
  }

  /// For a table that increment() is not used on.
  void add(std::span<const std::uint32_t> amounts) {
    const std::lock_guard lock(locks_[0]);
    const std::span table = counters();
    for (std::size_t i = 0; i < table.size(); ++i) table[i] += static_cast<Counter>(amounts[i]);
  }

 private:
  std::size_t size_;
  unsigned shift_;
  ZeroedPages pages_;
  std::vector<std::mutex> locks_{kSlices};
};

/// For a table that fits the cache: the thread counts in a copy of its own.
template <class Counter>
class PrivateCounters {
 public:
  explicit PrivateCounters(CounterTable<Counter>& table)
      : table_(table), counts_(table.counters().size()) {}

  void add(std::span<const std::uint32_t> indices) {
    std::uint32_t* const counts = counts_.data();
    for (const std::uint32_t index : indices) ++counts[index];
  }

  /// At least once for every 2^32-1 indices.
  void flush() {
    table_.add(counts_);
    std::fill(counts_.begin(), counts_.end(), 0);
  }

 private:
  CounterTable<Counter>& table_;
  std::vector<std::uint32_t> counts_;
};

/// For a large table: indices wait in a batch for each slice. A full batch touches few pages, and
/// its cache misses overlap.
template <class Counter>
class BatchedCounters {
 public:
  BatchedCounters(CounterTable<Counter>& table, std::size_t bytes)
      : table_(table),
        // An odd number of cache lines, so that the batches' ends do not compete for one set.
        pitch_(static_cast<std::uint32_t>(std::min(bytes, kMostBytes) / kSlices / 64 | 1) * 16),
        pages_(kSlices * pitch_ * sizeof(std::uint32_t)) {
    for (std::size_t slice = 0; slice < kSlices; ++slice) ends_[slice] = start(slice);
  }

  void add(std::span<const std::uint32_t> indices) {
    const unsigned shift = table_.shift();
    for (const std::uint32_t index : indices) {
      const std::size_t slice = index >> shift;
      std::uint32_t*& end = ends_[slice];
      __builtin_prefetch(end + 16, 1);
      *end++ = index;
      if (end == start(slice + 1)) [[unlikely]]
        flush(slice);
    }
  }

  void flush() {
    for (std::size_t slice = 0; slice < kSlices; ++slice) flush(slice);
  }

 private:
  static constexpr std::size_t kSlices = CounterTable<Counter>::kSlices;
  static constexpr std::size_t kMostBytes = 16 << 20;

  [[nodiscard]] std::uint32_t* start(std::size_t slice) const {
    return static_cast<std::uint32_t*>(pages_.get()) + slice * pitch_;
  }

  void flush(std::size_t slice) {
    table_.increment(slice, {start(slice), ends_[slice]});
    ends_[slice] = start(slice);
  }

  CounterTable<Counter>& table_;
  std::uint32_t pitch_;
  ZeroedPages pages_;
  std::array<std::uint32_t*, kSlices> ends_{};
};

}  // namespace ens
