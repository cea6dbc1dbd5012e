// A warp for each strand: a stretch of one seed's field. Its state is a ring in shared memory.
//
// The recurrence lets 227 words be made at once. A round makes 224: seven consecutive ones in
// each lane. An odd run has no bank conflicts, neighbouring words share their loads, and a key
// needs another lane's help only at the start of the run.
#pragma once

#include <bit>

#include "keys.cuh"
#include "launch.cuh"

namespace ens::gpu {

inline constexpr std::uint32_t kRun = 7;
inline constexpr std::uint32_t kRound = kRun * kWarpSize;

/// A ring holds a state and a round. It also holds a match, and the next round, which fast lanes
/// write while slow ones still look back.
constexpr std::uint32_t ring_words(std::uint32_t span) {
  return round_up(std::max(Mt::n + kRound, span + 2 * kRound), kRound);
}

/// Seeding in parallel: a lane runs one seed's whole recurrence and leaves a mark every
/// kMarkGap words. Then for each seed in turn the lanes fill the gaps between its marks.
inline constexpr std::uint32_t kMarkGap = 21;
inline constexpr std::uint32_t kMarks = divide_up(Mt::n, kMarkGap);
inline constexpr std::uint32_t kMarkPitch = kMarks | 1;

/// Strand s is part s / seeds of seed s % seeds.
struct Strands {
  const std::uint32_t* states;  ///< n words for each strand; null to seed in the kernel
  std::uint32_t first_seed, seeds, count;
  std::uint32_t for_each_warp;  ///< at most 32
  std::uint32_t skip;           ///< values between a strand's state and its first position
  std::uint32_t length;         ///< of every part but the last
  std::uint32_t span, ring;
  std::uint64_t first_position, width;

  /// One warp's shared memory: the ring, a copy of its first run so that no load wraps, the marks.
  [[nodiscard]] ENS_HOST_DEVICE std::uint32_t warp_words() const {
    return ring + kRun + (states == nullptr ? for_each_warp * kMarkPitch : 0);
  }
};

class Ring {
 public:
  __device__ Ring(std::uint32_t* words, std::uint32_t size) : words_(words), size_(size) {}

  /// Where a state goes before rewind().
  __device__ std::uint32_t* state() const { return words_ + size_ - Mt::n; }

  __device__ void load(const std::uint32_t* from) const {
    for (std::uint32_t i = threadIdx.x % kWarpSize; i < Mt::n; i += kWarpSize) state()[i] = from[i];
  }

  __device__ void rewind() {
    out_ = threadIdx.x % kWarpSize * kRun;
    first_ = out_ + size_ - Mt::n;
    middle_ = first_ + Mt::m;
    __syncwarp();
  }

  __device__ void make_round(std::uint32_t (&made)[kRun]) {
    std::uint32_t first = words_[first_];
#pragma unroll
    for (std::uint32_t j = 0; j < kRun; ++j) {
      const std::uint32_t second = words_[first_ + j + 1];
      made[j] = twist<Mt>(first, second, words_[middle_ + j]);
      first = second;
    }
#pragma unroll
    for (std::uint32_t j = 0; j < kRun; ++j) words_[out_ + j] = made[j];
    if (out_ == 0) {
#pragma unroll
      for (std::uint32_t j = 0; j < kRun; ++j) words_[size_ + j] = made[j];
    }
    __syncwarp();
  }

  __device__ void next_round() {
    out_ = wrap(out_ + kRound);
    first_ = wrap(first_ + kRound);
    middle_ = wrap(middle_ + kRound);
  }

  struct Values {
    const Ring& ring;
    std::uint32_t start;

    __device__ std::uint32_t at(std::uint32_t index) const {
      return temper<Mt>(ring.words_[ring.wrap(start + index)]);
    }
  };

  /// The `span` values that end with this lane's word j of the round.
  __device__ Values ending_at(std::uint32_t j, std::uint32_t span) const {
    return {*this, wrap(out_ + j + size_ + 1 - span)};
  }

 private:
  __device__ std::uint32_t wrap(std::uint32_t index) const { return min(index, index - size_); }

  std::uint32_t* words_;
  std::uint32_t size_;
  std::uint32_t out_ = 0, first_ = 0, middle_ = 0;
};

/// Gives each lane the key that ends just before its run.
template <class Key, Symbol kSymbol>
class KeyRelay {
 public:
  __device__ Key key_before(const std::uint32_t (&symbols)[kRun]) {
    Key tail = 0;
#pragma unroll
    for (unsigned j = kRun - kPassedOn; j < kRun; ++j) tail = append<kSymbol>(tail, symbols[j]);
    if constexpr (kDoublings > 0) {
#pragma unroll
      for (unsigned step = 0; step < kDoublings; ++step) {
        tail |= from_before(tail, 1U << step, last_round_[step]) << (kRunBits << step);
      }
    }
    return from_before(tail, 1, last_round_[kDoublings]);
  }

 private:
  // All but one of a key's symbols may come from earlier lanes. Each doubling reaches twice as far.
  static constexpr unsigned kBorrowed = 8 * sizeof(Key) / kSymbolBits<kSymbol> - 1;
  static constexpr unsigned kPassedOn = std::min(kBorrowed, kRun);
  static constexpr unsigned kDoublings = std::bit_width((kBorrowed - 1) / kRun);
  static constexpr unsigned kRunBits = kRun * kSymbolBits<kSymbol>;

  /// `value` as it is so many lanes back; the first lanes reach into the last round.
  __device__ static Key from_before(Key value, unsigned lanes, Key& last_round) {
    const unsigned lane = threadIdx.x % kWarpSize;
    const Key offered = lane + lanes >= kWarpSize ? last_round : value;
    last_round = value;
    return __shfl_sync(kWholeWarp, offered, (lane - lanes) % kWarpSize);
  }

  Key last_round_[kDoublings + 1] = {};
};

template <class Sink>
__device__ void scan_strand(Ring& ring, const Strands& strands, std::uint64_t first_position,
                            std::uint32_t length, Sink& sink) {
  constexpr Symbol kSymbol = Sink::kSymbol;
  std::uint32_t words[kRun];
  ring.rewind();
#pragma unroll 1
  for (std::uint32_t rounds = strands.skip / kRound; rounds > 0; --rounds, ring.next_round()) {
    ring.make_round(words);
  }

  // The position whose match ends at this lane's first word; it starts below zero, and wraps.
  const std::uint32_t lead = strands.skip % kRound + strands.span - 1;
  std::uint32_t position = threadIdx.x % kWarpSize * kRun - lead;
  KeyRelay<typename Sink::Key, kSymbol> relay;
#pragma unroll 1
  for (std::uint32_t rounds = (lead + length + kRound - 1) / kRound; rounds > 0; --rounds) {
    ring.make_round(words);
#pragma unroll
    for (std::uint32_t& word : words) word = symbol_of<kSymbol>(word);
    typename Sink::Key keys[kRun];
    auto key = relay.key_before(words);
    std::uint32_t least_miss = UINT32_MAX;
#pragma unroll
    for (std::uint32_t j = 0; j < kRun; ++j) {
      keys[j] = key = append<kSymbol>(key, words[j]);
      least_miss = min(least_miss, sink.miss(key));
    }
    if (least_miss == 0) {
#pragma unroll
      for (std::uint32_t j = 0; j < kRun; ++j) {
        if (position + j >= length || sink.miss(keys[j]) != 0) continue;
        sink.take(keys[j], first_position + (position + j), ring.ending_at(j, strands.span));
      }
    }
    position += kRound;
    ring.next_round();
  }
  __syncwarp();
}

__device__ inline void leave_marks(std::uint32_t seed, std::uint32_t* marks) {
  marks[0] = seed;
#pragma unroll 1
  for (std::uint32_t mark = 1; mark < kMarks; ++mark) {
#pragma unroll
    for (std::uint32_t j = 1; j <= kMarkGap; ++j)
      seed = seed_step<Mt>(seed, (mark - 1) * kMarkGap + j);
    marks[mark] = seed;
  }
}

/// The last lane runs a few words past the state, into the ring's spare run.
__device__ inline void fill_gap(const std::uint32_t* marks, std::uint32_t* state) {
  static_assert(kMarks * kMarkGap <= Mt::n + kRun);
  const std::uint32_t lane = threadIdx.x % kWarpSize;
  if (lane >= kMarks) return;
  std::uint32_t word = marks[lane];
#pragma unroll
  for (std::uint32_t j = 0; j < kMarkGap; ++j) {
    state[lane * kMarkGap + j] = word;
    word = seed_step<Mt>(word, lane * kMarkGap + j + 1);
  }
}

template <class Sink>
__global__ __launch_bounds__(128, 4) void scan_deep(Strands strands, Sink sink) {
  extern __shared__ std::uint32_t shared[];
  sink.start();
  const std::uint32_t lane = threadIdx.x % kWarpSize;
  std::uint32_t* const mine = shared + threadIdx.x / kWarpSize * strands.warp_words();
  std::uint32_t* const marks = mine + strands.ring + kRun;
  Ring ring(mine, strands.ring);

  const auto first = static_cast<std::uint32_t>(first_item() / kWarpSize) * strands.for_each_warp;
  const std::uint32_t end = min(first + strands.for_each_warp, strands.count);
  if (strands.states == nullptr && first + lane < end) {
    leave_marks(strands.first_seed + first + lane, marks + lane * kMarkPitch);
  }
  __syncwarp();
  for (std::uint32_t strand = first; strand < end; ++strand) {
    std::uint32_t seed = strand;
    std::uint64_t start = 0;
    if (strands.states == nullptr) {
      fill_gap(marks + (strand - first) * kMarkPitch, ring.state());
    } else {
      ring.load(strands.states + std::size_t{strand} * Mt::n);
      seed = strand % strands.seeds;
      start = std::uint64_t{strand / strands.seeds} * strands.length;
    }
    const std::uint64_t left = strands.width - start;
    scan_strand(ring, strands, strands.first_position + seed * strands.width + start,
                left < strands.length ? static_cast<std::uint32_t>(left) : strands.length, sink);
  }
  sink.finish();
}

}  // namespace ens::gpu
