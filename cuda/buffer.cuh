// Device memory, from Thrust's allocator.
#pragma once

#include <thrust/device_malloc_allocator.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <algorithm>
#include <list>
#include <string>
#include <vector>

#include "runtime.hpp"

namespace ens::gpu {

/// Runs a call into Thrust, and turns what it throws into DeviceError.
template <class Call>
auto with_thrust(const char* doing, const Call& call) {
  try {
    return call();
  } catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), doing);
    throw DeviceError(std::string(doing) + ": " + error.what());
  } catch (const std::bad_alloc&) {
    check(cudaDeviceSynchronize(), doing);  // Thrust reports a lost device as a lack of memory
    (void)cudaGetLastError();
    throw DeviceError(std::string(doing) + ": out of device memory");
  }
}

/// Unlike device_vector it launches nothing to fill itself, and outlives a lost device quietly.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { release(); }

  /// Makes room for `count` elements. Growing loses the contents.
  T* reserve(std::size_t count) {
    if (count > capacity_) {
      release();
      data_ = with_thrust("allocating memory", [&] { return Allocator().allocate(count); }).get();
      capacity_ = count;
    }
    return data_;
  }

  T* assign(const std::vector<T>& values, const Stream& stream) {
    if (!values.empty())
      stream.upload(reserve(values.size()), values.data(), values.size() * sizeof(T));
    return data_;
  }

  [[nodiscard]] std::vector<T> read(std::size_t first, std::size_t count,
                                    const Stream& stream) const {
    std::vector<T> values(count);
    if (count > 0) stream.download(values.data(), data_ + first, count * sizeof(T));
    return values;
  }

  [[nodiscard]] T* get() const { return data_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  using Allocator = thrust::device_malloc_allocator<T>;

  void release() noexcept {
    if (data_ != nullptr && cudaFree(data_) != cudaSuccess) (void)cudaGetLastError();
    data_ = nullptr;
    capacity_ = 0;
  }

  T* data_ = nullptr;
  std::size_t capacity_ = 0;
};

/// Thrust's temporary storage, kept between calls: freeing memory would stall every other stream.
class Scratch {
 public:
  using value_type = char;

  char* allocate(std::ptrdiff_t bytes) {
    if (idle_.empty()) idle_.emplace_back();
    const auto size = static_cast<std::size_t>(bytes);
    if (size > idle_.front().capacity()) idle_.front().reserve(2 * size);
    lent_.splice(lent_.begin(), idle_, idle_.begin());
    return lent_.front().get();
  }

  void deallocate(char* memory, std::size_t /*bytes*/) noexcept {
    const auto is_it = [&](const Buffer<char>& buffer) { return buffer.get() == memory; };
    const auto found = std::find_if(lent_.begin(), lent_.end(), is_it);
    if (found != lent_.end()) idle_.splice(idle_.begin(), lent_, found);
  }

  /// An execution policy that queues on `stream`.
  auto on(const Stream& stream) { return thrust::cuda::par_nosync(*this).on(stream.get()); }

 private:
  std::list<Buffer<char>> idle_, lent_;
};

}  // namespace ens::gpu
