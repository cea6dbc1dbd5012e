// Bitmaps that are kept in 64-bit words with bit 0 lowest, and other work on bits.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

namespace ens {

/// The least shift that leaves no more than so many `bits` of any number up to `largest`.
constexpr unsigned shift_to_fit(std::uint64_t largest, unsigned bits) {
  return std::max(static_cast<unsigned>(std::bit_width(largest)), bits) - bits;
}

/// Calls `action` with the index of each set bit among the first `count`, rising.
template <class Action>
void for_each_set_bit(std::span<const std::uint64_t> words, std::size_t count,
                      const Action& action) {
  for (std::size_t first = 0; first < count; first += 64) {
    std::uint64_t bits = words[first / 64];
    if (count - first < 64) bits &= ~(UINT64_MAX << count % 64);
    for (; bits != 0; bits &= bits - 1) action(first + std::countr_zero(bits));
  }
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
