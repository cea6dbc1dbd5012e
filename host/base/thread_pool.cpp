#include "base/thread_pool.hpp"

#include <algorithm>

namespace ens {

std::future<void> ThreadPool::run(Task task) {
  const std::lock_guard lock(mutex_);
  // If no thread can be started, this throws before the task is taken on.
  if (threads_.size() < std::min(unfinished_ + 1, most_threads_))
    threads_.emplace_back([this, number = static_cast<unsigned>(threads_.size())](
                              const std::stop_token& stop) { serve(stop, number); });
  std::future<void> done = waiting_.emplace_back(std::move(task)).get_future();
  ++unfinished_;
  news_.notify_one();
  return done;
}

void ThreadPool::serve(const std::stop_token& stop, unsigned number) {
  std::unique_lock lock(mutex_);
  for (; news_.wait(lock, stop, [this] { return !waiting_.empty(); }); --unfinished_) {
    Task task = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    task(number);
    lock.lock();
  }
}

}  // namespace ens
