#include <thrust/copy.h>
#include <thrust/count.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/zip_iterator.h>

#include "walker.cuh"
#include "workers.hpp"

namespace ens::gpu {
namespace {

constexpr unsigned kWarps = 4;
constexpr std::uint32_t kRing = ring_words(1);

/// A warp for each strand. Byte i of `alive` has a bit for each of the offsets from i * kRun, so
/// a lane's run of each round is one byte.
template <Symbol kSymbol>
__global__ __launch_bounds__(kWarps* kWarpSize) void strike_out(const std::uint32_t* states,
                                                                std::uint32_t strands,
                                                                std::uint32_t rounds,
                                                                std::uint32_t wanted, bool is_first,
                                                                std::uint8_t* alive) {
  __shared__ std::uint32_t shared[kWarps][kRing + kRun];
  const auto strand = static_cast<std::uint32_t>(first_item() / kWarpSize);
  if (strand >= strands) return;
  Ring ring(shared[threadIdx.x / kWarpSize], kRing);
  ring.load(states + std::size_t{strand} * Mt::n);
  ring.rewind();
  alive += std::size_t{strand} * rounds * kWarpSize + threadIdx.x % kWarpSize;
#pragma unroll 1
  for (; rounds > 0; --rounds, alive += kWarpSize, ring.next_round()) {
    const std::uint32_t before = is_first ? UINT32_MAX : *alive;
    std::uint32_t words[kRun];
    ring.make_round(words);
    std::uint32_t passing = 0;
#pragma unroll
    for (std::uint32_t j = 0; j < kRun; ++j) {
      passing |= append<kSymbol>(0U, symbol_of<kSymbol>(words[j])) == wanted ? 1U << j : 0;
    }
    *alive = static_cast<std::uint8_t>(before & passing);
  }
}

/// Tests eight bytes of `alive` at once.
struct HasSurvivors {
  __device__ bool operator()(std::uint64_t word) const { return word != 0; }
};

class GpuSieve : public Sieve {
 public:
  GpuSieve(int device, const GpuTuning& tuning) : stream_(device), tuning_(tuning) {}

  std::vector<std::uint64_t> survivors(std::span<const Need> needs, std::uint64_t first,
                                       std::uint64_t count) override {
    stream_.enter();
    const auto rounds = static_cast<std::uint32_t>(
        divide_up<std::uint64_t>(strand_length(count, count, stream_, tuning_), kRound));
    const std::uint64_t stride = std::uint64_t{rounds} * kRound;
    const auto strands = static_cast<std::uint32_t>(divide_up(count, stride));
    const std::size_t words = std::size_t{strands} * rounds * kWarpSize / sizeof(std::uint64_t);
    auto* const alive = reinterpret_cast<std::uint8_t*>(alive_.reserve(words));
    for (const Need& need : needs) {
      const std::uint32_t* states = bank_.prepare(
          need.seed, 1, Reach{need.start}.legs_to({0, 1, first, count}), strands, stride, stream_);
      launch(need.symbol == Symbol::top_byte ? strike_out<Symbol::top_byte>
                                             : strike_out<Symbol::low_bits>,
             {divide_up(strands, kWarps), kWarps * kWarpSize}, stream_, states, strands, rounds,
             std::uint32_t{need.wanted}, &need == needs.data(), alive);
    }
    std::vector<std::uint64_t> offsets = collect(words);
    offsets.erase(std::lower_bound(offsets.begin(), offsets.end(), count), offsets.end());
    return offsets;
  }

 private:
  std::vector<std::uint64_t> collect(std::size_t words) {
    const std::uint64_t* const alive = alive_.get();
    const auto found = static_cast<std::size_t>(with_thrust("counting offsets", [&] {
      return thrust::count_if(scratch_.on(stream_), alive, alive + words, HasSurvivors());
    }));
    if (found == 0) return {};
    std::uint64_t* const places = picked_.reserve(2 * found);
    with_thrust("listing offsets", [&] {
      const auto from =
          thrust::make_zip_iterator(thrust::counting_iterator<std::uint64_t>(0), alive);
      thrust::copy_if(scratch_.on(stream_), from, from + words, alive,
                      thrust::make_zip_iterator(places, places + found), HasSurvivors());
    });
    const std::vector<std::uint64_t> picked = picked_.read(0, 2 * found, stream_);
    std::vector<std::uint64_t> offsets;
    for (std::size_t i = 0; i < found; ++i) {
      for (std::uint64_t bits = picked[found + i]; bits != 0; bits &= bits - 1) {
        const auto bit = static_cast<unsigned>(std::countr_zero(bits));
        offsets.push_back((picked[i] * 8 + bit / 8) * kRun + bit % 8);
      }
    }
    return offsets;
  }

  Stream stream_;
  GpuTuning tuning_;
  StateBank bank_;
  Scratch scratch_;
  Buffer<std::uint64_t> alive_;
  Buffer<std::uint64_t> picked_;  // the places of the words that have survivors, then those words
};

}  // namespace

std::unique_ptr<Sieve> make_sieve(int device, const GpuTuning& tuning) {
  return std::make_unique<GpuSieve>(device, tuning);
}

}  // namespace ens::gpu
