// Finds and opens GPUs, and presents each one as a Device whose workers are in workers/.
#include "gpu.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <set>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"
#include "runtime/runtime.hpp"
#include "workers/costs.hpp"
#include "workers/workers.hpp"

namespace ens {
namespace {

constexpr std::size_t kStateBytes = Mt19937::n * sizeof(std::uint32_t);

DeviceInfo describe(int number, const GpuTuning& tuning) {
  cudaDeviceProp card{};
  gpu::check(cudaGetDeviceProperties(&card, number), "reading a GPU's properties");
  return {.name = fmt::format("GPU {} ({}, compute {}.{}, {} SMs)", number, card.name, card.major,
                              card.minor, card.multiProcessorCount),
          .workers = gpu::kWorkers,
          .cores = 1,
          .block_seconds = gpu::kBlockSeconds,
          .costs = gpu::gpu_costs(number, tuning)};
}

class GpuDevice : public Device {
 public:
  /// `ranks` is the number of MPI ranks that use the card, this one included.
  GpuDevice(int number, const GpuTuning& tuning, unsigned ranks)
      : Device(describe(number, tuning)), number_(number), ranks_(ranks), tuning_(tuning) {
    gpu::load_kernels(number);
    if (tuning_.states_per_batch != 0) return;
    const std::size_t to_fill = std::size_t{gpu::kStatesPerMultiprocessor} *
                                gpu::device_attribute(number, cudaDevAttrMultiProcessorCount);
    const std::size_t affordable =
        share_of_free_memory() / gpu::kFreeBytesPerBatchByte / kStateBytes;
    tuning_.states_per_batch =
        static_cast<std::uint32_t>(std::bit_floor(std::clamp<std::size_t>(affordable, 1, to_fill)));
  }

  std::unique_ptr<Scanner> make_scanner() override { return gpu::make_scanner(number_, tuning_); }
  std::unique_ptr<Sieve> make_sieve() override { return gpu::make_sieve(number_, tuning_); }
  std::unique_ptr<Histogram> make_histogram(const HistogramPlan& plan) override {
    return gpu::make_histogram(number_, tuning_, plan);
  }
  std::unique_ptr<KeyList> make_key_list(const KeyListPlan& plan) override {
    return gpu::make_key_list(number_, tuning_, plan);
  }

  std::uint64_t table_memory() override {
    const std::size_t unused = share_of_free_memory();
    // Each worker has a batch of states, and another during its self-test.
    const std::size_t reserved =
        gpu::kReservedBytes + kStateBytes * tuning_.states_per_batch * 2 * gpu::kWorkers;
    // A card with little free memory still gives a third of it to the table.
    return unused - std::min(reserved, unused - unused / 3);
  }

  [[nodiscard]] int number() const { return number_; }

 private:
  /// Returns this rank's share of the card's free memory, in bytes.
  [[nodiscard]] std::size_t share_of_free_memory() const {
    std::size_t unused = 0;
    std::size_t total = 0;
    gpu::check(cudaSetDevice(number_), "selecting the device");
    gpu::check(cudaMemGetInfo(&unused, &total), "reading its free memory");
    return unused / ranks_;
  }

  int number_;
  unsigned ranks_;
  GpuTuning tuning_;
};

/// Returns the number of GPUs, or throws as throw_cannot_start() does.
int count_gpus() {
  int count = 0;
  cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaSuccess && count == 0) status = cudaErrorNoDevice;
  if (status == cudaSuccess) return count;
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess) driver = 0;
  (void)cudaGetLastError();
  gpu::throw_cannot_start(status, driver);
}

}  // namespace

Devices open_gpus(const std::vector<int>& numbers, const GpuTuning& tuning, RankShare share,
                  const Warn& warn) {
  const int count = count_gpus();
  std::set<int> named(numbers.begin(), numbers.end());
  for (int number = 0; numbers.empty() && number < count; ++number) named.insert(number);
  const std::vector<int> all(named.begin(), named.end());
  for (const int number : all) {
    if (number < 0 || number >= count) {
      throw InputError(fmt::format("there is no GPU {}: this machine has {}, numbered from 0",
                                   number, format_count(static_cast<unsigned>(count), "GPU")));
    }
  }
  Devices devices;
  for (std::size_t i = share.number % all.size(); i < all.size(); i += share.count) {
    try {
      const auto ranks =
          static_cast<unsigned>(divide_up<std::size_t>(share.count - i % share.count, all.size()));
      devices.push_back(std::make_shared<GpuDevice>(all[i], tuning, ranks));
    } catch (const DeviceError& error) {
      // An old card that drives the display must not keep the others idle.
      if (!numbers.empty() || (devices.empty() && i + share.count >= all.size())) throw;
      if (warn)
        warn(fmt::format("warning: GPU {} will not open, and is left out: {}", all[i],
                         error.what()));
    }
  }
  return devices;
}

std::string identify_gpus() {
  int count = 0;
  if (cudaGetDeviceCount(&count) != cudaSuccess) count = 0;
  std::string identities;
  for (int number = 0; number < count; ++number) {
    cudaDeviceProp card{};
    if (cudaGetDeviceProperties(&card, number) == cudaSuccess)
      identities.append(card.uuid.bytes, sizeof card.uuid.bytes);
  }
  (void)cudaGetLastError();
  return identities;
}

std::optional<int> gpu_number(const Device& device) {
  const auto* const card = dynamic_cast<const GpuDevice*>(&device);
  return card == nullptr ? std::nullopt : std::optional(card->number());
}

std::string describe_gpu_build() {
  return gpu::version_text(CUDART_VERSION) + " for " + ENS_CUDA_ARCHITECTURES;
}

}  // namespace ens
