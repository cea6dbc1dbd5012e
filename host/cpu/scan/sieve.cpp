// The CPU's sieve. It keeps a bit for each offset, which any need that fails there strikes out.
#include <algorithm>

#include "base/bits.hpp"
#include "base/number.hpp"
#include "cpu/walk/tiles.hpp"
#include "cpu/workers.hpp"

namespace ens {
namespace {

class CpuSieve : public Sieve {
 public:
  explicit CpuSieve(const ScanCosts& costs) : costs_(costs) {}

  std::vector<std::uint64_t> survivors(std::span<const Need> needs, std::uint64_t first,
                                       std::uint64_t count) override {
    const Block block{0, 1, 0, count};
    const ScanPlan plan = plan_strands({needs[0].start + first}, needs[0].mask(), block, costs_);
    return plan.method == Method::planes ? by_planes(plan, needs, first, count)
                                         : by_words(needs, first, count);
  }

 private:
  /// The needs take turns, each for long enough to repay bringing its planes into the cache.
  std::vector<std::uint64_t> by_planes(const ScanPlan& plan, std::span<const Need> needs,
                                       std::uint64_t first, std::uint64_t count) {
    constexpr std::size_t kTurn = cpu::kChunksInATurn;
    std::vector<PlaneStrands> planes(needs.size());
    std::vector<PlaneTests> tests;
    for (std::size_t i = 0; i < needs.size(); ++i) {
      planes[i].start(plan, {needs[i].start + first}, {needs[i].seed, 1, 0, count});
      tests.push_back(planes[i].tests_for({{0, needs[i].mask(), needs[i].value_bits()}}));
    }
    std::array<std::array<std::uint8_t, Planes::kChunk>, kTurn> misses;
    std::array<std::uint32_t, Planes::kStreams * Planes::kChunk> passed;
    std::vector<std::uint64_t> offsets;
    while (std::all_of(planes.begin(), planes.end(), std::mem_fn(&PlaneStrands::next_batch))) {
      for (std::uint64_t done = 0, chunks = kTurn; chunks == kTurn;
           done += kTurn * Planes::kChunk) {
        for (std::size_t i = 0; i < needs.size(); ++i) {
          for (chunks = 0; chunks < kTurn && planes[i].next_chunk(needs[i].mask()); ++chunks)
            kernels_.planes.mark_misses(tests[i], i == 0 ? nullptr : misses[chunks].data(),
                                        misses[chunks].data());
        }
        for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
          const std::size_t found = kernels_.planes.list_clear(misses[chunk].data(), passed.data());
          for (const std::uint32_t index : std::span(passed).first(found)) {
            const PlaneStrands::Strand& strand = planes[0].strand(index % 8);
            const std::uint64_t position = done + chunk * Planes::kChunk + index / 8;
            if (position < strand.length) offsets.push_back(strand.first_position + position);
          }
        }
      }
    }
    std::sort(offsets.begin(), offsets.end());
    return offsets;
  }

  /// This is for too few offsets to repay the jumps to eight strands.
  std::vector<std::uint64_t> by_words(std::span<const Need> needs, std::uint64_t first,
                                      std::uint64_t count) {
    alive_.assign(divide_up<std::uint64_t>(count, 64), UINT64_MAX);
    for (const Need& need : needs) {
      const ByteTest test{0, static_cast<std::uint8_t>((1 << need.bits()) - 1), need.wanted};
      walker_.walk_one_seed(
          {need.start + first, 1}, need.symbol, need.seed, count, [&](const Tile<Mt19937>& tile) {
            kernels_.strike_out(tile.symbols, tile.rows, test, &alive_[tile.first_position / 64]);
          });
    }
    std::vector<std::uint64_t> offsets;
    for_each_set_bit(alive_, count, [&](std::size_t offset) { offsets.push_back(offset); });
    return offsets;
  }

  ScanCosts costs_;
  const Kernels& kernels_ = cpu_kernels();
  TileWalker<Mt19937> walker_;
  std::vector<std::uint64_t> alive_;  // a bit for each offset
};

}  // namespace

std::unique_ptr<Sieve> make_cpu_sieve(const ScanCosts& costs) {
  return std::make_unique<CpuSieve>(costs);
}

}  // namespace ens
