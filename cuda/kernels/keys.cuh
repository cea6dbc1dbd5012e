// Kernels hand each position to a sink as a key: its last few bytes or parities, the latest lowest.
//
// A sink has
//   Key, kSymbol         the key's type, and what it is made of
//   miss(key)            a quick test, made at every position: zero if it wants that one
//   take(key, position, values)
//                        for a position of the block that it wants; values.at(i), with i rising,
//                        gives the whole values from the position on
//   start(), finish()    called once by every thread
// A sink that is FromTheStart has keys of the first values of a match, and not of the last:
//   key_span             how many
//   symbol(word)         in place of symbol_of()
#pragma once

#include <cstdint>

#include "backend/block.hpp"
#include "field/linear.hpp"

namespace ens::gpu {

using Mt = Mt19937;

template <unsigned kBit>
inline constexpr std::uint32_t kTaps = taps_of(kBit);

/// What logic() takes to stand for its three words, in any expression of them.
inline constexpr unsigned kA = 0xF0, kB = 0xCC, kC = 0xAA;

/// One instruction, which the compiler would leave as two or more until the last stage.
template <unsigned kExpression>
__device__ std::uint32_t logic(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  std::uint32_t result;
  asm("lop3.b32 %0, %1, %2, %3, %4;"
      : "=r"(result)
      : "r"(a), "r"(b), "r"(c), "n"(kExpression & 0xFF));
  return result;
}

__device__ inline std::uint32_t add_masked(std::uint32_t sum, std::uint32_t word,
                                           std::uint32_t mask) {
  return logic<kA ^ (kB & kC)>(sum, word, mask);
}

__device__ inline std::uint32_t add_difference(std::uint32_t sum, std::uint32_t a,
                                               std::uint32_t b) {
  return logic<kA | (kB ^ kC)>(sum, a, b);
}

/// The bits of `chosen` under the mask, and of `other` elsewhere.
__device__ inline std::uint32_t blend(std::uint32_t mask, std::uint32_t chosen,
                                      std::uint32_t other) {
  return logic<(kA & ~kC) | (kB & kC)>(other, chosen, mask);
}

template <Symbol kSymbol>
inline constexpr unsigned kSymbolBits = kSymbol == Symbol::top_byte ? 8 : 1;

/// A word's symbol, in the form that append() takes: a byte stays at the top of its value.
template <Symbol kSymbol>
__device__ std::uint32_t symbol_of(std::uint32_t word) {
  if constexpr (kSymbol == Symbol::top_byte) {
    // temper() without its last step, which leaves the top byte alone.
    word ^= word >> Mt::u;
    word ^= (word << Mt::s) & Mt::b;
    return word ^ ((word << Mt::t) & Mt::c);
  } else {
    return __popc(word & kTaps<0>) & 1;
  }
}

template <class Sink>
concept FromTheStart = requires(const Sink& sink) {
  sink.key_span;
};

template <class Sink>
__device__ std::uint32_t symbol_for(const Sink& sink, std::uint32_t word) {
  if constexpr (FromTheStart<Sink>) {
    return sink.symbol(word);
  } else {
    return symbol_of<Sink::kSymbol>(word);
  }
}

template <Symbol kSymbol, class Key>
__device__ Key append(Key key, std::uint32_t symbol) {
  if constexpr (kSymbol == Symbol::low_bits) {
    return key * 2 + symbol;
  } else if constexpr (sizeof(Key) == 4) {
    return __funnelshift_l(symbol, key, 8);
  } else {
    return key << 8 | symbol >> 24;
  }
}

/// Appends a run of symbols to the key, and offers the sink each key on the way. The first is that
/// of `position` in a strand of `length`; `values_at(j)` gives the values of the one j later.
template <class Sink, std::uint32_t kCount, class ValuesAt>
__device__ void offer_run(Sink& sink, typename Sink::Key& key,
                          const std::uint32_t (&symbols)[kCount], std::uint64_t first_position,
                          std::uint32_t position, std::uint32_t length, const ValuesAt& values_at) {
  typename Sink::Key keys[kCount];
  std::uint32_t least_miss = UINT32_MAX;
#pragma unroll
  for (std::uint32_t j = 0; j < kCount; ++j) {
    keys[j] = key = append<Sink::kSymbol>(key, symbols[j]);
    least_miss = min(least_miss, sink.miss(key));
  }
  if (least_miss != 0) return;
#pragma unroll
  for (std::uint32_t j = 0; j < kCount; ++j) {
    if (position + j < length && sink.miss(keys[j]) == 0)
      sink.take(keys[j], first_position + (position + j), values_at(j));
  }
}

}  // namespace ens::gpu
