// The threads that replay what GPUs and other ranks find. A GPU has only two workers, which could
// not keep up with it alone. While one waits here for its block, the other's block is being
// scanned.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

#include "backend/scanner.hpp"
#include "lang/reading.hpp"

namespace ens {

/// Cuts a block's candidates into about so many pieces. The hits of one seed share a walk along its
/// values, so they stay together unless they are enough for several pieces.
std::vector<std::span<const Candidate>> cut_into_pieces(std::span<const Candidate> candidates,
                                                        std::uint64_t width, std::size_t pieces);

class ReplayPool {
 public:
  /// Threads start only when there is work for them.
  ReplayPool(const Reading& reading, unsigned threads)
      : reading_(reading), most_threads_(threads) {}
  ReplayPool(const ReplayPool&) = delete;
  ReplayPool& operator=(const ReplayPool&) = delete;
  ~ReplayPool();

  [[nodiscard]] unsigned threads() const { return most_threads_; }

  /// Calls `action` for each item below `count`, with the replayer of the thread that takes it.
  /// When all have ended it returns, or passes on the first item's exception. Any thread may call
  /// it.
  void for_each(std::size_t count, const std::function<void(std::size_t, Replayer&)>& action);

 private:
  void serve(const std::unique_ptr<Replayer>& replayer);

  const Reading& reading_;
  const unsigned most_threads_;
  std::mutex mutex_;
  std::condition_variable news_;
  std::deque<std::packaged_task<void(Replayer&)>> tasks_;
  std::vector<std::thread> threads_;
  std::size_t unfinished_ = 0;  // So many items belong to calls that have not returned.
  bool is_closing_ = false;
};

}  // namespace ens
