// Error handling for the CUDA runtime, and owners for its resources. A failed call throws
// DeviceError, except in destructors, where a lost device must not end the process.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "backend/device.hpp"

namespace ens::gpu {

/// Throws DeviceError unless `status` is success. `activity` starts the message, as in "sorting".
void check(cudaError_t status, const char* activity);

/// Throws the error for a `status` with which counting the GPUs failed: NoGpu if there is no card
/// or no driver, and otherwise DeviceError. `driver` is from cudaDriverGetVersion().
[[noreturn]] void throw_cannot_start(cudaError_t status, int driver);

/// Says why a build has no kernels for a card, as "cause; remedy". `capability` is 61 for compute
/// capability 6.1, and `toolkit` is the build's CUDART_VERSION.
std::string explain_missing_kernels(int capability, int toolkit);

int device_attribute(int device, cudaDeviceAttr attribute);

/// Formats a CUDA version number: 13000 gives "13.0".
std::string version_text(int version);

/// A deleter that first selects the resource's own device, so that any thread may run it. On a
/// thread that has selected no device, a bare cudaFree() would open GPU 0, which takes memory there
/// and fails if another process holds that card in exclusive mode.
///
/// The thread's previous device is not restored. CUDA reports device 0 for a thread that has
/// selected none, so restoring would open GPU 0 after all. Every entry point of the back end
/// selects its own device instead.
struct ReleaseOnDevice {
  int device = 0;

  void operator()(void* memory) const noexcept;
  void operator()(cudaStream_t stream) const noexcept;
  void operator()(cudaEvent_t event) const noexcept;
};

using DeviceMemory = std::unique_ptr<void, ReleaseOnDevice>;

/// Allocates on the device that the calling thread has selected.
DeviceMemory allocate(std::size_t bytes);

/// Whenever a multiprocessor has room, it takes a thread block from a stream of high priority
/// first.
enum class Priority { normal, high };

/// A CUDA stream: an ordered queue of work on one device. One thread uses it at a time.
class Stream {
 public:
  explicit Stream(int device, Priority priority = Priority::normal);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  /// Makes this stream's device the calling thread's current device. Call it before queueing work
  /// or allocating memory.
  void select_device() const;

  /// Sleeps until all queued work has finished.
  void wait() const;

  /// Queues the clearing of device memory.
  void zero(void* memory, std::size_t bytes) const;

  /// Queues a copy to the device. `from` may be reused as soon as this returns.
  void upload(void* to, const void* from, std::size_t bytes) const;

  /// Waits for all queued work, copies from the device, and waits for the copy.
  void download(void* to, const void* from, std::size_t bytes) const;

  [[nodiscard]] int device() const { return device_; }
  [[nodiscard]] cudaStream_t get() const { return stream_.get(); }
  [[nodiscard]] unsigned multiprocessors() const { return multiprocessors_; }

 private:
  int device_;
  unsigned multiprocessors_ = 0;
  std::unique_ptr<CUevent_st, ReleaseOnDevice> event_;
  std::unique_ptr<CUstream_st, ReleaseOnDevice> stream_;
  // Copies of the sources of queued uploads, kept until the next wait().
  mutable std::deque<std::vector<char>> pending_uploads_;
};

}  // namespace ens::gpu
