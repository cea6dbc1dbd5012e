// Turns the positions of a block into indices of a histogram's table, for counters and bits alike.
#pragma once

#include "backend/histogram.hpp"
#include "cpu/walk/tiles.hpp"

namespace ens {

/// One thread's walker and buffer. A key's index is key - HistogramPlan::first_key.
class KeyMaker {
 public:
  KeyMaker(const HistogramPlan& plan, const ScanCosts& costs) : plan_(plan), costs_(costs) {}

  /// Calls `counters.add(indices)` for each tile of `block`, leaving out keys that are not in the
  /// table. The block's offsets count from `origin`.
  template <class Counters>
  void add_keys(const Integer& origin, const Block& block, Counters& counters) {
    const ScanInput input = plan_.values_from(origin);
    const std::uint32_t bits = plan_.value_bits();
    walker_.walk(plan_histogram(plan_, origin, block, costs_), input, plan_.symbol(), bits,
                 {.seeding = plan_.seeding, .block = block}, [&](const Tile<Mt19937>& tile) {
                   make_keys(tile, block);
                   std::size_t count = tile.is_full() ? tile.size() : drop_spare_columns(tile);
                   if (plan_.keys < plan_.all_keys()) count = keep_table_keys(count);
                   counters.add({keys_.get(), count});
                 });
  }

 private:
  void make_keys(const Tile<Mt19937>& tile, const Block& block) {
    switch (plan_.kind) {
      case KeyKind::bytes:
      case KeyKind::parities:
        return kernels_.pack_keys(tile.symbols, tile.size(), tile.stride, plan_.length,
                                  symbol_bits_of(plan_.kind), keys_.get());
      case KeyKind::whole: return kernels_.temper(tile.words, tile.size(), keys_.get());
      case KeyKind::value: return kernels_.value_keys(tile.words, tile.size(), keys_.get());
      case KeyKind::column:
        kernels_.value_keys(tile.words, tile.size(), keys_.get());
        return add_offsets(tile, block);
    }
  }

  /// Adds kValueKeys times its position's offset to each key.
  void add_offsets(const Tile<Mt19937>& tile, const Block& block) {
    const std::uint64_t first_column = block.first_offset + tile.first_position % block.width;
    for (std::size_t row = 0; row < tile.rows; ++row) {
      const auto base = static_cast<std::uint32_t>((first_column + row) * kValueKeys);
      for (std::uint32_t& key : std::span(&keys_[row * tile.stride], tile.stride)) key += base;
    }
  }

  /// Removes from `keys_` the columns that are outside the block. Returns the number of keys left.
  std::size_t drop_spare_columns(const Tile<Mt19937>& tile) {
    for (std::size_t row = 1; row < tile.rows; ++row) {
      std::copy_n(&keys_[row * tile.stride], tile.columns, &keys_[row * tile.columns]);
    }
    return tile.rows * tile.columns;
  }

  /// Replaces the first `count` of `keys_` with the indices of those that are in the table. Returns
  /// the number of indices.
  std::size_t keep_table_keys(std::size_t count) {
    const HistogramPlan plan = plan_;
    std::size_t kept = 0;
    for (const std::uint32_t key : std::span(keys_.get(), count)) {
      const std::uint32_t index = key - plan.first_key;
      keys_[kept] = index;
      kept += index < plan.keys ? 1 : 0;
    }
    return kept;
  }

  HistogramPlan plan_;
  ScanCosts costs_;
  const Kernels& kernels_ = cpu_kernels();
  TileWalker<Mt19937> walker_;
  TileBuffer keys_ = make_tile_buffer();
};

}  // namespace ens
