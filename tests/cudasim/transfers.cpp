// Allocating, copying and filling. A queued copy touches the host's memory only when it runs.
#include <bit>
#include <cstdlib>
#include <cstring>

#include "api.hpp"
#include "memory.hpp"
#include "settings.hpp"

namespace sim {
namespace {

size_t allocated_bytes = 0;

size_t memory_bytes() { return static_cast<size_t>(settings().memory_mib) << 20; }
u64 address_of(const void* pointer) { return reinterpret_cast<u64>(pointer); }

/// Null if the bytes are out of bounds, or not where they are said to be.
void* view(const void* pointer, size_t size, bool on_device, cudaMemcpyKind kind) {
  const u64 address = address_of(pointer);
  if (kind != cudaMemcpyDefault && !is_shared_host_memory(address, 1) &&
      is_device_address(address) != on_device)
    return nullptr;
  return is_device_address(address) ? host_view(address, size) : const_cast<void*>(pointer);
}

cudaError_t then_wait(cudaError_t error) {
  return error != cudaSuccess ? error : cudaStreamSynchronize(nullptr);
}

char* variable_at(const void* variable, size_t offset) {
  void* start = nullptr;
  (void)cudaGetSymbolAddress(&start, variable);
  return static_cast<char*>(start) + offset;
}

}  // namespace

extern "C" {

cudaError_t cudaMalloc(void** out, size_t size) {
  return api([&] {
    if (settings().trace != 0) std::fprintf(stderr, "cudasim: allocating %zu bytes\n", size);
    const size_t taken = static_cast<size_t>(settings().taken_mib) << 20;
    *out = size > 0 && size <= memory_bytes() - taken - allocated_bytes
               ? std::bit_cast<void*>(allocate(size, current_device))
               : nullptr;
    if (*out == nullptr) return size == 0 ? cudaSuccess : cudaErrorMemoryAllocation;
    allocated_bytes += size;
    return cudaSuccess;
  });
}

cudaError_t cudaFree(void* pointer) {
  return api([&] {
    if (pointer == nullptr) return cudaSuccess;
    if (const u64 address = address_of(pointer); host_view(address, 1) != nullptr)
      check_release("memory", regions()[region_index(address)].device);
    trace_stall("memory is freed");
    const cudaError_t fault = finish_device();
    if (unshare_host_memory(pointer)) {
      std::free(pointer);
      return fault;
    }
    const size_t size = release(address_of(pointer));
    allocated_bytes -= size;
    return size == 0 ? cudaErrorInvalidValue : fault;
  });
}

cudaError_t cudaMallocHost(void** out, size_t size) {
  return api([&] {
    *out = std::aligned_alloc(256, (size / 256 + 1) * 256);
    if (*out == nullptr) return cudaErrorMemoryAllocation;
    share_host_memory(*out, size);
    return cudaSuccess;
  });
}
cudaError_t cudaHostAlloc(void** out, size_t size, unsigned /*flags*/) {
  return cudaMallocHost(out, size);
}
cudaError_t cudaMallocManaged(void** out, size_t size, unsigned /*flags*/) {
  return cudaMallocHost(out, size);
}
cudaError_t cudaHostGetDevicePointer(void** out, void* host, unsigned /*flags*/) {
  *out = host;
  return cudaSuccess;
}
cudaError_t cudaFreeHost(void* pointer) { return cudaFree(pointer); }
cudaError_t cudaMallocAsync(void** out, size_t size, cudaStream_t /*stream*/) {
  return cudaMalloc(out, size);
}
cudaError_t cudaFreeAsync(void* pointer, cudaStream_t /*stream*/) { return cudaFree(pointer); }
cudaError_t cudaMemGetInfo(size_t* unused, size_t* total) {
  return api([&] {
    *total = memory_bytes();
    *unused = *total - allocated_bytes;
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return api([&] {
    if (size == 0) return cudaSuccess;
    void* const target = view(to, size, (kind & 1) != 0, kind);
    const void* const source = view(from, size, (kind & 2) != 0, kind);
    if (target == nullptr || source == nullptr) return cudaErrorInvalidValue;
    return enqueue(stream, [=] {
      std::memmove(target, source, size);
      return cudaSuccess;
    });
  });
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t size, cudaStream_t stream) {
  return api([&] {
    if (size == 0) return cudaSuccess;
    void* const target = view(to, size, true, cudaMemcpyDeviceToDevice);
    if (target == nullptr) return cudaErrorInvalidValue;
    return enqueue(stream, [=] {
      std::memset(target, value, size);
      return cudaSuccess;
    });
  });
}

cudaError_t cudaMemset(void* to, int value, size_t size) {
  return cudaMemsetAsync(to, value, size, nullptr);
}
cudaError_t cudaMemcpy(void* to, const void* from, size_t size, cudaMemcpyKind kind) {
  return then_wait(cudaMemcpyAsync(to, from, size, kind, nullptr));
}
cudaError_t cudaMemcpyToSymbolAsync(const void* variable, const void* from, size_t size,
                                    size_t offset, cudaMemcpyKind kind, cudaStream_t stream) {
  return cudaMemcpyAsync(variable_at(variable, offset), from, size, kind, stream);
}
cudaError_t cudaMemcpyFromSymbolAsync(void* to, const void* variable, size_t size, size_t offset,
                                      cudaMemcpyKind kind, cudaStream_t stream) {
  return cudaMemcpyAsync(to, variable_at(variable, offset), size, kind, stream);
}
cudaError_t cudaMemcpyToSymbol(const void* variable, const void* from, size_t size, size_t offset,
                               cudaMemcpyKind kind) {
  return cudaMemcpy(variable_at(variable, offset), from, size, kind);
}
cudaError_t cudaMemcpyFromSymbol(void* to, const void* variable, size_t size, size_t offset,
                                 cudaMemcpyKind kind) {
  return cudaMemcpy(to, variable_at(variable, offset), size, kind);
}

}  // extern "C"

}  // namespace sim
