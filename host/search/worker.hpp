// One worker thread's part of a search: it self-tests any kernel that is new to it, scans each
// block, and has the candidates verified.
#pragma once

#include <vector>

#include "backend/self_test.hpp"
#include "search/hit_limits.hpp"
#include "search/task.hpp"
#include "verify/replay_pool.hpp"

namespace ens {

/// The verified results of one block, or of a chunk of its candidates.
struct BlockResult {
  struct TargetCount {
    std::uint32_t target;
    std::uint64_t hits;
  };

  struct Line {
    std::size_t target;
    std::size_t end;  ///< In `text`.
  };

  // Only one of `hits`, `lines` and `counts` is filled. Hits and lines are in output order.
  std::vector<Hit> hits;
  std::vector<Line> lines;  ///< In place of `hits`, if the worker has a HitFormatter.
  std::string text;
  std::vector<TargetCount> counts;  ///< If the task only counts.
};

class SearchWorker {
 public:
  /// Every argument must outlive the worker. `formatter` may be empty.
  SearchWorker(const SearchTask& task, const HitLimits& limits, Device& device, ReplayPool& pool,
               const HitFormatter& formatter);

  /// Returns the block's results in order, a chunk at a time. Throws DeviceError or BackendFault.
  std::vector<BlockResult> search(const Block& block);

 private:
  /// Consecutive candidates of one block, which one thread verifies.
  struct Chunk {
    const ActiveTargets& targets;
    const Block& block;
    std::span<const Candidate> candidates;
  };

  std::vector<BlockResult> verify_in_chunks(const Chunk& all);
  BlockResult verify(const Chunk& chunk, Replayer& replayer) const;
  BlockResult list_hits(const Chunk& chunk, Replayer& replayer) const;
  BlockResult count_hits(const Chunk& chunk, Replayer& replayer) const;

  const SearchTask& task_;
  const HitLimits& limits_;
  const DeviceInfo& device_;
  ReplayPool& pool_;
  const HitFormatter& formatter_;
  std::unique_ptr<Scanner> scanner_;
  std::unique_ptr<Replayer> replayer_;
  SelfTest self_test_;
};

}  // namespace ens
