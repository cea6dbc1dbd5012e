#pragma once

#include <cstddef>
#include <cstdint>

namespace ens {

/// What this process could take without swapping or passing a limit on it or its container.
std::uint64_t available_memory();

/// Zeroed memory that costs nothing until it is touched, in huge pages where the system has them.
class ZeroedPages {
 public:
  /// Throws std::bad_alloc.
  explicit ZeroedPages(std::size_t bytes);
  ZeroedPages(const ZeroedPages&) = delete;
  ZeroedPages& operator=(const ZeroedPages&) = delete;
  ~ZeroedPages();

  [[nodiscard]] void* get() const { return start_; }

 private:
  std::size_t bytes_;
  void* start_;
};

}  // namespace ens
