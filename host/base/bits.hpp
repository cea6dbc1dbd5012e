#pragma once

#include <bit>
#include <cstdint>
#include <span>

namespace ens {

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

}  // namespace ens
