// The masks of the method `masks` (mt19937/parity_masks.hpp) in device memory. All the threads of a
// warp read the same entry at the same time, so one load serves them all.
#pragma once

#include "mt19937/parity_masks.hpp"
#include "runtime/buffer.hpp"

namespace ens::gpu {

/// The masks for consecutive offsets, which are called rows. Each group of kRows rows has one set
/// of masks: for the row r past the group's first, mask i applies to word i + r of the seed's
/// sequence.
///
/// A set has a section of kEntries entries for each byte of a value. An entry is the eight masks of
/// that byte's bits for one word. The first kRows entries are zero, so that starting r entries
/// early gives the shift by r. With packed bits, a set has one section, whose byte holds
/// `packed_bits` of several consecutive values, the first value lowest.
struct MaskTable {
  static constexpr std::uint32_t kRows = 32;
  /// A packed byte holds up to this number of values, and each later one shifts its masks by a
  /// word.
  static constexpr std::uint32_t kMaxPackedValues = 8;
  static constexpr std::uint32_t kEntries = kRows + Mt19937::n + kMaxPackedValues;

  /// Returns the entry for word 0, in the section for `byte` (0 is the lowest) of the value at
  /// `row`.
  [[nodiscard]] ENS_HOST_DEVICE const std::uint32_t* entries_for(std::uint32_t row,
                                                                 std::uint32_t byte) const {
    return masks + std::size_t{8} * ((row / kRows * bytes + byte) * kEntries + kRows - row % kRows);
  }

  const std::uint32_t* masks;
  std::uint32_t packed_bits;  ///< The bits that are packed from each value, or 0 for whole bytes.
  std::uint32_t values;       ///< The number of values that share a byte.
  std::uint32_t bytes;        ///< The number of sections in a set.
};

/// Keeps the last MaskTable on the device, since consecutive blocks usually have the same offsets.
class MaskCache {
 public:
  /// Returns a table for `rows` offsets from `start` on, and queues its upload unless it is cached.
  MaskTable prepare(const Integer& start, std::uint64_t rows, std::uint32_t packed_bits,
                    const Stream& stream);

 private:
  Buffer<std::uint32_t> masks_;
  Integer start_;
  std::uint64_t rows_ = 0;
  std::uint32_t packed_bits_ = 0;
};

}  // namespace ens::gpu
