// Bitmaps that are kept in 64-bit words with bit 0 lowest, and other work on bits.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace ens {

/// The least shift that leaves no more than so many `bits` of any number up to `largest`.
constexpr unsigned shift_to_fit(std::uint64_t largest, unsigned bits) {
  return std::max(static_cast<unsigned>(std::bit_width(largest)), bits) - bits;
}

/// Sets the bits from `first` up to, but not including, `end`.
inline void set_bits(std::uint64_t* words, std::size_t first, std::size_t end) {
  if (first >= end) return;
  const std::uint64_t head = UINT64_MAX << first % 64;
  const std::uint64_t tail = UINT64_MAX >> (63 - (end - 1) % 64);
  std::uint64_t* const low = words + first / 64;
  std::uint64_t* const high = words + (end - 1) / 64;
  *low |= low == high ? head & tail : head;
  if (low == high) return;
  std::fill(low + 1, high, UINT64_MAX);
  *high |= tail;
}

}  // namespace ens
