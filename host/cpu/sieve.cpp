#include <algorithm>
#include <bit>

#include "base/number.hpp"
#include "cpu/tiles.hpp"
#include "cpu/workers.hpp"

namespace ens {
namespace {

class CpuSieve : public Sieve {
 public:
  std::vector<std::uint64_t> survivors(std::span<const Need> needs, std::uint64_t first,
                                       std::uint64_t count) override {
    alive_.assign(divide_up<std::uint64_t>(count, 64), UINT64_MAX);
    for (const Need& need : needs) {
      const FilterTest test{0, static_cast<std::uint8_t>((1 << need.bits()) - 1), need.wanted};
      walker_.walk_one_seed(
          {need.start + first, 1}, need.symbol, need.seed, count, [&](const Tile<Mt19937>& tile) {
            kernels_.strike_out(tile.symbols, tile.rows, test, &alive_[tile.first_position / 64]);
          });
    }
    std::vector<std::uint64_t> offsets;
    for (std::size_t word = 0; word < alive_.size(); ++word) {
      for (std::uint64_t bits = alive_[word]; bits != 0; bits &= bits - 1)
        offsets.push_back(word * 64 + std::countr_zero(bits));
    }
    offsets.erase(std::lower_bound(offsets.begin(), offsets.end(), count), offsets.end());
    return offsets;
  }

 private:
  const Kernels& kernels_ = cpu_kernels();
  TileWalker<Mt19937> walker_;
  std::vector<std::uint64_t> alive_;  // a bit for each offset
};

}  // namespace

std::unique_ptr<Sieve> make_cpu_sieve() { return std::make_unique<CpuSieve>(); }

}  // namespace ens
