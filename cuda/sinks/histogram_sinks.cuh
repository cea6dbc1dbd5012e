// The key sinks that count each position's key in a histogram. kernels/sink_interface.cuh describes
// their interface.
#pragma once

#include "backend/histogram.hpp"
#include "generic/table.hpp"
#include "kernels/sink_interface.cuh"

namespace ens::gpu {

/// Atomically adds `amount` to the counter at `index`. A narrow counter that overflows carries into
/// its neighbour, which makes the table's sum too low; that is how the host detects it.
__device__ inline void add_to_counter(CounterTable table, std::uint32_t index,
                                      std::uint32_t amount) {
  const std::uint64_t byte = std::uint64_t{index} * table.counter_bytes;
  if (table.counter_bytes == 0) {
    // A bitmap is soon nearly full, and a load is cheaper than an atomic operation.
    std::uint32_t* const word = reinterpret_cast<std::uint32_t*>(table.words) + index / 32;
    if ((*word >> index % 32 & 1) == 0) atomicOr(word, 1U << index % 32);
  } else if (table.counter_bytes == 8) {
    atomicAdd(reinterpret_cast<unsigned long long*>(table.words) + index, amount);
  } else {
    atomicAdd(reinterpret_cast<std::uint32_t*>(table.words) + byte / 4, amount << byte % 4 * 8);
  }
}

/// Counts the keys `first_key` to `first_key` + `last_index`. Atomic additions from the whole
/// device to a few addresses would be serialised, so each thread block counts a small table in
/// shared memory first. Those counters have 32 bits, which kMaxHistogramBlock makes enough.
struct HistogramSinkBase {
  static constexpr std::uint32_t kSharedKeys = kValueKeys;

  CounterTable table;
  std::uint32_t first_key, last_index;

  __device__ void start() const {
    if (last_index >= kSharedKeys) return;
    for (std::uint32_t i = threadIdx.x; i <= last_index; i += blockDim.x) shared()[i] = 0;
    __syncthreads();
  }

  __device__ void count(std::uint32_t index) const {
    if (last_index < kSharedKeys) {
      atomicAdd(shared() + index, 1U);
    } else {
      add_to_counter(table, index, 1);
    }
  }

  __device__ void finish() const {
    if (last_index >= kSharedKeys) return;
    __syncthreads();
    for (std::uint32_t i = threadIdx.x; i <= last_index; i += blockDim.x) {
      if (shared()[i] != 0) add_to_counter(table, i, shared()[i]);
    }
  }

  __device__ static std::uint32_t* shared() {
    __shared__ std::uint32_t counts[kSharedKeys];
    return counts;
  }
};

/// Counts strings of bytes or of parities. `key_mask` keeps the string's symbols of a key.
template <Symbol kKeySymbol>
struct StringSink : HistogramSinkBase {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = kKeySymbol;

  std::uint32_t key_mask;

  __device__ std::uint32_t key_mismatch(Key key) const {
    return (key & key_mask) - first_key <= last_index ? 0 : 1;
  }

  template <class Values>
  __device__ void consume(Key key, std::uint64_t /*position*/, Values /*values*/) const {
    count((key & key_mask) - first_key);
  }
};

/// A StringSink that uses no shared memory, so that it can run in the plane kernel, which leaves
/// none.
template <Symbol kKeySymbol>
struct LargeStringSink : StringSink<kKeySymbol> {
  __device__ void start() const {}
  __device__ void finish() const {}

  template <class Values>
  __device__ void consume(std::uint32_t key, std::uint64_t /*position*/, Values /*values*/) const {
    add_to_counter(this->table, (key & this->key_mask) - this->first_key, 1);
  }
};

/// Counts pairs of bytes in long windows. Their 65,536 counters do not fit shared memory, but the
/// low two bits of each do, so only every fourth occurrence of a pair reaches global memory. Each
/// of the two bits has a bitmap, in which an atomic XOR adds one and returns whether to carry:
///   occurrence   1   2   3   4
///   low bit      1   0   1   0
///   high bit     0   1   1   0, and the table gains 4
struct PairSink : StringSink<Symbol::top_byte> {
  static constexpr std::uint32_t kWords = 65536 / 32;

  __device__ static std::uint32_t* bitmaps() {
    __shared__ std::uint32_t words[2 * kWords];
    return words;
  }

  __device__ void start() const {
    for (std::uint32_t i = threadIdx.x; i < 2 * kWords; i += blockDim.x) bitmaps()[i] = 0;
    __syncthreads();
  }

  template <class Values>
  __device__ void consume(Key key, std::uint64_t /*position*/, Values /*values*/) const {
    const std::uint32_t index = (key & key_mask) - first_key;
    const std::uint32_t bit = 1U << index % 32;
    std::uint32_t* const low = bitmaps() + index / 32;
    if ((atomicXor(low, bit) & bit) != 0 && (atomicXor(low + kWords, bit) & bit) != 0)
      add_to_counter(table, index, 4);
  }

  __device__ void finish() const {
    __syncthreads();
    for (std::uint32_t index = threadIdx.x; index <= last_index; index += blockDim.x) {
      const std::uint32_t* const low = bitmaps() + index / 32;
      const std::uint32_t left = (low[0] >> index % 32 & 1) + 2 * (low[kWords] >> index % 32 & 1);
      if (left != 0) add_to_counter(table, index, left);
    }
  }
};

/// Counts keys that are made from a single value. A `width` of 0 stands for KeyKind::whole.
struct ValueSink : HistogramSinkBase {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  std::uint32_t first_column, width;

  static ValueSink for_whole_values(const HistogramSinkBase& base) { return {base, 0, 0}; }

  /// Returns a sink for KeyKind::column, in a block of `width` offsets from `first_column` on.
  /// KeyKind::value is the case of one column.
  static ValueSink for_columns(const HistogramSinkBase& base, std::uint64_t first_column,
                               std::uint64_t width) {
    return {base, static_cast<std::uint32_t>(first_column), static_cast<std::uint32_t>(width)};
  }

  __device__ std::uint32_t key_mismatch(Key /*key*/) const { return 0; }

  template <class Values>
  __device__ void consume(Key /*key*/, std::uint64_t position, Values values) const {
    const std::uint32_t value = values.first(width == 0 ? UINT32_MAX : kTopByte | kParityBit);
    if (width != 0) {
      count((first_column + static_cast<std::uint32_t>(position) % width) * kValueKeys +
            value_key(value));
    } else if (value - first_key <= last_index) {
      count(value - first_key);
    }
  }
};

}  // namespace ens::gpu
