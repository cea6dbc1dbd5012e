// What the simulated cards say of themselves: they are of compute capability 7.5 in all but name.
#include <fcntl.h>
#include <sys/file.h>

#include <cstdio>
#include <map>
#include <mutex>
#include <string>

#include "api.hpp"
#include "settings.hpp"

namespace sim {
namespace {

cudaError_t check_device(int device) {
  start_driver();
  return device < 0 || device >= settings().devices ? report(cudaErrorInvalidDevice) : cudaSuccess;
}

int attribute_of(cudaDeviceAttr attribute) {
  static const std::map<cudaDeviceAttr, long> known{
      {cudaDevAttrComputeCapabilityMajor, settings().capability / 10},
      {cudaDevAttrComputeCapabilityMinor, settings().capability % 10},
      {cudaDevAttrMultiProcessorCount, settings().multiprocessors},
      {cudaDevAttrWarpSize, 32},
      {cudaDevAttrMaxThreadsPerBlock, 1024},
      {cudaDevAttrMaxThreadsPerMultiProcessor, 1024},
      {cudaDevAttrMaxBlocksPerMultiprocessor, 16},
      {cudaDevAttrMaxBlockDimX, 1024},
      {cudaDevAttrMaxGridDimX, INT32_MAX},
      {cudaDevAttrMaxGridDimY, 65535},
      {cudaDevAttrClockRate, 1'500'000},
      {cudaDevAttrUnifiedAddressing, 1},
      {cudaDevAttrKernelExecTimeout, 1},
      {cudaDevAttrMaxSharedMemoryPerBlock, kDefaultSharedBytes},
      {cudaDevAttrMaxSharedMemoryPerBlockOptin, kMostSharedBytes},
      {cudaDevAttrMaxSharedMemoryPerMultiprocessor, kMostSharedBytes},
      {cudaDevAttrMaxRegistersPerBlock, 65536},
      {cudaDevAttrMaxRegistersPerMultiprocessor, 65536}};
  return known.contains(attribute) ? static_cast<int>(known.at(attribute)) : 0;
}

}  // namespace

// A card is a file in the folder that CUDASIM_EXCLUSIVE names, which stays locked until the exit.
cudaError_t open_card(int device) {
  if (settings().exclusive == nullptr) return cudaSuccess;
  static auto* const files = new std::map<int, int>;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (!files->contains(device)) {
    const std::string path =
        settings().exclusive + ("/card" + std::to_string(settings().first_card + device));
    (*files)[device] = open(path.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600);
  }
  return flock(files->at(device), LOCK_EX | LOCK_NB) == 0 ? cudaSuccess
                                                          : report(cudaErrorDevicesUnavailable);
}

extern "C" {

cudaError_t cudaDriverGetVersion(int* version) {
  *version = CUDART_VERSION;
  return cudaSuccess;
}
cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return cudaSuccess;
}
cudaError_t cudaSetDeviceFlags(unsigned /*flags*/) {
  return api([] {});
}

cudaError_t cudaGetDeviceCount(int* count) {
  start_driver();
  if (settings().trace != 0)
    std::fprintf(stderr, "cudasim: connections=%ld\n", setting("CUDA_DEVICE_MAX_CONNECTIONS", 8));
  *count = static_cast<int>(settings().devices);
  return *count == 0 ? report(cudaErrorNoDevice) : cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  cudaError_t error = check_device(device);
  if (error == cudaSuccess) error = open_card(device);
  if (error != cudaSuccess) return error;
  current_device = device;
  thread_has_selected_device = true;
  program_selects_devices = true;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  *value = attribute_of(attribute);
  return check_device(device);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* card, int device) {
  *card = {};
  std::snprintf(card->name, sizeof card->name, "Simulated GPU");
  card->uuid.bytes[0] = static_cast<char>(settings().first_card + device);
  card->major = attribute_of(cudaDevAttrComputeCapabilityMajor);
  card->minor = attribute_of(cudaDevAttrComputeCapabilityMinor);
  card->multiProcessorCount = attribute_of(cudaDevAttrMultiProcessorCount);
  card->warpSize = 32;
  card->totalGlobalMem = static_cast<size_t>(settings().memory_mib) << 20;
  card->totalConstMem = 64 << 10;
  card->maxThreadsPerBlock = card->maxThreadsPerMultiProcessor = 1024;
  card->maxThreadsDim[0] = card->maxThreadsDim[1] = 1024;
  card->maxThreadsDim[2] = 64;
  card->maxGridSize[0] = INT32_MAX;
  card->maxGridSize[1] = card->maxGridSize[2] = 65535;
  card->sharedMemPerBlock = kDefaultSharedBytes;
  card->sharedMemPerBlockOptin = card->sharedMemPerMultiprocessor = kMostSharedBytes;
  card->regsPerBlock = card->regsPerMultiprocessor = 65536;
  return check_device(device);
}

}  // extern "C"

}  // namespace sim
