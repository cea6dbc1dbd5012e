#include "search/replay_pool.hpp"

#include <algorithm>

#include "base/number.hpp"

namespace ens {

std::vector<std::span<const Candidate>> cut_into_pieces(std::span<const Candidate> candidates,
                                                        std::uint64_t width, std::size_t pieces) {
  // A piece that starts within a seed must jump there, which costs as much as some 20 replays.
  constexpr std::size_t kLeastToCutASeed = 64;
  const std::size_t share = divide_up(candidates.size(), pieces);
  std::vector<std::span<const Candidate>> cut;
  while (!candidates.empty()) {
    std::size_t size = std::min(share, candidates.size());
    const std::uint64_t seed = position_of(candidates[size - 1]) / width;
    const std::size_t most = std::min(std::max(2 * share, kLeastToCutASeed), candidates.size());
    while (size < most && position_of(candidates[size]) / width == seed) ++size;
    // Targets that match at one position are put in order together.
    while (size < candidates.size() &&
           position_of(candidates[size]) == position_of(candidates[size - 1]))
      ++size;
    cut.push_back(candidates.first(size));
    candidates = candidates.subspan(size);
  }
  return cut;
}

ReplayPool::~ReplayPool() {
  std::unique_lock lock(mutex_);
  is_closing_ = true;
  lock.unlock();
  news_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ReplayPool::for_each(std::size_t count,
                          const std::function<void(std::size_t, Replayer&)>& action) {
  std::vector<std::future<void>> results;
  results.reserve(count);
  std::unique_lock lock(mutex_);
  unfinished_ += count;
  while (threads_.size() < std::min<std::size_t>(unfinished_, most_threads_))
    threads_.emplace_back(&ReplayPool::serve, this, reading_.make_replayer());
  for (std::size_t item = 0; item < count; ++item) {
    tasks_.emplace_back([&action, item](Replayer& replayer) { action(item, replayer); });
    results.push_back(tasks_.back().get_future());
    news_.notify_one();
  }
  lock.unlock();
  for (const std::future<void>& result : results) result.wait();
  lock.lock();
  unfinished_ -= count;
  for (std::future<void>& result : results) result.get();
}

void ReplayPool::serve(const std::unique_ptr<Replayer>& replayer) {
  std::unique_lock lock(mutex_);
  while (true) {
    news_.wait(lock, [this] { return is_closing_ || !tasks_.empty(); });
    if (tasks_.empty()) return;
    std::packaged_task<void(Replayer&)> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task(*replayer);
    lock.lock();
  }
}

}  // namespace ens
