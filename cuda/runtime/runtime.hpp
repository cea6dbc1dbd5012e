// Owners for the CUDA runtime's resources. Every call is checked and throws DeviceError, except
// in destructors, where a lost device must not end the process.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "backend/device.hpp"

namespace ens::gpu {

void check(cudaError_t status, const char* doing);

/// Why CUDA found no GPU, as "cause; remedy". `driver` is cudaDriverGetVersion's answer.
std::string explain_absence(cudaError_t status, int driver);

/// Why a card of that compute capability, such as 61, has no kernels in a build by that toolkit.
std::string explain_missing_kernels(int capability, int toolkit);

int attribute_of(int device, cudaDeviceAttr attribute);

/// 13000 as "13.0".
std::string version_text(int version);

/// On the calling thread's device, for cudaFree().
void* allocate(std::size_t bytes);

using Event = std::unique_ptr<CUevent_st, void (*)(cudaEvent_t)>;

/// A queue of work on one device.
class Stream {
 public:
  explicit Stream(int device);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  /// Makes this stream's device the calling thread's.
  void enter() const;

  /// Sleeps until the queue is empty.
  void wait() const;

  void zero(void* memory, std::size_t bytes) const;

  /// The host's memory may be reused as soon as this returns.
  void upload(void* to, const void* from, std::size_t bytes) const;

  /// Waits for the queue, and for the copy.
  void download(void* to, const void* from, std::size_t bytes) const;

  [[nodiscard]] int device() const { return device_; }
  [[nodiscard]] cudaStream_t get() const { return stream_; }
  [[nodiscard]] unsigned multiprocessors() const { return multiprocessors_; }

 private:
  int device_;
  unsigned multiprocessors_ = 0;
  cudaStream_t stream_ = nullptr;
  Event event_;
  mutable std::deque<std::vector<char>>
      staged_;  // the sources of uploads that may not have run yet
};

}  // namespace ens::gpu
