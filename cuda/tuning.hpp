// The GPU back end's tuning constants, each with its reason. None of them changes a result. Sizes
// that follow from MT19937 or from a kernel's layout are defined with that kernel.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "backend/planner.hpp"

namespace ens {

/// Limits that tests lower, to reach rare paths with little work.
struct GpuTuning {
  /// The initial length of a worker's candidate buffer, which grows when a block overflows it.
  std::size_t candidate_capacity = 1 << 15;
  /// The fewest positions in a substream that repay the jump to its start.
  std::uint64_t shortest_substream = 1 << 18;
  /// A method for the planner to take wherever it applies.
  std::optional<Method> preferred = {};

  /// Longer lists are sorted by CUB directly. Thrust in CUDA 12.0 to 12.6 casts a radix sort's
  /// count to `int`, and would leave a list of 2^32 keys as it is.
  std::uint64_t max_thrust_sort_keys = INT32_MAX;

  /// Larger tables are reduced in chunks of this many 64-bit words. CUB's reduction takes an `int`
  /// count in CUDA 12.0 and 12.1, and needs headroom to step past the last element.
  int max_reduced_words = 1 << 30;

  /// The substreams whose whole start states a worker prepares at once. 0 lets open_gpus() choose.
  std::uint32_t states_per_batch = 0;
};

namespace gpu {

/// The host threads for each GPU. With two, one's kernel runs while the other reads its results.
inline constexpr unsigned kWorkers = 2;

/// The time that one block of positions should take. It is far below the two seconds after which a
/// display's watchdog ends a kernel.
inline constexpr double kBlockSeconds = 0.05;

/// The compute capability, as 90 for 9.0, whose standard seeding does one shift in
/// kDotProductPeriod by dot products (kernels/seeding_steps.cuh). That gains a fifth on an H200.
/// Every other architecture is unmeasured, and takes plain shifts. To try dot products on another
/// card, put its capability here; 0 gives plain shifts everywhere.
inline constexpr unsigned kDotProductCapability = 90;
inline constexpr unsigned kDotProductPeriod = 3;

/// The threads in a thread block. With eight warps, several thread blocks fit any multiprocessor.
inline constexpr unsigned kThreadBlockSize = 256;

// Each launch bound below is a number of thread blocks that must fit a multiprocessor together. A
// multiprocessor has 65,536 registers, so a bound of 4 leaves each thread 64, a bound of 3 leaves
// 80, and a bound of 2 leaves 128. A kernel that uses none of these bounds lets the compiler
// choose.

/// For the kernels whose time goes into a seeding. With 8, some architectures would spill.
inline constexpr unsigned kMinSeedingBlocks = 4;
/// For scan_shallow_steps, which keeps two runs of table entries in registers.
inline constexpr unsigned kMinShallowStepBlocks = 3;
/// For the kernels of the method `masks` that load every mask from global memory, many at a time.
inline constexpr unsigned kMinMaskBlocks = 2;
/// For the kernels that give each warp a substream. On 7.5 their shared memory admits no more.
inline constexpr unsigned kMinSubstreamBlocks = 2;

/// The largest grid, for each multiprocessor. A few waves of thread blocks even out the load, and
/// grid-stride loops cover any further items.
inline constexpr unsigned kThreadBlocksPerMultiprocessor = 16;

/// At a far offset, scan_masks_in_stages makes up to kMaskStages passes over a seeding, each of
/// which tests kBitsPerMaskStage bits. For 2, 3, 4 and 8 bits an H200 makes 6.0, 4.8, 4.0 and 2.5 G
/// passes a second. A pass of b bits keeps one seed in 2^b, so 2 bits are best. The masks take 20
/// KiB of shared memory.
inline constexpr unsigned kBitsPerMaskStage = 2, kMaskStages = 4;

/// The fewest positions for each thread of scan_masks_in_stages. A thread block loads its masks and
/// drains its queues once, which costs as much as several positions.
inline constexpr std::uint64_t kMinStagedMaskTurns = 32;

/// The values that the bit-sliced kernel makes in one round, and the longest span that it can test.
/// Both follow from the layout in kernels/planes.cuh, and are here for the planner.
inline constexpr std::uint32_t kPlaneValuesPerRound = 1024, kMaxPlaneSpan = 96;

/// The size of PrefixSink's bitmap in shared memory: 7 KiB, the most that lets two thread blocks of
/// seven warps fit 64 KiB.
inline constexpr std::uint32_t kCoarseBitmapBits = 7 << 13;

/// Candidate lists up to this length are sorted on the host, where they do not wait for the other
/// worker's kernel. A search that reports hits sizes its blocks to give up to 16,384 candidates on
/// average, which std::sort takes about 1 ms for.
inline constexpr std::uint64_t kMaxHostSortCandidates = 1 << 15;

/// The whole start states in a batch, for each multiprocessor. One thread seeds each, so fewer
/// leave the card idle: on an H200, Python's dice in a window gain a quarter from 2^17 states
/// against 2^14.
inline constexpr std::uint32_t kStatesPerMultiprocessor = 1024;

/// A batch of whole states takes at most the card's free memory divided by this.
inline constexpr std::size_t kFreeBytesPerBatchByte = 64;

/// The substreams whose sparse start states (kernels/substreams.cuh) are prepared at once, in 32
/// MB.
inline constexpr std::uint32_t kMaxSparseStatesPerBatch = 1 << 18;

/// The sieve keeps a state for each constraint in each substream. This many take 170 MB, with their
/// saved bit planes.
inline constexpr std::uint64_t kMaxSieveStates = 1 << 15;

/// The device memory that a histogram or key list leaves for code, masks, sparse states and
/// candidates. The room for the batches of whole states is added to this.
inline constexpr std::size_t kReservedBytes = 256 << 20;

}  // namespace gpu
}  // namespace ens
