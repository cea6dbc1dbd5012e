// The sinks that count each position's key in a table in device memory.
#pragma once

#include "backend/tally.hpp"
#include "keys.cuh"

namespace ens::gpu {

/// Counters of 1, 2, 4 or 8 bytes, packed in words.
struct Table {
  std::uint64_t* words;
  std::uint32_t counter_bytes;

  /// A narrow counter that overflows carries into its neighbour, which lowers the table's sum.
  __device__ void add(std::uint32_t index, std::uint32_t amount) const {
    const std::uint64_t byte = std::uint64_t{index} * counter_bytes;
    if (counter_bytes == 8) {
      atomicAdd(reinterpret_cast<unsigned long long*>(words) + index, amount);
    } else {
      atomicAdd(reinterpret_cast<std::uint32_t*>(words) + byte / 4, amount << byte % 4 * 8);
    }
  }

  __device__ std::uint64_t at(std::uint32_t index) const {
    const std::uint64_t byte = std::uint64_t{index} * counter_bytes;
    return words[byte / 8] >> byte % 8 * 8 & mask();
  }

  /// Calls `action` with each counter of a word that is not zero.
  template <class Action>
  __device__ void for_each_count(std::uint64_t word, Action action) const {
    for (; word != 0; word = word >> (8 * counter_bytes - 1) >> 1) {
      if ((word & mask()) != 0) action(word & mask());
    }
  }

  __device__ std::uint64_t mask() const { return UINT64_MAX >> (64 - 8 * counter_bytes); }
};

/// Adds to a few addresses from the whole device would queue, so a small table is counted in
/// shared memory first.
struct Counting {
  static constexpr std::uint32_t kSharedKeys = kValueKeys;

  Table table;
  std::uint32_t first_key, last_index;

  __device__ void start() const {
    if (last_index >= kSharedKeys) return;
    for (std::uint32_t i = threadIdx.x; i <= last_index; i += blockDim.x) shared()[i] = 0;
    __syncthreads();
  }

  __device__ void count(std::uint32_t index) const {
    last_index < kSharedKeys ? (void)atomicAdd(shared() + index, 1U) : table.add(index, 1);
  }

  __device__ void finish() const {
    if (last_index >= kSharedKeys) return;
    __syncthreads();
    for (std::uint32_t i = threadIdx.x; i <= last_index; i += blockDim.x) {
      if (shared()[i] != 0) table.add(i, shared()[i]);
    }
  }

  __device__ static std::uint32_t* shared() {
    __shared__ std::uint32_t counts[kSharedKeys];
    return counts;
  }
};

template <Symbol kKeySymbol>
struct StringSink : Counting {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = kKeySymbol;

  std::uint32_t key_mask;

  __device__ std::uint32_t miss(Key key) const {
    return (key & key_mask) - first_key <= last_index ? 0 : 1;
  }

  template <class Values>
  __device__ void take(Key key, std::uint64_t /*position*/, Values /*values*/) const {
    count((key & key_mask) - first_key);
  }
};

/// For a table past kSharedKeys. It takes no shared memory, of which planes leave none.
template <Symbol kKeySymbol>
struct LargeStringSink : StringSink<kKeySymbol> {
  __device__ void start() const {}
  __device__ void finish() const {}

  template <class Values>
  __device__ void take(std::uint32_t key, std::uint64_t /*position*/, Values /*values*/) const {
    this->table.add((key & this->key_mask) - this->first_key, 1);
  }
};

/// For KeyKind::column; with a width of 1 and a first column of 0, for KeyKind::value.
struct ValueSink : Counting {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  std::uint32_t first_column, width;

  __device__ std::uint32_t miss(Key /*key*/) const { return 0; }

  template <class Values>
  __device__ void take(Key /*key*/, std::uint64_t position, Values values) const {
    const std::uint32_t column = first_column + static_cast<std::uint32_t>(position) % width;
    count(column * kValueKeys + value_key(values.at(0)));
  }
};

}  // namespace ens::gpu
