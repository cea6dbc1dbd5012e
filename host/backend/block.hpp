// The unit of work that a back end takes, and the description of the values that it reads.
#pragma once

#include <cstdint>
#include <vector>

#include "ens/integer.hpp"
#include "mt19937/value_source.hpp"

namespace ens {

/// A rectangle of positions: `seeds` consecutive seeds, each at `width` consecutive offsets.
/// Offsets count from ScanInput::origin. Positions are numbered from 0, seed by seed.
struct Block {
  std::uint64_t first_seed = 0;
  std::uint64_t seeds = 0;
  std::uint64_t first_offset = 0;
  std::uint64_t width = 0;

  [[nodiscard]] std::uint64_t size() const { return seeds * width; }
  [[nodiscard]] std::uint64_t seed_at(std::uint64_t position) const {
    return first_seed + position / width;
  }
  [[nodiscard]] std::uint64_t offset_at(std::uint64_t position) const {
    return first_offset + position % width;
  }

  bool operator==(const Block&) const = default;
};

/// The most positions in a block. A position and the index of a target prefix then fit a 64-bit
/// Candidate.
inline constexpr std::uint64_t kMaxBlockSize = std::uint64_t{1} << 43;

/// The generator output that a scan reads. The position at block offset k stands for the `span`
/// values from offset `origin` + k of its seed.
struct ScanInput {
  Integer origin;
  std::uint32_t span = 1;
  ValueSource source = {};

  /// Returns the absolute offset of the block's first column.
  [[nodiscard]] Integer start_of(const Block& block) const { return origin + block.first_offset; }

  /// Returns the jumps that add up to start_of(block). An origin beyond 64 bits is a jump of its
  /// own, because its polynomial is expensive and every block can reuse it.
  [[nodiscard]] std::vector<Integer> jump_distances_to(const Block& block) const {
    if (origin.fits_ulong_p()) return {start_of(block)};
    return {origin, block.first_offset};
  }
};

/// The part of each value that a scan reads: its top byte, or its parity. In a tile, a parity is
/// stored as bit 0 of the value's low byte, whose other bits a prefilter may use too.
enum class Symbol { top_byte, low_bits };

/// Masks for the bits of a value that scans have special support for.
inline constexpr std::uint32_t kTopNibble = 0xF0000000, kTopByte = 0xFF000000, kParityBit = 1;

}  // namespace ens
