// A walk gives tiles in no set order, and a pair's seeds may fall in different ones. So the tiles
// are first copied into a grid, with a row for each offset and a column for each seed. A row's
// pairs are then two runs of that row, a fixed number of columns apart:
//
//   distance 1       s  s+1  s+2  s+3  s+4  s+5       one walk, and each seed serves two pairs
//   distance 1000    s  s+1  s+2  s+1000  s+1001  s+1002       a walk for each half
#include "cpu/count/pair_counter.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "cpu/walk/tiles.hpp"

namespace ens {
namespace {

struct GridShape {
  explicit GridShape(const PairPlan& plan) {
    // The grid should fit the second-level cache, but each row must repay the kernel's fixed cost.
    constexpr std::size_t kValuesInCache = 1 << 16;
    constexpr std::size_t kMinColumns = 384;
    constexpr std::size_t kMaxColumns = 8192;
    columns = round_up(std::clamp(kValuesInCache / plan.length, kMinColumns, kMaxColumns),
                       2 * cpu_kernels().mt32.group_size);
    partner = std::min<std::uint64_t>(plan.distance, columns / 2);
  }

  [[nodiscard]] std::size_t pairs() const { return columns - partner; }

  std::size_t columns;
  std::size_t partner;  ///< The number of columns from a pair's lower seed to its higher one.
};

ScanInput input_of(const PairPlan& plan) {
  return {.origin = plan.origin, .source = {.seeding = plan.seeding}};
}

class CpuPairCounter : public PairCounter {
 public:
  CpuPairCounter(const PairPlan& plan, const ScanCosts& costs)
      : plan_(plan),
        costs_(costs),
        input_(input_of(plan)),
        shape_(plan),
        grid_(shape_.columns * plan.length + kVectorPadding),
        sums_(plan.length) {}

  void add(std::uint64_t first_seed, std::uint64_t count) override {
    for (std::uint64_t done = 0; done < count; done += shape_.pairs()) {
      const std::size_t pairs = std::min<std::uint64_t>(shape_.pairs(), count - done);
      const std::uint64_t seed = first_seed + done;
      if (plan_.distance == shape_.partner && plan_.distance <= pairs) {
        fill_columns(0, seed, pairs + shape_.partner);
      } else {
        fill_columns(0, seed, pairs);
        fill_columns(shape_.partner, seed + plan_.distance, pairs);
      }
      for (std::size_t row = 0; row < plan_.length; ++row) {
        std::uint32_t* const values = &grid_[row * shape_.columns];
        kernels_.temper(values, shape_.partner + pairs, values);
        kernels_.add_pairs(values, values + shape_.partner, pairs, sums_[row]);
      }
    }
  }

  [[nodiscard]] std::span<const PairSums> sums() const override { return sums_; }

 private:
  /// Writes the untempered words of `seeds` seeds into the columns from `first_column` on.
  void fill_columns(std::size_t first_column, std::uint64_t first_seed, std::size_t seeds) {
    const Block block{.first_seed = first_seed, .seeds = seeds, .width = plan_.length};
    const auto copy_tile = [&](const Tile<Mt19937>& tile) {
      std::uint32_t* const corner = &grid_[tile.first_position % block.width * shape_.columns +
                                           first_column + tile.first_position / block.width];
      for (std::size_t row = 0; row < tile.rows; ++row)
        std::copy_n(tile.words + row * tile.stride, tile.columns, corner + row * shape_.columns);
    };
    walker_.walk(plan_scan(input_, UINT32_MAX, block, costs_), input_, std::nullopt, UINT32_MAX,
                 {.seeding = plan_.seeding, .block = block}, copy_tile);
  }

  const Kernels& kernels_ = cpu_kernels();
  const PairPlan plan_;
  const ScanCosts costs_;
  const ScanInput input_;
  const GridShape shape_;
  TileWalker<Mt19937> walker_;
  std::vector<std::uint32_t> grid_;
  std::vector<PairSums> sums_;
};

}  // namespace

std::unique_ptr<PairCounter> make_pair_counter(const PairPlan& plan, const ScanCosts& costs) {
  return std::make_unique<CpuPairCounter>(plan, costs);
}

std::uint64_t pair_counter_bytes(const PairPlan& plan) {
  return plan.length * (GridShape(plan).columns * sizeof(std::uint32_t) + sizeof(PairSums));
}

double nanoseconds_per_pair(const PairPlan& plan, const ScanCosts& costs) {
  const GridShape shape(plan);
  const Block block{.seeds = shape.columns, .width = plan.length};
  // Summing a pair takes about as long as counting a value in a small table.
  return plan_scan(input_of(plan), UINT32_MAX, block, costs).nanoseconds /
             to_double(shape.pairs()) +
         plan.length * costs.count_cached_ns;
}

}  // namespace ens
