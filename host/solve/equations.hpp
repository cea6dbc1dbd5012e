// Recovers a seed from a few whole values by running MT19937 and its seeding backwards.
//
// Write x for the seeding words, and w[k] for the value at offset k before tempering. With mix()
// for the twist without its middle word,
//
//   w[k]       = x[k+397] ^ mix(x[k], x[k+1])              for k < 227
//   w[k + 227] = w[k]     ^ mix(x[k+227], x[k+228])        for any k
//
// Every function here takes untempered words, and returns a superset of the seeds that give them.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ens/seeding.hpp"
#include "ens/twister.hpp"

namespace ens {

/// The distance at which one value's word enters another's directly.
inline constexpr std::uint32_t kLag = Mt19937::n - Mt19937::m;

/// The last k for which x[k+228] is still a seeding word.
inline constexpr std::uint32_t kLastLaggedOffset = Mt19937::m - 2;

/// Returns the standard seeds with w[k] = `first` and w[k+1] = `second`, for k + 1 < kLag.
std::vector<std::uint32_t> seeds_from_adjacent_words(std::uint32_t k, std::uint32_t first,
                                                     std::uint32_t second);

/// The words w[k] and w[k + kLag] of one offset k.
struct LaggedPair {
  std::uint32_t early, late;
};

/// Returns the two seeds that may give `pair` at offset `k`, which is at most kLastLaggedOffset.
/// `seeding` must be the standard one or R's.
std::array<std::uint32_t, 2> seeds_from_lagged_pair(Seeding seeding, std::uint32_t k,
                                                    LaggedPair pair);

/// The number of pairs, at consecutive offsets, that determine a 64-bit seed of Python's.
inline constexpr std::uint32_t kPythonPairs = 5;

/// Returns the seed of one word and the seed of two words that may give `pairs` with Python's
/// seeding. The first pair is at offset `k`, and the last at most at kLastLaggedOffset.
std::array<std::uint64_t, 2> python_seeds_from_lagged_pairs(
    std::uint32_t k, const std::array<LaggedPair, kPythonPairs>& pairs);

/// Returns the distinct seeds from which `seeding` may have made the 624 words at `state`. Reads
/// only a few of them, and not word 0.
std::vector<std::uint64_t> seeds_from_first_state(Seeding seeding, const std::uint32_t* state);

}  // namespace ens
