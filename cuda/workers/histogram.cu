// The GPU's Histogram. Its table stays in device memory, where kernels add to it and CUB answers
// questions about it, so only the answers cross to the host.
#include "generic/algorithms.hpp"
#include "sinks/histogram_sinks.cuh"
#include "workers/launcher.cuh"
#include "workers/workers.hpp"

namespace ens::gpu {
namespace {

constexpr std::uint32_t kBins = 4096;

/// Adds the number of counters in `table` that equal `base` + i to bins[i], for each i below kBins.
/// Counters of zero are left out.
__global__ __launch_bounds__(kThreadBlockSize) void bin_counters(CounterTable table,
                                                                 std::uint64_t words,
                                                                 std::uint64_t base,
                                                                 CounterTable bins) {
  __shared__ std::uint32_t mine[kBins];
  for (std::uint32_t i = threadIdx.x; i < kBins; i += blockDim.x) mine[i] = 0;
  __syncthreads();
  for (std::uint64_t i = grid_thread_index(); i < words; i += grid_stride()) {
    table.for_each_count(table.words[i], [&](std::uint64_t count) {
      if (count - base < kBins) atomicAdd(&mine[count - base], 1U);
    });
  }
  __syncthreads();
  for (std::uint32_t i = threadIdx.x; i < kBins; i += blockDim.x) {
    if (mine[i] != 0) add_to_counter(bins, i, mine[i]);
  }
}

/// Chooses the sink and the kernel that count one block.
class BlockCounter {
 public:
  BlockCounter(Launcher& launcher, const HistogramPlan& histogram, CounterTable table,
               const Integer& origin, const Block& block)
      : launcher_(launcher),
        histogram_(histogram),
        block_(block),
        input_(histogram.values_from(origin)),
        scan_(plan_histogram(histogram, origin, block, launcher.costs())),
        base_{.table = table,
              .first_key = histogram.first_key,
              .last_index = static_cast<std::uint32_t>(histogram.keys - 1)} {}

  void queue() const {
    switch (histogram_.kind) {
      case KeyKind::bytes:
        if (histogram_.length == 2) return count_pairs();
        return count_strings<Symbol::top_byte>();
      case KeyKind::parities: return count_strings<Symbol::low_bits>();
      case KeyKind::whole: return scan_keys(ValueSink::for_whole_values(base_));
      case KeyKind::value: return scan_keys(ValueSink::for_columns(base_, 0, 1));
      case KeyKind::column:
        return scan_keys(ValueSink::for_columns(base_, block_.first_offset, block_.width));
    }
  }

 private:
  void count_pairs() const {
    const StringSink<Symbol::top_byte> sink = string_sink<Symbol::top_byte>();
    if (scan_.method == Method::words) {
      launcher_.launch_word_keys(scan_, input_, block_, PairSink{sink});
    } else {
      scan_keys(sink);
    }
  }

  template <Symbol kSymbol>
  void count_strings() const {
    const StringSink<kSymbol> sink = string_sink<kSymbol>();
    if (scan_.method == Method::planes) {
      launcher_.launch_planes(scan_, input_, block_, PlaneKeyReader<std::uint32_t, kSymbol>(),
                              LargeStringSink<kSymbol>{sink});
    } else {
      scan_keys(sink);
    }
  }

  template <Symbol kSymbol>
  [[nodiscard]] StringSink<kSymbol> string_sink() const {
    const std::uint32_t key_mask = UINT32_MAX >> (32 - kSymbolBits<kSymbol> * histogram_.length);
    return {base_, key_mask};
  }

  template <class Sink>
  void scan_keys(const Sink& sink) const {
    launcher_.scan_keys(scan_, input_, block_, sink);
  }

  Launcher& launcher_;
  const HistogramPlan& histogram_;
  const Block& block_;
  ScanInput input_;
  ScanPlan scan_;
  HistogramSinkBase base_;
};

class GpuHistogram : public Histogram {
 public:
  GpuHistogram(int device, const GpuTuning& tuning, const HistogramPlan& plan)
      : plan_(plan),
        stream_(device),
        algorithms_(stream_, tuning),
        table_{words_.reserve(plan.words()), plan.counter_bytes} {
    stream_.zero(table_.words, plan.words() * sizeof(std::uint64_t));
    stream_.wait();
    for (unsigned i = 0; i < kWorkers; ++i)
      workers_.push_back(std::make_unique<WorkerContext>(device, tuning));
  }

  void add(unsigned worker, const Integer& origin, const Block& block) override {
    auto& [stream, launcher] = *workers_.at(worker);
    stream.select_device();
    BlockCounter(launcher, plan_, table_, origin, block).queue();
    stream.wait();
  }

  std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t words) override {
    stream_.select_device();
    std::vector<std::uint64_t> drained = words_.read(first_word, words, stream_);
    stream_.zero(table_.words + first_word, words * sizeof(std::uint64_t));
    stream_.wait();
    return drained;
  }

  void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& words) override {
    stream_.select_device();
    algorithms_.add(staging_.assign(words, stream_), words.size(),
                    {table_.words + first_word, table_.counter_bytes});
    stream_.wait();  // The workers add to these words next, on other streams.
  }

  std::uint64_t covered() override { return counters_at_least(1).counters; }

  // Each pass bins the kBins counts from the lowest one that is left. Counts lie close together, so
  // a few passes take them all.
  Multiplicity multiplicity() override {
    Multiplicity all;
    for (CountSummary summary = counters_at_least(1); summary.counters > 0;) {
      const CounterTable bins{staging_.reserve(kBins), sizeof(std::uint64_t)};
      stream_.zero(bins.words, kBins * sizeof(std::uint64_t));
      launch(bin_counters, grid_stride_shape(plan_.words(), stream_), stream_, table_,
             plan_.words(), summary.min_count, bins);
      for (const std::uint64_t keys : staging_.read(0, kBins, stream_)) {
        if (keys != 0) all[summary.min_count] = keys;
        summary.counters -= keys;
        ++summary.min_count;
      }
      if (summary.counters > 0) summary = counters_at_least(summary.min_count);
    }
    return all;
  }

  std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t max_keys,
                                       bool only_printable) override {
    stream_.select_device();
    // The ranges double in size, since the selected keys may be nearly all of the table or very
    // rare.
    constexpr int kMaxRangeKeys = 1 << 22;
    std::vector<std::uint32_t> keys;
    KeySelection selection{.from = 0,
                           .size = 1 << 10,
                           .count = count,
                           .first_key = plan_.first_key,
                           .printable_bytes = only_printable ? plan_.length : 0};
    for (; selection.from < plan_.keys && keys.size() < max_keys;
         selection.from += selection.size) {
      selection.size = static_cast<int>(std::min<std::uint64_t>(
          std::min(2 * selection.size, kMaxRangeKeys), plan_.keys - selection.from));
      const auto found = algorithms_.select_keys(table_, selection, max_keys - keys.size());
      keys.insert(keys.end(), found.begin(), found.end());
    }
    return keys;
  }

 private:
  CountSummary counters_at_least(std::uint64_t threshold) {
    stream_.select_device();
    return algorithms_.counters_at_least(table_, plan_.words(), threshold);
  }

  HistogramPlan plan_;
  Stream stream_;
  Algorithms algorithms_;
  Buffer<std::uint64_t> words_, staging_;
  CounterTable table_;
  std::vector<std::unique_ptr<WorkerContext>> workers_;
};

}  // namespace

std::unique_ptr<Histogram> make_histogram(int device, const GpuTuning& tuning,
                                          const HistogramPlan& plan) {
  return std::make_unique<GpuHistogram>(device, tuning, plan);
}

}  // namespace ens::gpu
