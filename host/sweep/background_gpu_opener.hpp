// Opens the GPUs on a background thread. Starting CUDA takes up to seconds, which is longer than
// most searches, so a job starts on the CPU and opens the GPUs only if it is expected to be long.
#pragma once

#include <functional>
#include <future>
#include <thread>

#include "backend/device.hpp"
#include "base/stopwatch.hpp"
#include "base/warn.hpp"

namespace ens {

class BackgroundGpuOpener {
 public:
  /// `open` runs at most once, on the background thread.
  explicit BackgroundGpuOpener(std::function<Devices(const Warn&)> open) : open_(std::move(open)) {}
  BackgroundGpuOpener(const BackgroundGpuOpener&) = delete;
  BackgroundGpuOpener& operator=(const BackgroundGpuOpener&) = delete;

  /// Joins the background thread, so that no thread is inside CUDA when the process exits.
  ~BackgroundGpuOpener();

  /// Starts opening if `seconds_left`, the job's remaining time on the CPU, justifies it. Returns
  /// true once the opening has finished and enough work is left to repay a move to the GPUs.
  bool poll(double seconds_left);

  /// True from the start of the opening until take().
  [[nodiscard]] bool is_opening() const { return opened_.valid(); }

  /// Gives `warn` the opening's warnings and returns the GPUs, after poll() has returned true.
  /// Throws DeviceError if none could be opened.
  Devices take(const Warn& warn);

  /// Returns whether a thread of this process is opening GPUs at this moment.
  static bool any_under_way();

  /// Makes every later destructor detach an unfinished opening rather than wait for it. If
  /// any_abandoned() is then true, the process must end by std::_Exit(), because CUDA's exit
  /// handlers are not safe while another thread is initialising CUDA.
  static void abandon_openings();
  static bool any_abandoned();

 private:
  std::function<Devices(const Warn&)> open_;
  Stopwatch job_age_;
  std::future<Devices> opened_;
  // Shared with the background thread, which may outlive this object.
  std::shared_ptr<std::vector<std::string>> warnings_ =
      std::make_shared<std::vector<std::string>>();
  std::thread thread_;
};

}  // namespace ens
