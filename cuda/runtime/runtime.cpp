#include "runtime/runtime.hpp"

#include <fmt/format.h>

namespace ens::gpu {

namespace {

/// Makes a destructor's CUDA call on `device`. Errors are dropped, since the device may be lost.
template <class Handle>
void call_quietly(int device, cudaError_t (*call)(Handle), Handle handle) noexcept {
  if (cudaSetDevice(device) != cudaSuccess || call(handle) != cudaSuccess) (void)cudaGetLastError();
}

}  // namespace

void ReleaseOnDevice::operator()(void* memory) const noexcept {
  call_quietly(device, cudaFree, memory);
}

void ReleaseOnDevice::operator()(cudaStream_t stream) const noexcept {
  call_quietly(device, cudaStreamDestroy, stream);
}

void ReleaseOnDevice::operator()(cudaEvent_t event) const noexcept {
  call_quietly(device, cudaEventDestroy, event);
}

void check(cudaError_t status, const char* activity) {
  if (status == cudaSuccess) return;
  (void)cudaGetLastError();  // Clears the error, or a later launch would be blamed for it.
  if (status == cudaErrorMemoryAllocation) throw OutOfDeviceMemory();
  if (int device = 0;
      status == cudaErrorNoKernelImageForDevice && cudaGetDevice(&device) == cudaSuccess) {
    throw DeviceError(
        explain_missing_kernels(10 * device_attribute(device, cudaDevAttrComputeCapabilityMajor) +
                                    device_attribute(device, cudaDevAttrComputeCapabilityMinor),
                                CUDART_VERSION));
  }
  throw DeviceError(fmt::format("{}: {} (CUDA error {})", activity, cudaGetErrorString(status),
                                static_cast<int>(status)));
}

std::string explain_missing_kernels(int capability, int toolkit) {
  const std::string card =
      fmt::format("the card has compute capability {}.{}", capability / 10, capability % 10);
  if (capability < 50) return card + ", which CUDA 12 and later cannot build for; use a newer card";
  if (capability < 75 && toolkit >= 13000)
    return card + ", which CUDA 13 and later cannot build for; build with CUDA 12";
  return fmt::format("{}, which is not in this build; build with -DCMAKE_CUDA_ARCHITECTURES={}",
                     card, capability);
}

int device_attribute(int device, cudaDeviceAttr attribute) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, attribute, device), "reading a GPU's properties");
  return value;
}

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

void throw_cannot_start(cudaError_t status, int driver) {
  if (status == cudaErrorNoDevice)
    throw NoGpu("the NVIDIA driver finds no CUDA device",
                "check nvidia-smi and CUDA_VISIBLE_DEVICES");
  if (status == cudaErrorStubLibrary)
    throw NoGpu("libcuda.so is the toolkit's stub, not a driver",
                "take its folder, stubs, off LD_LIBRARY_PATH");
  if (driver == 0)
    throw NoGpu("there is no NVIDIA driver", "a GPU search needs an NVIDIA card and its driver");
  if (status == cudaErrorInsufficientDriver) {
    throw DeviceError(
        fmt::format("the NVIDIA driver is too old (CUDA {}, and this build needs {}); update it",
                    version_text(driver), version_text(CUDART_VERSION / 1000 * 1000)));
  }
  throw DeviceError(fmt::format("CUDA cannot start: {} (error {}); check nvidia-smi",
                                cudaGetErrorString(status), static_cast<int>(status)));
}

DeviceMemory allocate(std::size_t bytes) {
  int device = 0;
  check(cudaGetDevice(&device), "allocating memory");
  void* memory = nullptr;
  check(cudaMalloc(&memory, bytes), "allocating memory");
  return {memory, ReleaseOnDevice{device}};
}

Stream::Stream(int device, Priority priority)
    : device_(device), multiprocessors_(device_attribute(device, cudaDevAttrMultiProcessorCount)) {
  select_device();
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | cudaEventDisableTiming),
        "creating an event");
  event_ = {event, ReleaseOnDevice{device}};
  int level = 0;
  if (priority == Priority::high)
    check(cudaDeviceGetStreamPriorityRange(nullptr, &level), "creating a stream");
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithPriority(&stream, cudaStreamNonBlocking, level), "creating a stream");
  stream_ = {stream, ReleaseOnDevice{device}};
}

Stream::~Stream() {
  if (!pending_uploads_.empty()) call_quietly(device_, cudaStreamSynchronize, get());
}

void Stream::select_device() const { check(cudaSetDevice(device_), "selecting the device"); }

// An event with cudaEventBlockingSync puts the thread to sleep. Synchronising the stream itself
// would spin on a core that the verifier needs.
void Stream::wait() const {
  check(cudaEventRecord(event_.get(), get()), "running a kernel");
  check(cudaEventSynchronize(event_.get()), "running a kernel");
  pending_uploads_.clear();
}

void Stream::zero(void* memory, std::size_t bytes) const {
  check(cudaMemsetAsync(memory, 0, bytes, get()), "clearing memory");
}

void Stream::upload(void* to, const void* from, std::size_t bytes) const {
  const auto* const source = static_cast<const char*>(from);
  const std::vector<char>& copy = pending_uploads_.emplace_back(source, source + bytes);
  check(cudaMemcpyAsync(to, copy.data(), bytes, cudaMemcpyHostToDevice, get()),
        "copying to the device");
}

void Stream::download(void* to, const void* from, std::size_t bytes) const {
  wait();
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, get()), "copying from the device");
  check(cudaStreamSynchronize(get()), "copying from the device");
}

}  // namespace ens::gpu
