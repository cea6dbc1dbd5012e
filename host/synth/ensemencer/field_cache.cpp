#include "synth/ensemencer/field_cache.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "ens/error.hpp"
#include "mt19937/simd_loops.hpp"

namespace ens::synth {

void read_symbols(TileWalker<Mt19937>& walker, Symbol symbol, std::uint32_t seed,
                  std::uint64_t offset, std::size_t count, std::uint8_t* out) {
  walker.walk_one_seed({offset, 1}, symbol, seed, count, [&](const Tile<Mt19937>& tile) {
    std::copy_n(tile.symbols, tile.rows, out + tile.first_position);
  });
}

void FieldCache::require(BranchPosition position, std::uint64_t count) {
  const std::size_t have = top_bytes_[position.seed].size();
  const std::size_t needed = position.offset + count + 2 * kVectorPadding;
  if (needed <= have) return;
  if (needed > kMaxU32)
    throw RunError("the program's offsets have outgrown 32 bits; lower --max-skip");
  const std::size_t size = std::max(needed + 4096, have + have / 2);
  top_bytes_[position.seed].resize(size);
  low_bytes_[position.seed].resize(size);
  read_symbols(walker_, Symbol::top_byte, position.seed, have, size - have,
               &top_bytes_[position.seed][have]);
  read_symbols(walker_, Symbol::low_bits, position.seed, have, size - have,
               &low_bytes_[position.seed][have]);
}

void FieldCache::trim() {
  constexpr std::size_t kMaxValues = 150'000'000;
  std::size_t values = 0;
  for (const auto& field : top_bytes_) values += field.size();
  if (values > kMaxValues) top_bytes_ = low_bytes_ = {};
}

}  // namespace ens::synth
