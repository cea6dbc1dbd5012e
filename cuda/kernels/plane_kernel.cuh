// The kernel of the method `planes`, for long windows. Each warp takes a substream, and makes 1,024
// values in each round, in the bit-sliced form of planes.cuh. After each round a reader passes the
// positions to the sink, in `read(planes, round, sink)`.
#pragma once

#include "backend/planner.hpp"
#include "kernels/planes.cuh"

namespace ens::gpu {

/// Tests each survivor of a prefilter in full, and emits the candidates. Bit i of `survivors`
/// stands for the position whose span ends with this lane's value i. The whole warp takes one
/// survivor at a time, because every lane holds a bit of each value.
template <class Sink>
__device__ void test_survivors(std::uint32_t survivors, const LanePlanes& planes,
                               const Round& round, Sink& sink) {
  while (const std::uint32_t lanes = __ballot_sync(kFullWarpMask, survivors != 0)) {
    const std::uint32_t owner = 31 - __clz(lanes);
    const std::uint32_t bit = __shfl_sync(kFullWarpMask, 31 - __clz(survivors), owner);
    if (lane() == owner) survivors ^= 1U << bit;
    const std::uint32_t time = 32 * owner + bit;
    const auto value_at = [&](std::uint32_t at) {
      return planes.value_at(time + 1 - round.span + at);
    };
    if (round.position + time < round.length && sink.test(value_at) == Verdict::passes &&
        lane() == 0)
      sink.emit(make_candidate(round.first_position + (round.position + time)));
  }
}

/// A reader for terms. It applies a plan's prefilter to bits `kLowest` to `kLowest` + `kCount` - 1
/// of each value, directly on the planes, where one instruction tests a bit of 32 positions.
template <unsigned kLowest, unsigned kCount>
class PlaneTermReader {
 public:
  PlaneTermReader(const std::vector<BitTest>& prefilter, std::uint32_t span) {
    for (unsigned b = 0; b < kCount; ++b) {
      unsigned used = 0;
      for (const BitTest& test : prefilter) {
        if ((test.mask >> (kLowest + b) & 1) == 0) continue;
        // Unused slots repeat the last test, so that the kernel needs no mask for each slot.
        std::fill(tests_[b] + used++, tests_[b] + kTestsPerBit,
                  ShiftedTest{span - 1 - test.at, 0 - (test.bits >> (kLowest + b) & 1)});
      }
      is_tested_[b] = used > 0 ? UINT32_MAX : 0;
    }
  }

  template <class Sink>
  __device__ void read(const LanePlanes& planes, const Round& round, Sink& sink) {
    std::uint32_t passing = UINT32_MAX;
    for_each_value_bit<kLowest, kCount>(planes, [&](unsigned b, std::uint32_t bits) {
      const std::uint32_t before = from_earlier_lane(bits, 1, last_round_[b]);
      std::uint32_t mismatches = 0;
#pragma unroll
      for (const ShiftedTest& test : tests_[b])
        mismatches =
            or_difference(mismatches, __funnelshift_l(before, bits, test.back), test.wanted);
      passing &= ~(mismatches & is_tested_[b]);
    });
    test_survivors(passing, planes, round, sink);
  }

 private:
  static constexpr unsigned kTestsPerBit = kPrefilterBits / kCount;

  /// Compares a bit of the value `back` before the end of the span with `wanted`, which is all
  /// zeros or all ones.
  struct ShiftedTest {
    std::uint32_t back, wanted;
  };

  ShiftedTest tests_[kCount][kTestsPerBit] = {};
  std::uint32_t is_tested_[kCount] = {}, last_round_[kCount] = {};
};

/// A reader for key sinks that need no whole values. Each lane turns its 32 values back into
/// symbols.
template <class Key, Symbol kSymbol>
class PlaneKeyReader {
 public:
  template <class Sink>
  __device__ void read(const LanePlanes& planes, const Round& round, Sink& sink) {
    // Byte q of symbol_bytes[r] holds the symbol of this lane's value 8q + r.
    std::uint32_t symbol_bytes[8];
    Key key = from_earlier_lane(unpack(planes, symbol_bytes), 1, last_round_);
#pragma unroll 1
    for (std::uint32_t time = 0; time < 32; time += 8) {
      std::uint32_t symbols[8];
#pragma unroll
      for (unsigned r = 0; r < 8; ++r)
        symbols[r] = kSymbol == Symbol::top_byte ? symbol_bytes[r] << (24 - time)
                                                 : symbol_bytes[r] >> time & 1;
      feed_symbols(sink, key, symbols, round.first_position, round.position + 32 * lane() + time,
                   round.length, [](std::uint32_t) { return nullptr; });
    }
  }

 private:
  /// Fills `symbol_bytes`, and returns the key that ends with this lane's last value.
  __device__ static Key unpack(const LanePlanes& planes, std::uint32_t (&symbol_bytes)[8]) {
    if constexpr (kSymbol == Symbol::low_bits) {
      const std::uint32_t parities = planes.value_bits<0>();
#pragma unroll
      for (unsigned r = 0; r < 8; ++r) symbol_bytes[r] = parities >> r;
      return __brev(parities);
    } else {
      for_each_value_bit<24, 8>(planes,
                                [&](unsigned b, std::uint32_t bits) { symbol_bytes[b] = bits; });
      // Transpose four 8 x 8 bit matrices at once, by swapping squares of side 4, 2 and 1.
#pragma unroll
      for (std::uint32_t step = 4, low = 0x0F0F0F0F; step > 0; step /= 2, low ^= low << step) {
#pragma unroll
        for (unsigned r = 0; r < 8; ++r) {
          if ((r & step) != 0) continue;
          const std::uint32_t lower = symbol_bytes[r];
          symbol_bytes[r] = select_bits(low, lower, symbol_bytes[r + step] << step);
          symbol_bytes[r + step] = select_bits(low, lower >> step, symbol_bytes[r + step]);
        }
      }
      Key key = 0;
#pragma unroll
      for (unsigned r = 8 - sizeof(Key); r < 8; ++r)
        key = append_symbol<kSymbol>(key, symbol_bytes[r]);
      return key;
    }
  }

  Key last_round_ = 0;
};

/// Scans `substreams`. It needs LanePlanes::kSharedWords of dynamic shared memory for each warp.
template <class Reader, class Sink>
__global__ __launch_bounds__(LanePlanes::kWarpsPerThreadBlock* kWarpSize,
                             kMinSubstreamBlocks) void scan_planes(Substreams substreams,
                                                                   Reader reader, Sink sink) {
  constexpr std::uint32_t kValues = LanePlanes::kValuesPerRound;
  extern __shared__ __align__(16) std::uint32_t shared[];
  std::uint32_t* const mine = shared + threadIdx.x / kWarpSize * LanePlanes::kSharedWords;
  LanePlanes planes(mine);
  sink.start();
  substreams.for_each(mine, [&](std::uint64_t first_position, std::uint32_t length) {
    planes.load_state(mine);
    const std::uint32_t skip = substreams.discarded_values + LanePlanes::kLag;
#pragma unroll 1
    for (std::uint32_t rounds = skip / kValues; rounds > 0; --rounds) planes.make_round();
    // The number of values still to come before the first position's span is complete.
    const std::uint32_t lead = skip % kValues + substreams.span - 1;
    Round round{.first_position = first_position,
                .length = length,
                .span = substreams.span,
                .position = 0 - lead};
#pragma unroll 1
    for (std::uint32_t rounds = (lead + length + kValues - 1) / kValues; rounds > 0; --rounds) {
      planes.make_round();
      reader.read(planes, round, sink);
      round.position += kValues;
    }
  });
  sink.finish();
}

}  // namespace ens::gpu
