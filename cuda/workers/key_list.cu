// The GPU's KeyList, for keys that are too long for a histogram. Kernels append each position's key
// to an array, and a radix sort orders it. Equal keys then form runs, whose lengths are their
// counts.
#include "workers/candidate_list.cuh"
#include "workers/launcher.cuh"
#include "workers/workers.hpp"

namespace ens::gpu {
namespace {

/// Lists the keys from `first_key` to `last_key`. It builds each key from whole values, and stops
/// as soon as the leading bits are out of range. It does not reuse symbols between positions, since
/// sorting a key costs far more than making it.
struct KeySink : Collector {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  std::uint64_t first_key = 0, last_key = 0;
  std::uint32_t length = 0, value_bits = 0;

  __device__ std::uint32_t key_mismatch(Key /*key*/) const { return 0; }

  template <class Values>
  __device__ void consume(Key /*key*/, std::uint64_t /*position*/, Values values) {
    list_key([&](std::uint32_t at) { return values.at(at); });
  }

  /// Lists the key as a side effect, and fails so that the kernel emits nothing more.
  template <class MaskedValues>
  __device__ Verdict test_by_masks(MaskedValues& values) {
    list_key([&](std::uint32_t at) { return values.read(at, value_bits); });
    return Verdict::fails;
  }

  template <class ValueAt>
  __device__ void list_key(const ValueAt& value_at) {
    const std::uint32_t bits = __popc(value_bits);
    std::uint64_t key = 0;
#pragma unroll 1
    for (std::uint32_t at = 0; at < length; ++at) {
      key = key << bits | (value_at(at) & value_bits) >> (__ffs(value_bits) - 1);
      const std::uint32_t bits_to_come = bits * (length - 1 - at);
      if (key < first_key >> bits_to_come || key > last_key >> bits_to_come) return;
    }
    emit(key);
  }
};

/// Runs of kRunBins - 1 keys and more share the last bin, which no count of real seeds reaches.
constexpr std::uint32_t kRunBins = 1 << 16;

/// The runs of a sorted list that start at an index from `from` to `to` - 1.
struct RunRange {
  const std::uint64_t* keys;
  std::uint64_t size;
  std::uint32_t ignored_bits;  ///< The low bits in which the keys of one run may differ.
  std::uint64_t from, to;
};

/// Counts each run in the bin of its length, unless `bins` is null, and emits the key of each run
/// of `wanted_length`.
__global__ __launch_bounds__(kThreadBlockSize) void measure_runs(RunRange runs,
                                                                 unsigned long long* bins,
                                                                 std::uint64_t wanted_length,
                                                                 Collector collector) {
  // Most runs have one key, so each thread counts those privately.
  unsigned long long singles = 0;
  for (std::uint64_t first = runs.from + grid_thread_index(); first < runs.to;
       first += grid_stride()) {
    const std::uint64_t key = runs.keys[first];
    const auto is_same = [&](std::uint64_t i) {
      return (runs.keys[i] ^ key) >> runs.ignored_bits == 0;
    };
    if (first > 0 && is_same(first - 1)) continue;
    std::uint32_t length = 1;
    while (length < kRunBins - 1 && first + length < runs.size && is_same(first + length)) ++length;
    if (length == wanted_length) collector.emit(key);
    if (length == 1) ++singles;
    if (length > 1 && bins != nullptr) atomicAdd(bins + length, 1ULL);
  }
  if (bins != nullptr && singles != 0) atomicAdd(bins + 1, singles);
}

/// What shows that a sort has worked: it keeps the sum, and leaves every key in order.
struct ListSummary {
  unsigned long long sum;            ///< The sum of the keys, modulo 2^64.
  unsigned long long keys_in_order;  ///< The number of keys that are not below their predecessor.
};

/// Adds the summary of `keys` to `*summary`.
__global__ __launch_bounds__(kThreadBlockSize) void summarise_list(const std::uint64_t* keys,
                                                                   std::uint64_t size,
                                                                   ListSummary* summary) {
  ListSummary mine{};
  for (std::uint64_t i = grid_thread_index(); i < size; i += grid_stride()) {
    mine.sum += keys[i];
    if (i == 0 || keys[i - 1] <= keys[i]) ++mine.keys_in_order;
  }
  atomicAdd(&summary->sum, mine.sum);
  atomicAdd(&summary->keys_in_order, mine.keys_in_order);
}

class GpuKeyList : public KeyList {
 public:
  GpuKeyList(int device, const GpuTuning& tuning, const KeyListPlan& plan)
      : plan_(plan),
        stream_(device),
        algorithms_(stream_, tuning),
        selected_keys_(stream_, tuning) {
    keys_.reserve(plan.room);
    stream_.zero(total_.reserve(1), sizeof(unsigned long long));
    stream_.wait();
    for (unsigned i = 0; i < kWorkers; ++i)
      workers_.push_back(std::make_unique<WorkerContext>(device, tuning));
  }

  void add(unsigned worker, const Integer& origin, const Block& block) override {
    auto& [stream, launcher] = *workers_.at(worker);
    stream.select_device();
    const ScanInput input = plan_.values_from(origin);
    KeySink sink{Collector{.list = keys_.get(), .capacity = plan_.room, .totals = total_.get()}};
    sink.first_key = plan_.first_key;
    sink.last_key = plan_.last_key;
    sink.length = plan_.length;
    sink.value_bits = value_bits_of(plan_.kind);
    const ScanPlan scan = plan_scan(input, sink.value_bits, block, launcher.costs());
    switch (scan.method) {
      case Method::shallow: launcher.launch_shallow(input, block, sink); break;
      case Method::masks: launcher.test_by_masks(scan, input, block, sink); break;
      case Method::words: launcher.launch_word_keys(scan, input, block, sink); break;
      case Method::planes:
      case Method::pinned: throw_wrong_method("keys");
    }
    stream.wait();
  }

  bool has_overflowed() override { return total() > plan_.room; }

  Multiplicity multiplicity(unsigned ignored_bits) override {
    Multiplicity all;
    const std::uint64_t size = sort();
    if (size == 0) return all;
    stream_.zero(bins_.reserve(kRunBins), kRunBins * sizeof(unsigned long long));
    launch(
        measure_runs, grid_stride_shape(size, stream_), stream_,
        RunRange{
            .keys = keys_.get(), .size = size, .ignored_bits = ignored_bits, .from = 0, .to = size},
        bins_.get(), /*wanted_length=*/0, Collector{});
    const std::vector<unsigned long long> bins = bins_.read(0, kRunBins, stream_);
    for (std::uint32_t times = 1; times < kRunBins; ++times) {
      if (bins[times] != 0) all[times] = bins[times];
    }
    return all;
  }

  // The ranges double in size, since the wanted keys may be nearly all of the list or very rare.
  std::vector<std::uint64_t> keys_with(std::uint64_t times, std::uint64_t max_keys) override {
    constexpr std::uint64_t kFirstRangeKeys = 1 << 10;
    std::vector<std::uint64_t> keys;
    RunRange runs{.keys = keys_.get(), .size = sort(), .ignored_bits = 0, .from = 0, .to = 0};
    for (; runs.from < runs.size && keys.size() < max_keys; runs.from = runs.to) {
      runs.to = std::min(2 * runs.from + kFirstRangeKeys, runs.size);
      const std::vector<std::uint64_t> more = selected_keys_.list([&](const Collector& collector) {
        launch(measure_runs, grid_stride_shape(runs.to - runs.from, stream_), stream_, runs,
               /*bins=*/nullptr, times, collector);
      });
      keys.insert(keys.end(), more.begin(), more.end());
    }
    keys.resize(std::min<std::size_t>(keys.size(), max_keys));
    return keys;
  }

  std::vector<std::uint64_t> keys_from(std::uint64_t key, std::uint64_t max_keys) override {
    const std::uint64_t size = sort();
    std::uint64_t first = 0;
    for (std::uint64_t end = size; first < end;) {
      const std::uint64_t middle = first + (end - first) / 2;
      if (keys_.read(middle, 1, stream_)[0] < key) {
        first = middle + 1;
      } else {
        end = middle;
      }
    }
    return keys_.read(first, std::min(max_keys, size - first), stream_);
  }

  // A GPU searches all the seeds again in a moment, so the list does not record where keys came
  // from.
  std::vector<SeedRange> seed_ranges_for(std::uint64_t /*key*/) override { return {plan_.seeds}; }

 private:
  std::uint64_t total() {
    stream_.select_device();
    return total_.read(0, 1, stream_)[0];
  }

  /// Sorts the list, unless it is sorted already, and returns its size. Every answer rests on the
  /// order, so a kernel that shares no code with Thrust or CUB checks the result.
  std::uint64_t sort() {
    const std::uint64_t size = std::min(total(), plan_.room);
    if (size == sorted_size_) return size;
    const ListSummary before = summarise(size);
    algorithms_.sort(keys_.get(), size);
    const ListSummary after = summarise(size);
    check_sort(after.keys_in_order == size && after.sum == before.sum);
    sorted_size_ = size;
    return size;
  }

  ListSummary summarise(std::uint64_t size) {
    stream_.zero(summary_.reserve(1), sizeof(ListSummary));
    launch(summarise_list, grid_stride_shape(size, stream_), stream_, keys_.get(), size,
           summary_.get());
    return summary_.read(0, 1, stream_)[0];
  }

  const KeyListPlan plan_;
  Stream stream_;
  Algorithms algorithms_;
  CandidateList selected_keys_;
  Buffer<std::uint64_t> keys_;
  Buffer<unsigned long long> total_, bins_;
  Buffer<ListSummary> summary_;
  std::uint64_t sorted_size_ = 0;
  std::vector<std::unique_ptr<WorkerContext>> workers_;
};

}  // namespace

std::unique_ptr<KeyList> make_key_list(int device, const GpuTuning& tuning,
                                       const KeyListPlan& plan) {
  return std::make_unique<GpuKeyList>(device, tuning, plan);
}

}  // namespace ens::gpu
