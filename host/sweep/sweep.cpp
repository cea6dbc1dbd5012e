// Block sizes adapt to each worker's speed. A worker has a budget, in values scanned, which it
// rescales after each block so that the next one takes about target_block_seconds().
//
// A block lies within one range of seeds, so short ranges give blocks far below the budget. A
// worker then takes several at once, so that two threads need not be woken for each of them.
#include "sweep/sweep.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>

#include "base/numeric.hpp"
#include "base/stopwatch.hpp"
#include "mt19937/jump.hpp"
#include "sweep/background_gpu_opener.hpp"
#include "sweep/rate_meter.hpp"

namespace ens {
namespace {

/// The first budget, in values scanned. It is small so that an early hit ends a search at once.
constexpr double kMinBudget = 1 << 20;
constexpr double kMaxBudgetGrowth = 4;
/// This many blocks make the hand-over between threads negligible, and still finish promptly where
/// each block costs a kernel launch or a message to another rank.
constexpr std::size_t kMaxBlocksPerSlot = 64;
constexpr auto kProgressInterval = std::chrono::milliseconds(50);

/// Returns an upper bound on the work to bring one seed to its first position, in values scanned.
double seed_cost(const ScanInput& input) {
  constexpr double kSeedingCost = 80;
  constexpr double kDiscardCost = 0.5;  // A discarded value is neither tempered nor tested.
  const double discarded =
      input.origin < kJumpCostInDiscards ? input.origin.get_d() : kJumpCostInDiscards;
  return kSeedingCost + kDiscardCost * discarded + input.span;
}

/// Returns how long a block should take, `elapsed` seconds into a sweep. Blocks start short, so
/// that an early stop wastes little, and then lengthen. They last at least eight times the
/// `shortest` block so far, since that block's time may be all fixed overhead: jumps and kernel
/// launches.
double target_block_seconds(const Device& device, double elapsed, double shortest) {
  constexpr double kUsualMaxSeconds = 0.25;
  constexpr double kMaxSeconds = 1;  // Half of what a display driver's watchdog allows a kernel.
  return std::max({device.info().block_seconds, std::min(elapsed / 8, kUsualMaxSeconds),
                   std::min(8 * shortest, kMaxSeconds)});
}

class Sweep {
 public:
  Sweep(const SearchSpace& space, Interval interval, const ScanInput& input, DeviceSet& device_set,
        SweepJob& job)
      : space_(space),
        device_set_(device_set),
        job_(job),
        seed_cost_(seed_cost(input)),
        workers_(device_set.workers()),
        end_(interval.end),
        planned_seconds_(device_set.may_open_gpus() ? job.planned_seconds() : 0),
        handed_out_(interval.begin),
        committed_(interval.begin) {}

  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  /// Waits for the blocks in progress, and discards their results.
  ~Sweep() {
    std::unique_lock lock(mutex_);
    is_stopping_ = true;
    lock.unlock();
    slot_freed_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  Attempt run() {
    if (!job_.reached(committed_)) return Attempt::ended;
    if (should_move_to_gpus()) return Attempt::gpus_ready;
    start_workers();
    while (committed_ < end_) {
      const std::optional<Slot> slot = take_oldest_slot();
      if (!(slot ? commit_blocks(*slot) : job_.reached(committed_))) break;
      if (should_move_to_gpus()) return Attempt::gpus_ready;
    }
    return Attempt::ended;
  }

 private:
  /// Consecutive blocks that have been handed to one worker, and not yet committed.
  struct Slot {
    std::vector<Block> blocks;
    std::vector<SweepJob::Commit> commits;  ///< Empty until the worker has finished every block.
  };

  // The calling thread.

  /// Deals the first blocks to the devices in turn, so that none is idle in a small sweep.
  void start_workers() {
    const std::lock_guard lock(mutex_);
    for (unsigned turn = 0; turn < workers_; ++turn) {
      for (const auto& device : device_set_.devices()) {
        if (turn >= device->info().workers || handed_out_ == end_) continue;
        threads_.emplace_back(&Sweep::worker_main, this, std::ref(*device),
                              hand_out(kMinBudget, 1));
      }
    }
  }

  /// Waits up to kProgressInterval for the oldest slot to be finished, and returns it, or nullopt
  /// on a time-out. Rethrows a worker's exception once no finished slot precedes it.
  std::optional<Slot> take_oldest_slot() {
    std::unique_lock lock(mutex_);
    const auto is_oldest_done = [this] {
      return !slots_.empty() && !slots_.front().commits.empty();
    };
    oldest_done_.wait_for(lock, kProgressInterval, [&] { return is_oldest_done() || failure_; });
    if (!is_oldest_done()) {
      if (failure_) std::rethrow_exception(failure_);
      return std::nullopt;
    }
    Slot oldest = std::move(slots_.front());
    slots_.pop_front();
    slot_freed_.notify_one();
    return oldest;
  }

  /// Commits the blocks of `slot` in order. Returns false as soon as the job wants to stop.
  bool commit_blocks(const Slot& slot) {
    for (std::size_t i = 0; i < slot.blocks.size(); ++i) {
      committed_ += slot.blocks[i].size();
      if (slot.commits[i]) slot.commits[i]();
      if (!job_.reached(committed_)) return false;
    }
    return true;
  }

  bool should_move_to_gpus() {
    constexpr double kSecondsToMeasure = 0.1;
    if (committed_ == end_) return false;
    const double done = to_double(committed_);
    meter_.update(done);
    const double seconds_left =
        meter_.seconds() < kSecondsToMeasure
            ? planned_seconds_ - since_start_.seconds()
            : (std::min(job_.expected_end(), to_double(end_)) - done) / meter_.rate();
    return device_set_.poll_gpus(seconds_left);
  }

  // The worker threads.

  void worker_main(Device& device, Slot* first) noexcept {
    try {
      on_device(device, [&] { process_blocks(device, first); });
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      is_stopping_ = true;
      oldest_done_.notify_one();
    }
  }

  void process_blocks(Device& device, Slot* slot) {
    const SweepJob::Work work = job_.start_worker(device);
    double shortest = HUGE_VAL;
    while (slot != nullptr) {
      const Stopwatch stopwatch;
      std::vector<SweepJob::Commit> commits;
      double spent = 0;
      for (const Block& block : slot->blocks) {
        commits.push_back(work(block));
        spent += to_double(block.seeds) * (seed_cost_ + to_double(block.width));
      }
      const double seconds = stopwatch.seconds();
      shortest = std::min(shortest, seconds);
      const double growth =
          target_block_seconds(device, since_start_.seconds(), shortest) / seconds;
      const double budget = std::max(kMinBudget, spent * std::min(growth, kMaxBudgetGrowth));
      slot = finish_and_take_next(device, *slot, std::move(commits), budget);
    }
  }

  /// Stores `commits` in `done`, and waits until this worker of `device` may take another slot.
  /// Returns null if no block is left.
  Slot* finish_and_take_next(const Device& device, Slot& done,
                             std::vector<SweepJob::Commit> commits, double budget) {
    std::unique_lock lock(mutex_);
    done.commits = std::move(commits);
    --busy_workers_;
    if (&done == &slots_.front()) oldest_done_.notify_one();
    const auto is_over = [this] { return is_stopping_ || handed_out_ == end_; };
    const auto may_work = [&] {
      return slots_.size() < std::size_t{kBlocksAhead} * workers_ &&
             (busy_workers_ < device.info().max_workers_while_opening ||
              !BackgroundGpuOpener::any_under_way());
    };
    slot_freed_.wait(lock, [&] { return is_over() || may_work(); });
    return is_over() ? nullptr : hand_out(budget, positions_for(kMinBudget));
  }

  /// Fills a new slot with the next block for `budget`, and any whole ranges of seeds that fit
  /// after it. The caller holds the mutex. Near the end a slot shrinks to an equal share of what is
  /// left, but not below `min_positions`, so that all workers finish together (guided
  /// self-scheduling).
  Slot* hand_out(double budget, Position min_positions) {
    const Position left = end_ - handed_out_;
    const Position share = std::max(min_positions, divide_up<Position>(left, workers_));
    Position room = std::min({positions_for(budget), share, left, Position{job_.largest_block()}});
    Slot& slot = slots_.emplace_back();
    ++busy_workers_;
    do {
      const Block& block =
          slot.blocks.emplace_back(space_.cut(handed_out_, static_cast<std::uint64_t>(room)));
      handed_out_ += block.size();
      room -= block.size();
    } while (room > 0 && slot.blocks.size() < kMaxBlocksPerSlot &&
             space_.left_in_range(handed_out_) <= room);
    return &slot;
  }

  [[nodiscard]] Position positions_for(double budget) const {
    auto seeds = static_cast<std::uint64_t>(budget / (seed_cost_ + to_double(space_.window())));
    // Seeds fill vector lanes in powers of two, and a small remainder would leave most lanes idle.
    seeds = seeds < 64 ? std::bit_floor(seeds) : seeds - seeds % 16;
    return seeds > 0 ? Position{seeds} * space_.window()
                     : std::min<Position>(static_cast<Position>(budget), space_.window());
  }

  const SearchSpace& space_;
  DeviceSet& device_set_;
  SweepJob& job_;
  const double seed_cost_;
  const unsigned workers_;
  const Position end_;
  const double planned_seconds_;
  const Stopwatch since_start_;

  // Guarded by mutex_.
  std::mutex mutex_;
  std::condition_variable oldest_done_;  // Wakes the calling thread, also after a failure.
  std::condition_variable slot_freed_;   // Wakes a worker.
  std::deque<Slot> slots_;               // In block order.
  Position handed_out_;
  unsigned busy_workers_ = 0;  // The number of slots that are not finished.
  bool is_stopping_ = false;
  std::exception_ptr failure_;

  // Used by the calling thread only.
  Position committed_;
  RateMeter meter_{0.02};
  std::vector<std::thread> threads_;
};

}  // namespace

Attempt sweep(const SearchSpace& space, Interval interval, const ScanInput& input,
              DeviceSet& device_set, SweepJob& job) {
  return Sweep(space, interval, input, device_set, job).run();
}

}  // namespace ens
