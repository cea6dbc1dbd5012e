#include "verify/replay_pool.hpp"

#include <algorithm>

#include "base/numeric.hpp"

namespace ens {

std::vector<std::span<const Candidate>> split_into_chunks(std::span<const Candidate> candidates,
                                                          std::uint64_t width, std::size_t chunks) {
  // A chunk that starts inside a seed's window must jump there, at the cost of about 20 replays.
  constexpr std::size_t kMinCandidatesToSplitSeed = 64;
  const std::size_t share = divide_up(candidates.size(), chunks);
  std::vector<std::span<const Candidate>> cut;
  while (!candidates.empty()) {
    std::size_t size = std::min(share, candidates.size());
    const std::uint64_t seed = position_of(candidates[size - 1]) / width;
    const std::size_t max_size =
        std::min(std::max(2 * share, kMinCandidatesToSplitSeed), candidates.size());
    while (size < max_size && position_of(candidates[size]) / width == seed) ++size;
    // Targets that match at one position must be sorted within one chunk.
    while (size < candidates.size() &&
           position_of(candidates[size]) == position_of(candidates[size - 1]))
      ++size;
    cut.push_back(candidates.first(size));
    candidates = candidates.subspan(size);
  }
  return cut;
}

void ReplayPool::for_each(std::size_t count,
                          const std::function<void(std::size_t, Replayer&)>& action) {
  const auto replay = [&](std::size_t item, unsigned thread) {
    std::unique_ptr<Replayer>& replayer = replayers_[thread];
    if (!replayer) replayer = model_.make_replayer();
    action(item, *replayer);
  };
  std::vector<std::future<void>> results;
  results.reserve(count);
  std::exception_ptr failure;
  try {
    for (std::size_t item = 0; item < count; ++item)
      results.push_back(pool_.run(ThreadPool::Task(std::bind_front(replay, item))));
  } catch (...) {
    failure = std::current_exception();  // Calls already queued still use `action`.
  }
  for (const std::future<void>& result : results) result.wait();
  if (failure) std::rethrow_exception(failure);
  for (std::future<void>& result : results) result.get();
}

}  // namespace ens
