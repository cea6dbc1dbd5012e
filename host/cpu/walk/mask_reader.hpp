#pragma once

#include "cpu/walk/seeded_states.hpp"

namespace ens {

/// The values of a vector of seeds at any offset, four bits at a time, with no jump. The masks are
/// those of the block's first offset; for the one r rows on, they meet the state r words on.
class MaskReader {
 public:
  static constexpr std::size_t kMostLanes = 16;
  using Values = std::array<std::uint32_t, kMostLanes>;

  /// Calls `action(first, count)` for each vector of the seeds, in no set order.
  template <class Action>
  void for_each_vector(const ValuesRead& read, const Seeds& seeds, const Action& action) {
    const Block& block = seeds.block;
    const std::size_t lanes = kernels_.narrow.lanes;
    const std::size_t more = block.width + read.span - 2;
    values_.resize(more + 1);
    load_masks(read.start_of(block));
    for_each_seeded_vector<Mt19937>(
        seeds, (more + MaskedBit::kMostRowsOn) * lanes, buffer_,
        [&](std::uint32_t* states, std::uint64_t first, std::size_t count) {
          extend(states, more, lanes);
          states_ = states;
          known_.assign(more + 1, 0);
          action(first, count);
        });
  }

  /// Has at least these bits, and no wrong one set. Each is worked out only once for a vector.
  const Values& read(std::size_t row, std::uint32_t bits) {
    while ((bits & ~known_[row]) != 0) make_pass(row, bits);
    return values_[row];
  }

 private:
  void load_masks(const Integer& start);
  void make_pass(std::size_t row, std::uint32_t bits);

  const Kernels& kernels_ = cpu_kernels();
  VectorBuffer<std::uint32_t> buffer_;
  std::vector<std::uint32_t> masks_;  // each bit's, between runs of zeros
  std::optional<Integer> start_;      // of those masks
  const std::uint32_t* states_ = nullptr;
  std::vector<Values> values_;
  std::vector<std::uint32_t> known_;  // the bits of each row
};

}  // namespace ens
