// The CPU's tally with a bit for each key. Keys wait in a large batch for each slice of the bitmap,
// so that a slice is brought into the cache once for many of them.
#include <functional>

#include "cpu/count/counters.hpp"
#include "cpu/count/key_maker.hpp"
#include "cpu/workers.hpp"

namespace ens {
namespace {

/// It is cut into slices of whole words, each with a lock. For four bytes a slice is 512 KiB, which
/// fits a second-level cache.
class BitTable {
 public:
  static constexpr unsigned kSliceBits = 10;
  static constexpr std::size_t kSlices = std::size_t{1} << kSliceBits;

  explicit BitTable(std::size_t words)
      : size_(words),
        shift_(6 + shift_to_fit(words - 1, kSliceBits)),
        pages_(words * sizeof(std::uint64_t)) {}

  [[nodiscard]] std::span<std::uint64_t> words() const {
    return {static_cast<std::uint64_t*>(pages_.get()), size_};
  }
  [[nodiscard]] unsigned shift() const { return shift_; }

  void increment(std::size_t slice, std::span<const std::uint32_t> indices) {
    const std::lock_guard lock(locks_[slice]);
    std::uint64_t* const table = words().data();
    visit_each(
        indices, [&](std::uint32_t index) { return table + index / 64; },
        [&](std::uint32_t index) { table[index / 64] |= std::uint64_t{1} << index % 64; });
  }

 private:
  std::size_t size_;
  unsigned shift_;
  ZeroedPages pages_;
  std::vector<std::mutex> locks_{kSlices};
};

class CpuBitmap : public Tally {
 public:
  CpuBitmap(const TallyPlan& plan, const DeviceInfo& device)
      : plan_(plan), costs_(device.costs), table_(plan.words()), workers_(device.workers) {}

  void add(unsigned number, const Integer& origin, const Block& block) override {
    std::unique_ptr<Worker>& worker = workers_.at(number);
    if (!worker) worker = std::make_unique<Worker>(*this);
    worker->keys.walk(origin, block, worker->batches);
  }

  std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t count) override {
    const std::span part = words().subspan(first_word, count);
    std::vector<std::uint64_t> drained(part.begin(), part.end());
    std::fill(part.begin(), part.end(), 0);
    return drained;
  }

  void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& more) override {
    const std::span part = table_.words().subspan(first_word, more.size());
    std::transform(part.begin(), part.end(), more.begin(), part.begin(), std::bit_or());
  }

  std::uint64_t covered() override {
    std::uint64_t sum = 0;
    for (const std::uint64_t word : words()) sum += word == UINT64_MAX ? 64 : std::popcount(word);
    return sum;
  }

  Multiplicity multiplicity() override {
    const std::uint64_t keys = covered();
    return keys == 0 ? Multiplicity{} : Multiplicity{{1, keys}};
  }

  std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t most,
                                       bool only_printable) override {
    const std::span table = words();
    std::vector<std::uint32_t> keys;
    for (std::size_t i = 0; i < table.size() && keys.size() < most && count <= 1; ++i) {
      for (std::uint64_t bits = count == 0 ? ~table[i] : table[i]; bits != 0; bits &= bits - 1) {
        const std::uint64_t index = 64 * i + std::countr_zero(bits);
        const auto key = static_cast<std::uint32_t>(plan_.first_key + index);
        if (index < plan_.keys && keys.size() < most &&
            (!only_printable || is_printable_key(key, plan_.length)))
          keys.push_back(key);
      }
    }
    return keys;
  }

 private:
  struct Worker {
    explicit Worker(CpuBitmap& owner)
        : keys(owner.plan_, owner.costs_),
          batches(owner.table_, owner.plan_.batch_bytes / owner.workers_.size()) {}

    KeyMaker keys;
    BatchedCounters<BitTable> batches;
  };

  /// Returns the bitmap, after adding all that was waiting in batches.
  std::span<std::uint64_t> words() {
    for (const auto& worker : workers_) {
      if (worker) worker->batches.flush();
    }
    return table_.words();
  }

  TallyPlan plan_;
  ScanCosts costs_;
  BitTable table_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace

std::unique_ptr<Tally> make_cpu_bitmap(const TallyPlan& plan, const DeviceInfo& device) {
  return std::make_unique<CpuBitmap>(plan, device);
}

}  // namespace ens
