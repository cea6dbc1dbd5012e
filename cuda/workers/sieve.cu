// The GPU's Sieve, which finds the offsets that satisfy an OffsetConstraint on each of several
// seeds. The offsets are cut into parts, one for each warp. The warp generates each constraint's
// values for its part in bit-sliced form (kernels/planes.cuh), ORs their mismatches together, and
// lists the offsets that have none.
#include <bit>

#include "kernels/planes.cuh"
#include "kernels/states.hpp"
#include "mt19937/jump.hpp"
#include "mt19937/seeding.hpp"
#include "workers/candidate_list.cuh"
#include "workers/costs.hpp"
#include "workers/workers.hpp"

namespace ens::gpu {
namespace {

constexpr std::uint32_t kSavedWords = LanePlanes::kStateRegisters * kWarpSize;

/// `count` parts of `length` offsets, which cover `offsets` offsets in all.
struct SieveParts {
  /// State p * constraints + i is that of constraint i, LanePlanes::kLag past the start of part p.
  const std::uint32_t* states;
  std::uint32_t* saved;         ///< kSavedWords of working memory for each state.
  const std::uint32_t* wanted;  ///< Each constraint's byte, or kParityFlag + its parity.
  std::uint32_t constraints, count, length;
  std::uint64_t offsets;
};

constexpr std::uint32_t kParityFlag = 256;

/// Returns a bit for each of this lane's 32 offsets of the round, set where the symbol is not
/// `wanted`.
__device__ std::uint32_t mismatches_of(const LanePlanes& planes, std::uint32_t wanted) {
  std::uint32_t mismatches = 0;
  const auto compare = [&](unsigned b, std::uint32_t bits) {
    mismatches |= bits ^ (0 - (wanted >> b & 1));
  };
  if (wanted >= kParityFlag) {
    for_each_value_bit<0, 1>(planes, compare);
  } else {
    for_each_value_bit<24, 8>(planes, compare);
  }
  return mismatches;
}

/// Emits the offsets that satisfy every constraint. The constraints take turns in the warp's
/// registers, kRoundsPerTurn rounds at a time. So one launch serves them all, and the mismatches
/// never go to memory.
__global__ __launch_bounds__(LanePlanes::kWarpsPerThreadBlock* kWarpSize,
                             kMinSubstreamBlocks) void sieve_offsets(SieveParts parts,
                                                                     Collector collector) {
  constexpr std::uint32_t kRoundsPerTurn = 8;
  extern __shared__ __align__(16) std::uint32_t shared[];
  LanePlanes planes(shared + threadIdx.x / kWarpSize * LanePlanes::kSharedWords);
  for (auto part = static_cast<std::uint32_t>(grid_thread_index() / kWarpSize); part < parts.count;
       part += grid_stride() / kWarpSize) {
    const std::uint64_t start = std::uint64_t{part} * parts.length;
    const std::uint64_t end = min(start + parts.length, parts.offsets);
    for (std::uint64_t first = start; first < end;
         first += kRoundsPerTurn * LanePlanes::kValuesPerRound) {
      // A variable index would put this array in local memory, so it is rotated instead.
      std::uint32_t mismatches[kRoundsPerTurn] = {};
      const auto rotate = [&](std::uint32_t last) {
#pragma unroll
        for (std::uint32_t i = 0; i < kRoundsPerTurn; ++i)
          mismatches[i] = i + 1 < kRoundsPerTurn ? mismatches[i + 1] : last;
      };
      for (std::uint32_t constraint = 0; constraint < parts.constraints; ++constraint) {
        const std::size_t state = std::size_t{part} * parts.constraints + constraint;
        if (first == start) {
          planes.load_state(parts.states + state * Mt::n);
        } else {
          planes.restore(parts.saved + state * kSavedWords);
        }
        const std::uint32_t wanted = parts.wanted[constraint];
#pragma unroll 1
        for (std::uint32_t round = 0; round < kRoundsPerTurn; ++round) {
          planes.make_round();
          rotate(mismatches[0] | mismatches_of(planes, wanted));
        }
        planes.save(parts.saved + state * kSavedWords);
      }
#pragma unroll 1
      for (std::uint32_t round = 0; round < kRoundsPerTurn; ++round) {
        for (std::uint32_t bits = ~mismatches[0]; bits != 0; bits &= bits - 1) {
          const std::uint64_t offset =
              first + round * LanePlanes::kValuesPerRound + 32 * lane() + __ffs(bits) - 1;
          if (offset < end) collector.emit(offset);
        }
        rotate(0);
      }
    }
  }
}

/// Returns each constraint's state, LanePlanes::kLag values past the first offset of `block`.
std::vector<std::uint32_t> first_states(std::span<const OffsetConstraint> constraints,
                                        Block block) {
  block.first_offset += LanePlanes::kLag;
  std::vector<std::uint32_t> states(constraints.size() * Mt::n);
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    std::uint32_t* const state = &states[i * Mt::n];
    seed_state<Mt>(constraints[i].seed, state);
    for (const Integer& distance : ScanInput{constraints[i].start}.jump_distances_to(block))
      advance_state<Mt>(state, distance);
  }
  return states;
}

std::vector<std::uint32_t> wanted_symbols(std::span<const OffsetConstraint> constraints) {
  std::vector<std::uint32_t> symbols;
  for (const OffsetConstraint& constraint : constraints)
    symbols.push_back(constraint.wanted +
                      (constraint.symbol == Symbol::top_byte ? 0 : kParityFlag));
  return symbols;
}

class GpuSieve : public Sieve {
 public:
  GpuSieve(int device, const GpuTuning& tuning)
      : stream_(device), costs_(gpu_costs(device, tuning)), survivors_(stream_, tuning) {}

  std::vector<std::uint64_t> survivors(std::span<const OffsetConstraint> constraints,
                                       std::uint64_t first, std::uint64_t count) override {
    stream_.select_device();
    const Block block{.first_seed = 0, .seeds = 1, .first_offset = first, .width = count};
    const std::uint64_t length =
        std::max(plan_sieve({}, constraints[0].mask(), block, costs_).substream_length,
                 std::bit_ceil(divide_up(count, kMaxSieveStates / constraints.size())));
    const auto part_count = static_cast<std::uint32_t>(divide_up(count, length));
    const SieveParts parts{
        .states =
            start_states_.prepare(first_states(constraints, block), part_count, length, stream_),
        .saved = saved_.reserve(std::bit_ceil(part_count * constraints.size()) * kSavedWords),
        .wanted = wanted_.assign(wanted_symbols(constraints), stream_),
        .constraints = static_cast<std::uint32_t>(constraints.size()),
        .count = part_count,
        .length = static_cast<std::uint32_t>(length),
        .offsets = count};
    return survivors_.list([&](const Collector& collector) {
      launch(sieve_offsets,
             warp_per_substream_shape(parts.count, LanePlanes::kWarpsPerThreadBlock,
                                      LanePlanes::kSharedWords, stream_),
             stream_, parts, collector);
    });
  }

 private:
  Stream stream_;
  ScanCosts costs_;
  StartStates start_states_;
  CandidateList survivors_;
  Buffer<std::uint32_t> saved_, wanted_;
};

}  // namespace

std::unique_ptr<Sieve> make_sieve(int device, const GpuTuning& tuning) {
  return std::make_unique<GpuSieve>(device, tuning);
}

}  // namespace ens::gpu
