// An array in device memory that frees itself.
#pragma once

#include <vector>

#include "runtime/runtime.hpp"

namespace ens::gpu {

/// Device memory. It starts unfilled, and outlives a lost device quietly.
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
      data_ = static_cast<T*>(allocate(count * sizeof(T)));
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
  void release() noexcept {
    if (data_ != nullptr && cudaFree(data_) != cudaSuccess) (void)cudaGetLastError();
    data_ = nullptr;
    capacity_ = 0;
  }

  T* data_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace ens::gpu
