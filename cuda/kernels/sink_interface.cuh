// The interface between kernels, which generate values, and sinks, which consume them. A sink is a
// struct that a kernel takes by value, so each thread has its own copy. Those in sinks/ list
// candidates or count keys. Every sink has
//
//   start(), finish()     Every thread of the thread block calls each of these once.
//
// A key sink sees each position as a key: the symbols of the last few values up to the end of the
// position's span, with the latest symbol lowest. A symbol is a value's top byte or its lowest bit.
//
//   Key, kSymbol          The key's integer type, and the kind of its symbols.
//   key_mismatch(key)     A prefilter for every position. It returns 0 for one that the sink wants.
//   consume(key, position, values)
//                         Takes a wanted position. values.at(i) returns value i of the position,
//                         and i must rise from call to call. values.first(bits) returns at least
//                         `bits` of value 0, and is all that the method `masks` offers.
//
// A pattern sink, for terms or for steps, tests a position by its values alone:
//
//   test(value_at)        Returns the position's Verdict.
//   test_by_masks(values) Does likewise with a MaskedValues, which computes only the bits asked
//   for. emit(candidate, verdict)
//                         Lists or counts a candidate.
//
// For sweep_seeds (sweep_kernel.cuh), a pattern sink also offers its tests one at a time: `first`,
// test_at(), has_next_test(), apply_test(), verdict_at_end() and `is_first_test_selective`.
//
// The `position` that a sink is given is an index within the block.
#pragma once

#include <cstdint>

#include "backend/scanner.hpp"
#include "kernels/logic.cuh"
#include "mt19937/parity_masks.hpp"

namespace ens::gpu {

using Mt = Mt19937;

/// The bits of an untempered word whose XOR is bit `kBit` of its value.
template <unsigned kBit>
inline constexpr std::uint32_t kTaps = taps_of(kBit);

template <Symbol kSymbol>
inline constexpr unsigned kSymbolBits = kSymbol == Symbol::top_byte ? 8 : 1;

/// Returns the symbol of an untempered `word`, in the form that append_symbol() takes: a parity in
/// bit 0, or a byte in the top eight bits, with anything below it.
template <Symbol kSymbol>
__device__ std::uint32_t symbol_of(std::uint32_t word) {
  if constexpr (kSymbol == Symbol::top_byte) {
    // This is temper() without its last shift, which does not change the top byte.
    word ^= word >> Mt::u;
    word ^= (word << Mt::s) & Mt::b;
    return word ^ ((word << Mt::t) & Mt::c);
  } else {
    return __popc(word & kTaps<0>) & 1;
  }
}

template <Symbol kSymbol, class Key>
__device__ Key append_symbol(Key key, std::uint32_t symbol) {
  if constexpr (kSymbol == Symbol::low_bits) {
    return key * 2 + symbol;
  } else if constexpr (sizeof(Key) == 4) {
    return __funnelshift_l(symbol, key, 8);
  } else {
    return key << 8 | symbol >> 24;
  }
}

/// Emits `position` unless its `values` fail the pattern of `sink`.
template <class Sink, class Values>
__device__ void emit_if_passes(Sink& sink, std::uint64_t position, Values values) {
  const Verdict verdict = sink.test([&](std::uint32_t at) { return values.at(at); });
  if (verdict != Verdict::fails) sink.emit(make_candidate(position), verdict);
}

/// Appends `symbols` to `key` one by one, and passes each key that `sink` wants on to it. The first
/// new key belongs to `position` in a substream of `length` positions, which starts at the block's
/// `first_position`. `values_at(j)` returns the values of the position j later.
///
/// All the keys are prefiltered before one branch, since usually none is wanted.
template <class Sink, std::uint32_t kCount, class ValuesAt>
__device__ void feed_symbols(Sink& sink, typename Sink::Key& key,
                             const std::uint32_t (&symbols)[kCount], std::uint64_t first_position,
                             std::uint32_t position, std::uint32_t length,
                             const ValuesAt& values_at) {
  typename Sink::Key keys[kCount];
  std::uint32_t min_mismatch = UINT32_MAX;
#pragma unroll
  for (std::uint32_t j = 0; j < kCount; ++j) {
    keys[j] = key = append_symbol<Sink::kSymbol>(key, symbols[j]);
    min_mismatch = min(min_mismatch, sink.key_mismatch(key));
  }
  if (min_mismatch != 0) return;
#pragma unroll
  for (std::uint32_t j = 0; j < kCount; ++j) {
    if (position + j < length && sink.key_mismatch(keys[j]) == 0)
      sink.consume(keys[j], first_position + (position + j), values_at(j));
  }
}

}  // namespace ens::gpu
