#include "search/worker.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace ens {

SearchWorker::SearchWorker(const SearchTask& task, const HitLimits& limits, Device& device,
                           ReplayPool& pool, const HitFormatter& formatter)
    : task_(task),
      limits_(limits),
      device_(device.info()),
      pool_(pool),
      formatter_(formatter),
      scanner_(device.make_scanner()),
      replayer_(task.model().make_replayer()),
      self_test_(device) {}

std::vector<BlockResult> SearchWorker::search(const Block& block) {
  const std::shared_ptr<const ActiveTargets> targets = limits_.active_targets();
  const SharedProbe& probe = targets->probe();
  const bool counts_on_device = task_.count_only() && targets->is_countable();
  self_test_.check(*scanner_, probe, block, /*will_count=*/counts_on_device);
  const Tally tally = counts_on_device
                          ? scanner_->count(probe, block)
                          : Tally{.passed = 0, .undecided = scanner_->find(probe, block)};
  check_candidate_order(tally.undecided, block, device_.name);
  std::vector<BlockResult> results = verify_in_chunks({*targets, block, tally.undecided});
  if (counts_on_device)
    results.emplace_back().counts.push_back({.target = 0, .hits = tally.passed});
  return results;
}

std::vector<BlockResult> SearchWorker::verify_in_chunks(const Chunk& all) {
  // Replays differ in cost, so a few chunks for each thread balance the load.
  constexpr unsigned kChunksPerThread = 2;
  std::vector<BlockResult> results;
  if (device_.is_own_cpu) {  // The CPU's workers already occupy every thread that is allowed.
    results.push_back(verify(all, *replayer_));
    return results;
  }
  const auto chunks =
      split_into_chunks(all.candidates, all.block.width, kChunksPerThread * pool_.threads());
  results.resize(chunks.size());
  pool_.for_each(chunks.size(), [&](std::size_t i, Replayer& replayer) {
    results[i] = verify({all.targets, all.block, chunks[i]}, replayer);
  });
  return results;
}

BlockResult SearchWorker::verify(const Chunk& chunk, Replayer& replayer) const {
  return task_.count_only() ? count_hits(chunk, replayer) : list_hits(chunk, replayer);
}

BlockResult SearchWorker::list_hits(const Chunk& chunk, Replayer& replayer) const {
  const CandidateVerifier verifier = chunk.targets.verifier();
  BlockResult result;
  std::unordered_map<std::uint32_t, std::uint64_t> hits_by_target;
  for (const Candidate candidate : chunk.candidates) {
    for (const std::uint32_t target : chunk.targets.targets_of(candidate)) {
      if (limits_.is_full(target) || hits_by_target[target] == limits_.limit()) continue;
      if (auto hit = verifier.verify(replayer, chunk.block, candidate, target, device_.name)) {
        result.hits.push_back(std::move(*hit));
        ++hits_by_target[target];
      }
    }
  }
  // Targets that match at one position are reported in list order, whichever prefix found them.
  const auto precedes = [](const Hit& a, const Hit& b) {
    if (a.seed != b.seed) return a.seed < b.seed;
    return a.offset != b.offset ? a.offset < b.offset : a.target < b.target;
  };
  if (!task_.query().targets.empty()) std::sort(result.hits.begin(), result.hits.end(), precedes);
  if (!formatter_) return result;
  for (const Hit& hit : std::exchange(result.hits, {})) {
    result.text += formatter_(hit);
    result.lines.push_back({.target = hit.target, .end = result.text.size()});
  }
  return result;
}

BlockResult SearchWorker::count_hits(const Chunk& chunk, Replayer& replayer) const {
  const CandidateVerifier verifier = chunk.targets.verifier();
  BlockResult result;
  for (const Candidate candidate : chunk.candidates) {
    for (const std::uint32_t target : chunk.targets.targets_of(candidate)) {
      if (verifier.is_certain(target) ||
          verifier.verify(replayer, chunk.block, candidate, target, device_.name))
        result.counts.push_back({.target = target, .hits = 1});
    }
  }
  return result;
}

}  // namespace ens
