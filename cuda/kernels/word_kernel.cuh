// The kernel of the method `words`. Each warp takes a substream, and twists whole words in a ring
// buffer in shared memory. After each round a reader passes the positions to the sink, in
// `read(ring, words, round, sink)`.
//
// The recurrence allows 227 words to be made at once. A round makes 224, as a run of seven
// consecutive words in each lane. A run of odd length has no bank conflicts, neighbouring words
// share their loads, and a key needs another lane's symbols only at the start of the run.
#pragma once

#include <bit>

#include "kernels/step_prefilter.cuh"
#include "kernels/substreams.cuh"

namespace ens::gpu {

inline constexpr std::uint32_t kWordsPerLane = 7;
inline constexpr std::uint32_t kWordsPerRound = kWordsPerLane * kWarpSize;

/// Returns the size of a ring for a probe of `span` values. A ring holds the larger of a state plus
/// one round, and a span plus two rounds, since fast lanes write the next round while slow ones
/// still look back.
constexpr std::uint32_t ring_words(std::uint32_t span) {
  return round_up(std::max(Mt::n + kWordsPerRound, span + 2 * kWordsPerRound), kWordsPerRound);
}

/// Returns one warp's shared memory in words: the ring, and then a copy of its first run, so that
/// the loads of a run never wrap.
ENS_HOST_DEVICE constexpr std::uint32_t padded_ring_words(std::uint32_t ring) {
  return ring + kWordsPerLane;
}
static_assert(kSparseWords * kSparseGap <= Mt::n + kWordsPerLane);

/// The most warps in a thread block.
inline constexpr std::uint32_t kMaxRingWarps = 8;

/// A sink with a table in shared memory specialises this to leave room for the table.
template <class Sink>
inline constexpr std::uint32_t kMaxRingWarpsFor = kMaxRingWarps;

/// One lane's view of its warp's ring of untempered words.
class Ring {
 public:
  __device__ Ring(std::uint32_t* words, std::uint32_t size) : words_(words), size_(size) {}

  /// Returns where a start state must be stored before rewind().
  __device__ std::uint32_t* state() const { return words_ + size_ - Mt::n; }

  __device__ void rewind() {
    out_ = lane() * kWordsPerLane;
    first_ = out_ + size_ - Mt::n;
    middle_ = first_ + Mt::m;
  }

  /// Makes this lane's run of the round, in `made` and in the ring. The whole warp must call this.
  __device__ void make_round(std::uint32_t (&made)[kWordsPerLane]) {
    std::uint32_t first = words_[first_];
#pragma unroll
    for (std::uint32_t j = 0; j < kWordsPerLane; ++j) {
      const std::uint32_t second = words_[first_ + j + 1];
      made[j] = twist<Mt>(first, second, words_[middle_ + j]);
      first = second;
    }
#pragma unroll
    for (std::uint32_t j = 0; j < kWordsPerLane; ++j) words_[out_ + j] = made[j];
    if (out_ == 0) {
#pragma unroll
      for (std::uint32_t j = 0; j < kWordsPerLane; ++j) words_[size_ + j] = made[j];
    }
    __syncwarp();
  }

  /// Loads the run that starts `distance` words before this lane's. `distance` is below the span.
  __device__ void look_back(std::uint32_t distance, std::uint32_t (&run)[kWordsPerLane]) const {
    const std::uint32_t start = wrap(out_ + size_ - distance);
#pragma unroll
    for (std::uint32_t j = 0; j < kWordsPerLane; ++j) run[j] = words_[start + j];
  }

  __device__ void next_round() {
    out_ = wrap(out_ + kWordsPerRound);
    first_ = wrap(first_ + kWordsPerRound);
    middle_ = wrap(middle_ + kWordsPerRound);
  }

  /// Gives a sink the values of one position.
  struct Values {
    const Ring& ring;
    std::uint32_t start;

    __device__ std::uint32_t at(std::uint32_t index) const {
      return temper<Mt>(ring.words_[ring.wrap(start + index)]);
    }
    __device__ std::uint32_t first(std::uint32_t /*bits*/) const { return at(0); }
  };

  /// Returns the `span` values that end with word `j` of this lane's run.
  __device__ Values ending_at(std::uint32_t j, std::uint32_t span) const {
    return {*this, wrap(out_ + j + size_ + 1 - span)};
  }

 private:
  /// Returns `index` modulo the ring's size, for an `index` below twice that size.
  __device__ std::uint32_t wrap(std::uint32_t index) const { return min(index, index - size_); }

  std::uint32_t* words_;
  std::uint32_t size_;
  // The ring indices of x[k+n], x[k] and x[k+m], for the first word of this lane's run.
  std::uint32_t out_ = 0, first_ = 0, middle_ = 0;
};

/// A reader for key sinks.
template <class Key, Symbol kSymbol>
class WordKeyReader {
 public:
  __device__ void start() const {}

  template <class Sink>
  __device__ void read(const Ring& ring, std::uint32_t (&words)[kWordsPerLane], const Round& round,
                       Sink& sink) {
#pragma unroll
    for (std::uint32_t& word : words) word = symbol_of<kSymbol>(word);
    Key key = key_before(words);
    feed_symbols(sink, key, words, round.first_position, round.position, round.length,
                 [&](std::uint32_t j) { return ring.ending_at(j, round.span); });
  }

 private:
  /// Returns the key that ends just before this lane's run.
  __device__ Key key_before(const std::uint32_t (&symbols)[kWordsPerLane]) {
    Key tail = 0;
#pragma unroll
    for (unsigned j = kWordsPerLane - kSymbolsPassedOn; j < kWordsPerLane; ++j)
      tail = append_symbol<kSymbol>(tail, symbols[j]);
    if constexpr (kDoublings > 0) {
#pragma unroll
      for (unsigned step = 0; step < kDoublings; ++step) {
        tail |= from_earlier_lane(tail, 1U << step, last_round_[step]) << (kBitsPerLane << step);
      }
    }
    return from_earlier_lane(tail, 1, last_round_[kDoublings]);
  }

  // All but one of a key's symbols may come from earlier lanes. They are gathered by recursive
  // doubling, in which each shuffle reaches twice as far back as the one before.
  static constexpr unsigned kSymbolsBorrowed = 8 * sizeof(Key) / kSymbolBits<kSymbol> - 1;
  static constexpr unsigned kSymbolsPassedOn = std::min(kSymbolsBorrowed, kWordsPerLane);
  static constexpr unsigned kDoublings = std::bit_width((kSymbolsBorrowed - 1) / kWordsPerLane);
  static constexpr unsigned kBitsPerLane = kWordsPerLane * kSymbolBits<kSymbol>;

  Key last_round_[kDoublings + 1] = {};
};

/// A reader for steps. Their prefilter starts from the first value of a span, so it reads the words
/// that lie a span behind the round.
class WordStepReader {
 public:
  explicit WordStepReader(const StepPrefilter& prefilter) : prefilter_(prefilter) {}

  __device__ void start() const { prefilter_.start(); }

  template <class Sink>
  __device__ void read(const Ring& ring, std::uint32_t (&words)[kWordsPerLane], const Round& round,
                       Sink& sink) const {
    ring.look_back(round.span - 1, words);
    StepBits run[kWordsPerLane];
#pragma unroll
    for (std::uint32_t j = 0; j < kWordsPerLane; ++j) run[j] = prefilter_.look_up(words[j]);
    // Each lane first propagates through its own run, assuming nothing of later values. It then
    // does so again from the next lane's result, so every position but those of the last lane is
    // prefiltered by at least a whole run.
    std::uint32_t may_pass = StepPrefilter::kAllMayPass;
    StepPrefilter::propagate_back(run, may_pass);
    may_pass = __shfl_down_sync(kFullWarpMask, may_pass, 1);
    if (lane() == kWarpSize - 1) may_pass = StepPrefilter::kAllMayPass;
    for (std::uint32_t bits = StepPrefilter::propagate_back(run, may_pass); bits != 0;
         bits &= bits - 1) {
      const std::uint32_t j = __ffs(bits) - 1;
      if (round.position + j < round.length)
        emit_if_passes(sink, round.first_position + (round.position + j),
                       ring.ending_at(j, round.span));
    }
  }

 private:
  StepPrefilter prefilter_;
};

/// Scans `substreams`. It needs padded_ring_words(ring_size) of dynamic shared memory for each
/// warp.
template <class Reader, class Sink>
__global__ __launch_bounds__(kMaxRingWarps* kWarpSize,
                             kMinSubstreamBlocks) void scan_words(Substreams substreams,
                                                                  std::uint32_t ring_size,
                                                                  Reader reader, Sink sink) {
  extern __shared__ __align__(16) std::uint32_t shared[];
  reader.start();
  sink.start();
  Ring ring(shared + threadIdx.x / kWarpSize * padded_ring_words(ring_size), ring_size);
  substreams.for_each(ring.state(), [&](std::uint64_t first_position, std::uint32_t length) {
    std::uint32_t words[kWordsPerLane];
    ring.rewind();
#pragma unroll 1
    for (std::uint32_t rounds = substreams.discarded_values / kWordsPerRound; rounds > 0;
         --rounds) {
      ring.make_round(words);
      ring.next_round();
    }
    // The number of values still to come before the first position's span is complete.
    const std::uint32_t lead = substreams.discarded_values % kWordsPerRound + substreams.span - 1;
    Round round{.first_position = first_position,
                .length = length,
                .span = substreams.span,
                .position = lane() * kWordsPerLane - lead};
#pragma unroll 1
    for (std::uint32_t rounds = (lead + length + kWordsPerRound - 1) / kWordsPerRound; rounds > 0;
         --rounds) {
      ring.make_round(words);
      reader.read(ring, words, round, sink);
      round.position += kWordsPerRound;
      ring.next_round();
    }
  });
  sink.finish();
}

}  // namespace ens::gpu
