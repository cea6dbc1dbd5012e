// The kernel of the method `masks` for terms, as in `--target Hi --offset 1e9`.
//
// A pass over a seeding costs less the fewer bits it yields, and two bits already reject three
// seeds in four. So the prefilter's bits are tested in stages of one pass each, with their masks in
// shared memory. The survivors of a stage wait in a WarpQueue until they fill the warp, which makes
// 1 + 1/4 + 1/16 + ... passes for each seed. Those of the last stage are tested in full.
#pragma once

#include "backend/planner.hpp"
#include "kernels/mask_kernels.cuh"

namespace ens::gpu {

/// The bits that the stages test, in order. Test i belongs to stage i / kBitsPerMaskStage.
struct MaskStages {
  static constexpr unsigned kMaxTests = kMaskStages * kBitsPerMaskStage;

  /// `prefilter` must fix at most kMaxTests bits. The last bit is repeated to fill the last stage.
  explicit MaskStages(const std::vector<BitTest>& prefilter) {
    unsigned tests = 0;
    const auto add = [&](std::uint32_t value_at, std::uint32_t bit, std::uint32_t bits) {
      places[tests] = 32 * value_at + bit;
      wanted |= (bits >> bit & 1) << tests++;
    };
    for (const BitTest& test : prefilter) {
      for (std::uint32_t left = test.mask; left != 0; left &= left - 1)
        add(test.at, std::countr_zero(left), test.bits);
    }
    while (tests % kBitsPerMaskStage != 0)
      add(prefilter.back().at, places[tests - 1] % 32, prefilter.back().bits);
    count = tests / kBitsPerMaskStage;
  }

  std::uint32_t count = 0;               ///< The number of stages, which may be 0.
  std::uint32_t places[kMaxTests] = {};  ///< 32 * the value's index in a match + the bit's index.
  std::uint32_t wanted = 0;              ///< Bit i is the outcome that passes test i.
};

/// Returns the mask over seeding word `i` that gives `bit` of the value at `row` of `table`.
///
/// The table's mask for that row reaches past the seeding words, into the first twisted words. But
/// twisted word k is linear in the seeding words k, k + 1 and k + m, so its mask is folded onto
/// those.
__device__ inline std::uint32_t seeding_word_mask(MaskTable table, std::uint32_t row,
                                                  std::uint32_t bit, std::uint32_t i) {
  const std::uint32_t* const masks = table.entries_for(row, bit / 8) + bit % 8;
  // The row reaches row % kRows twisted words. A `k` that has wrapped below zero fails that test
  // too. The table holds the masks of eight bits for each word.
  const auto over_twisted = [&](std::uint32_t k) {
    return k < row % MaskTable::kRows ? masks[8 * (Mt::n + k)] : 0;
  };
  // This is the transpose of y >> 1 ^ (y & 1) * a, where y joins words k and k + 1.
  const auto over_joined = [&](std::uint32_t k) {
    return over_twisted(k) << 1 | (__popc(over_twisted(k) & Mt::a) & 1);
  };
  constexpr std::uint32_t kTopBit = 1U << 31;
  return masks[8 * i] ^ over_twisted(i - Mt::m) ^ (over_joined(i) & kTopBit) ^
         (over_joined(i - 1) & ~kTopBit);
}

/// The masks of every stage for one offset, in shared memory.
class StageMasks {
 public:
  /// Every thread of the thread block must call this together.
  __device__ static void load(const MaskStages& stages, MaskTable table, std::uint32_t row) {
    __syncthreads();
#pragma unroll
    for (unsigned test = 0; test < MaskStages::kMaxTests; ++test) {
      if (test / kBitsPerMaskStage >= stages.count) break;
      const std::uint32_t place = stages.places[test];
#pragma unroll 1
      for (std::uint32_t i = threadIdx.x; i < Mt::n; i += blockDim.x) {
        of_stage(test / kBitsPerMaskStage)[i * kBitsPerMaskStage + test % kBitsPerMaskStage] =
            seeding_word_mask(table, row + place / 32, place % 32, i);
      }
    }
    __syncthreads();
  }

  /// Makes one pass over the seeding of `seed`, and returns whether it passes `stage`.
  template <class Cursor>
  __device__ static bool passes(const MaskStages& stages, unsigned stage,
                                typename Cursor::Seed seed) {
    static_assert(kBitsPerMaskStage == 2, "one load must bring the masks of two words");
    const auto* const pairs = reinterpret_cast<const uint4*>(of_stage(stage));
    std::uint32_t sums[kBitsPerMaskStage] = {};
    Cursor::for_each_word(seed, [&](std::uint32_t i, std::uint32_t j, std::uint32_t word) {
      const uint4 pair = (pairs + i / 2)[j / 2];
      sums[0] = xor_masked(sums[0], word, j % 2 == 0 ? pair.x : pair.z);
      sums[1] = xor_masked(sums[1], word, j % 2 == 0 ? pair.y : pair.w);
    });
    std::uint32_t mismatch = 0;
#pragma unroll
    for (unsigned b = 0; b < kBitsPerMaskStage; ++b)
      mismatch |= __popc(sums[b]) ^ stages.wanted >> (stage * kBitsPerMaskStage + b);
    return (mismatch & 1) == 0;
  }

 private:
  __device__ static std::uint32_t* of_stage(unsigned stage) {
    __shared__ __align__(16) std::uint32_t masks[kMaskStages][Mt::n * kBitsPerMaskStage];
    return masks[stage];
  }
};

/// Tests the offset `row` of `block` for the seeds with the indices `first` + lane(), that plus
/// `stride`, and so on. The whole warp must call this together.
template <class Cursor, class Sink>
__device__ void scan_row_in_stages(const ShallowBlock& block, MaskTable table,
                                   const MaskStages& stages, std::uint32_t row, std::uint64_t first,
                                   std::uint32_t stride, Sink& sink) {
  // The items number this warp's seeds from 0, in the order taken. Queue s holds the survivors of
  // stage s.
  WarpQueue<std::uint32_t, kMaskStages> queues;
  const auto index_of = [&](std::uint32_t item) {
    return first + std::uint64_t{item / kWarpSize} * stride + item % kWarpSize;
  };
  for (std::uint32_t next_item = 0;;) {
    // The latest stage with a full queue goes first, so that no queue overflows. Once the seeds
    // have run out, the earliest stage with any survivor does.
    unsigned stage = stages.count;
    while (stage > 0 && queues.size(stage - 1) < kWarpSize) --stage;
    if (stage == 0 && index_of(next_item) >= block.seeds) {
      while (stage < stages.count && queues.size(stage) == 0) ++stage;
      if (stage++ == stages.count) return;
    }
    std::uint32_t item = next_item + lane();
    const bool has_seed = stage == 0 ? index_of(item) < block.seeds : queues.pop(item, stage - 1);
    if (stage == 0) next_item += kWarpSize;
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + index_of(item));
    if (stage < stages.count) {
      queues.push(has_seed && StageMasks::passes<Cursor>(stages, stage, seed), item, stage);
    } else if (MaskedValues<Cursor> values(table, seed, row);
               has_seed && sink.test_by_masks(values) == Verdict::passes) {
      sink.emit(make_candidate(index_of(item) * block.width + row));
    }
  }
}

/// Python's seeding would spill from the registers that kMinSeedingBlocks leaves a thread.
template <class Cursor>
inline constexpr unsigned kMinStagedMaskBlocks =
    std::is_same_v<Cursor, PythonCursor> ? kMinMaskBlocks : kMinSeedingBlocks;

/// Scans for a TermSink. Row 0 of `table`, whose packed_bits must be 0, is the block's first
/// offset. Each offset has its own masks, so the thread blocks are divided among the offsets.
template <class Cursor, class Sink>
__global__ __launch_bounds__(
    kThreadBlockSize,
    kMinStagedMaskBlocks<Cursor>) void scan_masks_in_stages(ShallowBlock block, MaskTable table,
                                                            MaskStages stages, Sink sink) {
  const std::uint32_t parts_per_row = max(1U, gridDim.x / block.width);
  sink.start();
  for (std::uint32_t part = blockIdx.x; part < parts_per_row * block.width; part += gridDim.x) {
    const std::uint32_t row = part / parts_per_row;
    StageMasks::load(stages, table, row);
    scan_row_in_stages<Cursor>(block, table, stages, row,
                               part % parts_per_row * blockDim.x + (threadIdx.x - lane()),
                               parts_per_row * blockDim.x, sink);
  }
  sink.finish();
}

}  // namespace ens::gpu
