// The CPU back end's tuning constants, each with its reason. None of them changes a result. The
// planner's costs are in costs.cpp, and simd/kernels.hpp defines "chain" and "group".
#pragma once

#include <cstddef>
#include <cstdint>

namespace ens::cpu {

/// The least time that a block should take, so that the cost of handing it out is negligible.
inline constexpr double kMinBlockSeconds = 0.02;

/// The cores that the workers leave idle while GPUs are opening, if at least as many remain. On 16
/// cores with an H200, that shortens a sweep of all seeds from 0.58 s to 0.52 s.
inline constexpr unsigned kCoresToOpenGpus = 2;

/// The number of vectors of seeds that are seeded together, with 32 vector registers and with 16. A
/// seeding step waits 13 cycles for the previous one, so every spare register gets a chain.
inline constexpr std::size_t kChainsIn32Registers = 20, kChainsIn16Registers = 12;

/// The most seeds whose whole states are made at once. They take 312 KiB, and so fit the L2 cache.
inline constexpr std::size_t kMaxStatesPerGroup = 128;

/// The rows in a tile of Method::words. The state is moved to the start of its buffer after each
/// tile, so a tile should be long, but it must still fit the cache.
inline constexpr std::size_t kTileRowsForOneSeed = 4096, kTileRowsForInterleavedSeeds = 2048;

/// R's seeding is so cheap that the fixed cost of a shallow tile matters. With that seeding, a tile
/// of at most this many rows is kMaxGroupSize seeds wide at any vector width, and still fits the
/// cache. The other seedings would gain about 1%.
inline constexpr std::size_t kMaxRowsOfWideTiles = 24;

/// The fraction of seeds that a first stage aims to pass (see scan/two_stages.hpp). At this rate it
/// costs less to seed the survivors again than to make one more value for every seed.
inline constexpr double kFirstStagePassRate = 0x1p-7;

/// Replaces kFirstStagePassRate for draws of several values, which cost more to test.
inline constexpr double kFirstStagePassRateForWideDraws = 0x1p-4;

/// A scan for steps has only one stage if a first stage would pass more than this fraction of
/// seeds.
inline constexpr double kMaxFirstStagePassRate = 0.125;

/// The fraction of positions that the last prefilter of steps aims to pass. Following the steps
/// from one survivor costs as much as prefiltering 100 positions.
inline constexpr double kLastStagePassRate = 0x1p-8;

/// A prefilter of steps passes any position that meets a long enough run of rejected draws. Such
/// runs may be this fraction of its target pass rate. Doubling the length costs one more pass over
/// a bitmap for each step.
inline constexpr double kLongRunAllowance = 0.25;

/// A prefilter of terms takes no more tests once it covers this many bits. Another would cost more
/// than testing all the terms on the one position in 2^14 that survives.
inline constexpr int kTermPrefilterBits = 14;

/// A list of targets is prefiltered by its byte ranges if they pass less than this fraction of
/// positions. Otherwise it is quicker to look up every position in the list's bitmap.
inline constexpr double kMaxRangePassRate = 0.25;

/// The number of consecutive chunks that the sieve generates for one constraint before it turns to
/// the next, to repay bringing that constraint's planes into the cache.
inline constexpr std::size_t kSieveChunksPerTurn = 16;

/// The limit on the total size of one thread's batches for a table of counters, so that its cache
/// can hold most of them.
inline constexpr std::size_t kMaxBatchBytes = 16 << 20;

/// The number of keys that a thread buffers for a bucket of a key list before it reserves room
/// there with an atomic add.
inline constexpr std::size_t kKeysPerBucketFlush = 64;

/// How many keys ahead a counter is prefetched: about the number of cache misses that a core can
/// have in flight.
inline constexpr std::size_t kPrefetchDistance = 32;

}  // namespace ens::cpu
