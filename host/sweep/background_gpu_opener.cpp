#include "sweep/background_gpu_opener.hpp"

#include <algorithm>
#include <atomic>

namespace ens {
namespace {

std::atomic<bool> may_abandon = false, has_abandoned = false;
std::atomic<unsigned> openings_under_way = 0;

/// Counts as one of openings_under_way for its lifetime.
struct OpeningUnderWay {
  OpeningUnderWay() { ++openings_under_way; }
  OpeningUnderWay(const OpeningUnderWay&) = delete;
  OpeningUnderWay& operator=(const OpeningUnderWay&) = delete;
  ~OpeningUnderWay() { --openings_under_way; }
};

}  // namespace

BackgroundGpuOpener::~BackgroundGpuOpener() {
  if (!thread_.joinable()) return;
  const bool is_under_way =
      opened_.valid() && opened_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
  if (is_under_way && may_abandon) {
    has_abandoned = true;
    thread_.detach();
  } else {
    thread_.join();
  }
}

bool BackgroundGpuOpener::poll(double seconds_left) {
  constexpr double kMinSecondsToOpen = 1;
  constexpr double kMinSecondsToMove = 0.25;
  // A job may consist of many sweeps that are each too short for the two thresholds above.
  constexpr double kLongJobSeconds = 3;
  const bool is_long_job = job_age_.seconds() > kLongJobSeconds;
  if (!thread_.joinable() && (seconds_left > kMinSecondsToOpen || is_long_job)) {
    std::packaged_task<Devices()> task([open = open_, warnings = warnings_] {
      const OpeningUnderWay under_way;
      return open([&](const std::string& warning) { warnings->push_back(warning); });
    });
    opened_ = task.get_future();
    thread_ = std::thread(std::move(task));
  }
  return opened_.valid() && (seconds_left > kMinSecondsToMove || is_long_job) &&
         opened_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

Devices BackgroundGpuOpener::take(const Warn& warn) {
  if (warn) std::ranges::for_each(*warnings_, warn);
  return opened_.get();
}

bool BackgroundGpuOpener::any_under_way() { return openings_under_way > 0; }

void BackgroundGpuOpener::abandon_openings() { may_abandon = true; }

bool BackgroundGpuOpener::any_abandoned() { return has_abandoned; }

}  // namespace ens
