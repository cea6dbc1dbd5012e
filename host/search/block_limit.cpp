#include "search/block_limit.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "sweep/sweep.hpp"

namespace ens {

BlockLimit::BlockLimit(const SearchTask& task, unsigned workers) {
  constexpr double kBytesInFlight = 32e6;  // For the hits of all uncommitted blocks.
  constexpr double kMaxHits = 16384;
  constexpr double kMaxReplaySeconds = 0.1;
  const Query& query = task.query();
  std::size_t length = query.pattern.size() + 10 * query.results.size();
  for (const std::string& target : query.targets) {
    length = std::max(length, std::min<std::size_t>(target.size(), kPrefixBytes));
  }
  // A hit's line repeats its offset, in decimal, and its results and call in the program.
  const auto hit_bytes =
      to_double(sizeof(Hit) + 64 + 4 * length + 3 * task.model().traits.call.size() +
                2 * mpz_sizeinbase(query.offset.get_mpz_t(), 10));
  const double blocks = kBlocksAhead * workers;
  // Blocks in progress when the limit is reached are wasted, so each holds a fraction of the limit.
  const double needed = to_double(query.limit.value_or(kMaxU64)) *
                        to_double(std::max<std::size_t>(1, query.targets.size()));
  max_hits_ = std::max(1.0, needed / blocks);
  max_candidates_ = std::min(kMaxHits, kBytesInFlight / hit_bytes / blocks);
  // A counted candidate takes 16 bytes, and a listed hit over 150.
  if (task.count_only()) max_candidates_ *= 16;
  if (query.results.size() == 0) return;
  // A call may have far more candidates than hits, and each candidate must be replayed.
  hit_chance_ = task.model().chance(query);
  max_candidates_ =
      std::min(max_candidates_, kMaxReplaySeconds / task.model().replay_seconds(query));
}

std::uint64_t BlockLimit::max_positions(double density) const {
  const double positions =
      std::min(max_candidates_ / density, max_hits_ / std::min(density, hit_chance_));
  return static_cast<std::uint64_t>(std::clamp<double>(positions, 1, kMaxBlockSize));
}

}  // namespace ens
