// The SIMD inner loops of discarding, rewinding, jumping and polynomial reduction. Each call runs
// on the best instruction set that the processor has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace ens {

/// SIMD loops round their counts up to whole vectors, so a buffer that they use needs this many
/// spare elements at its end.
inline constexpr std::size_t kVectorPadding = 256;

/// Runs the recurrence of MT19937 (32-bit words) or MT19937-64 (64-bit words). `words` holds
/// `stride` interleaved sequences, with word i of sequence s at `words[i * stride + s]`. Given the
/// first n words of each sequence, appends `rows` more to each. The buffer needs kVectorPadding
/// spare words.
void append_words(std::uint32_t* words, std::size_t rows, std::size_t stride = 1);
void append_words(std::uint64_t* words, std::size_t rows, std::size_t stride = 1);

/// Returns the lowest i below `count` for which the MT19937 state at `words + i` may be the first
/// state of some seeding, or `count` if there is none. Tests only a few words of each state, so
/// about one other state in 2^30 passes too.
std::size_t find_first_state(const std::uint32_t* words, std::size_t count);

/// Sets the 2,496 bytes at `out`, one state of either generator, to the XOR of the states at
/// `source + start` for each of `starts`, which count bytes.
void xor_states(const std::byte* source, std::span<const std::uint32_t> starts, std::byte* out);

/// The number of values that partial_jump() in jump.hpp computes: one 512-bit vector.
inline constexpr std::size_t kPartialJumpLength = 16;

/// Sets the kPartialJumpLength words at `out` to the XOR of the words at `source + start` for each
/// of `starts`, which count words.
void xor_partial_states(const std::uint32_t* source, std::span<const std::uint32_t> starts,
                        std::uint32_t* out);

/// XORs into the `count` 64-bit limbs at `out` the equally long bit string of `source` that begins
/// at each of `starts`, which count bits. `count` must be 4 or 8.
void xor_bit_strings(const std::uint64_t* source, std::span<const std::uint32_t> starts,
                     std::size_t count, std::uint64_t* out);

}  // namespace ens
