// Column i counts the offsets from i to i + window - 1, so the columns are a sliding sum: each is
// the one before it, less one offset and plus another. Only the offsets near the window's two ends
// need a row of counters each. Those in the middle belong to every column, and share one row.
//
//   length 3, window 6    offset    0  1  2 3 4 5  6  7
//                         row       0  1  2 2 2 2  3  4
//                         column 0  x  x  x x x x
//                         column 1     x  x x x x  x
//                         column 2        x x x x  x  x
//
// Each value is therefore generated and counted once, whatever the length.
#include "stats/bias.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "base/numeric.hpp"
#include "stats/distributed_histogram.hpp"

namespace ens::stats {
namespace {

/// The offsets that one sweep counts, in rows of kValueKeys counters.
struct RowSweep {
  KeyKind kind;  ///< `column` for a row for each offset, `value` for one row for all of them.
  OffsetRange offsets;

  [[nodiscard]] std::uint64_t rows() const { return kind == KeyKind::column ? offsets.width : 1; }
  [[nodiscard]] HistogramPlan plan(const Region& region) const {
    return {.kind = kind, .keys = rows() * kValueKeys, .seeding = region.source.seeding};
  }
};

/// Returns the most rows that one sweep may count.
std::uint64_t max_rows_for(unsigned length, const DeviceSet& device_set, std::uint64_t memory) {
  // Beside the table and its drained copy, a worker may hold counters of its own, and during its
  // self-test a table and two more copies.
  const std::uint64_t copies = 2 + 4 * device_set.workers();
  const std::uint64_t spare = memory - std::min(memory, length * sizeof(Column));
  return std::max<std::uint64_t>(1,
                                 std::max(spare, kBufferAllowance) / copies / min_bias_memory(1));
}

std::vector<RowSweep> row_sweeps_for(const Region& region, unsigned length,
                                     std::uint64_t max_rows) {
  std::vector<RowSweep> sweeps;
  const auto add_a_row_each = [&](std::uint64_t first, std::uint64_t width) {
    for (std::uint64_t done = 0; done < width; done += max_rows) {
      sweeps.push_back(
          {KeyKind::column, {.first = first + done, .width = std::min(max_rows, width - done)}});
    }
  };
  const std::uint64_t window = region.window();
  const std::uint64_t edge = length - 1;
  if (window <= length) {
    add_a_row_each(0, window + edge);
  } else {
    add_a_row_each(0, edge);
    sweeps.push_back({KeyKind::value, {.first = edge, .width = window - edge}});
    add_a_row_each(window, edge);
  }
  return sweeps;
}

/// Returns the estimated start of each of `sweeps` in seconds, and then the end of the last.
std::vector<double> start_times(const std::vector<RowSweep>& sweeps, const Region& region,
                                const DeviceSet& device_set) {
  std::vector<double> starts{0};
  for (const RowSweep& rows : sweeps) {
    starts.push_back(starts.back() +
                     seconds_to_add(device_set, rows.plan(region), region, rows.offsets));
  }
  return starts;
}

/// Turns rows into columns as they arrive, so that the rows need not be kept. Until finish(), each
/// column holds its difference from the one before, modulo 2^64.
class SlidingSum {
 public:
  SlidingSum(unsigned length, std::uint64_t window)
      : columns_(length), rows_per_column_(std::min<std::uint64_t>(window, length)) {}

  /// Takes the counters of the next rows, concatenated.
  void add_rows(std::span<const std::uint64_t> counters) {
    for (; !counters.empty(); counters = counters.subspan(kValueKeys), ++row_) {
      Column row;
      for (std::size_t key = 0; key < kValueKeys; ++key) {
        row.counts.at(key / 2) += counters[key];
        row.odd += key % 2 * counters[key];
      }
      const std::size_t first_column = row_ < rows_per_column_ ? 0 : row_ + 1 - rows_per_column_;
      combine(columns_[first_column], row, std::plus());
      if (row_ + 1 < columns_.size()) combine(columns_[row_ + 1], row, std::minus());
    }
  }

  std::vector<Column> finish() {
    for (std::size_t i = 1; i < columns_.size(); ++i)
      combine(columns_[i], columns_[i - 1], std::plus());
    return std::move(columns_);
  }

 private:
  template <class Operation>
  static void combine(Column& column, const Column& other, Operation operation) {
    std::ranges::transform(column.counts, other.counts, column.counts.begin(), operation);
    column.odd = operation(column.odd, other.odd);
  }

  std::vector<Column> columns_;
  const std::size_t rows_per_column_;
  std::size_t row_ = 0;
};

}  // namespace

BiasEstimate estimate_bias(const Region& region, unsigned length, const DeviceSet& device_set,
                           std::uint64_t memory) {
  const std::vector<RowSweep> sweeps =
      row_sweeps_for(region, length, max_rows_for(length, device_set, memory));
  const bool is_split = sweeps.size() > row_sweeps_for(region, length, 2 * length).size();
  return {.passes = is_split ? sweeps.size() : 1,
          .seconds = start_times(sweeps, region, device_set).back()};
}

std::vector<Column> measure_bias(const Region& region, unsigned length, DeviceSet& device_set,
                                 const OnProgress& on_progress, std::uint64_t memory) {
  std::vector<RowSweep> sweeps =
      row_sweeps_for(region, length, max_rows_for(length, device_set, memory));
  std::vector<double> starts = start_times(sweeps, region, device_set);
  const double total = to_double(region.seeds()) * to_double(region.window() + length - 1);
  SlidingSum sum(length, region.window());
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    const auto report = [&](double fraction) {
      const double seconds_done = std::lerp(starts[i], starts[i + 1], fraction);
      if (on_progress) on_progress(seconds_done / starts.back() * total, total);
    };
    const auto count_rows = [&] {
      const HistogramPlan plan = sweeps[i].plan(region);
      DistributedHistogram histogram(device_set, plan);
      const Attempt attempt =
          histogram.add(region, sweeps[i].offsets, report, starts.back() - starts[i + 1]);
      if (attempt == Attempt::gpus_ready) return attempt;
      sum.add_rows(histogram.read([&](Histogram& table) { return table.drain(0, plan.words()); }));
      return Attempt::ended;
    };
    const auto split_sweep = [&] {
      if (sweeps[i].rows() == 1) return false;
      const auto [first, width] = sweeps[i].offsets;
      sweeps[i].offsets.width = width / 2;
      sweeps.insert(sweeps.begin() + static_cast<std::ptrdiff_t>(i) + 1,
                    {KeyKind::column, {.first = first + width / 2, .width = width - width / 2}});
      starts = start_times(sweeps, region, device_set);
      return true;
    };
    run_pass_within_memory(device_set, count_rows, split_sweep, {});
  }
  std::vector<Column> columns = sum.finish();
  for (const Column& column : columns) {
    const std::uint64_t positions_counted =
        std::accumulate(column.counts.begin(), column.counts.end(), std::uint64_t{0});
    if (positions_counted != region.positions())
      throw_miscount(positions_counted, region.positions());
  }
  return columns;
}

}  // namespace ens::stats
