// The back ends' interface for counting strings of up to 32 bits: a table with a counter for each
// key.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>
#include <vector>

#include "backend/block.hpp"

namespace ens {

/// How a position's key is formed. The first symbol of a string is the most significant.
enum class KeyKind : std::uint8_t {
  bytes,     ///< The top bytes of `length` values.
  parities,  ///< The lowest bits of `length` values.
  whole,     ///< `length` whole values.
  value,     ///< value_key() of one value.
  column,    ///< kValueKeys * the offset from the origin + value_key().
};

/// The number of results of value_key().
inline constexpr std::uint32_t kValueKeys = 512;

/// Returns the mask of the bits of each value that enter a key.
constexpr std::uint32_t value_bits_of(KeyKind kind) {
  switch (kind) {
    case KeyKind::bytes: return kTopByte;
    case KeyKind::parities: return kParityBit;
    case KeyKind::whole: return UINT32_MAX;
    case KeyKind::value:
    case KeyKind::column: return kTopByte | kParityBit;
  }
  return 0;
}

/// Returns the number of bits that each value contributes to a key.
constexpr unsigned symbol_bits_of(KeyKind kind) { return std::popcount(value_bits_of(kind)); }

/// Packs a value's top byte and its parity into nine bits.
ENS_HOST_DEVICE constexpr std::uint32_t value_key(std::uint32_t value) {
  return value >> 24 << 1 | (value & 1);
}

/// Returns whether the low `length` bytes of `key` are all printable ASCII.
ENS_HOST_DEVICE constexpr bool is_printable_key(std::uint32_t key, unsigned length) {
  for (; length > 0; --length, key >>= 8) {
    if ((key & 0xFF) < ' ' || (key & 0xFF) > '~') return false;
  }
  return true;
}

struct HistogramPlan {
  KeyKind kind = KeyKind::bytes;
  std::uint32_t length = 1;
  std::uint32_t first_key = 0;  ///< The key of counter 0. Keys outside the table are ignored.
  std::uint32_t counter_bytes =
      8;                   ///< 1, 2, 4 or 8; or 0 for a bitmap, whose counts saturate at 1.
  std::uint64_t keys = 0;  ///< The number of counters.
  Seeding seeding = Seeding::standard;
  bool is_dense = false;  ///< True if counts will touch every page, so all can be mapped at once.
  std::uint64_t batch_bytes = 0;  ///< Extra memory in which the CPU may batch its updates.

  [[nodiscard]] ScanInput values_from(const Integer& origin) const {
    return {origin, length, {Generator::mt19937, seeding}};
  }

  /// Returns the number of possible keys, including those outside the table. A `value` or `column`
  /// table always holds every key.
  [[nodiscard]] std::uint64_t all_keys() const {
    if (kind == KeyKind::value || kind == KeyKind::column) return keys;
    return std::uint64_t{1} << symbol_bits_of(kind) * length;
  }
  /// Returns the table's size in 64-bit words. A word's first counter is its least significant.
  [[nodiscard]] std::uint64_t words() const {
    return (keys * std::max(8 * counter_bytes, 1U) + 63) / 64;
  }
  [[nodiscard]] std::uint32_t value_bits() const { return value_bits_of(kind); }
  [[nodiscard]] Symbol symbol() const {
    return kind == KeyKind::parities ? Symbol::low_bits : Symbol::top_byte;
  }
};

/// The most positions in one add(), so that its counts and position indices fit 32 bits.
inline constexpr std::uint64_t kMaxHistogramBlock = std::uint64_t{1} << 31;

/// Maps each count to the number of keys that have that count.
using Multiplicity = std::map<std::uint64_t, std::uint64_t>;

/// If a counter overflows, the counters sum to less than the number of keys added, which is how the
/// caller detects it. Only add() may be called from several threads at once.
class Histogram {
 public:
  virtual ~Histogram() = default;

  /// Counts the key of each position of `block`. `worker` is the calling thread's own index, below
  /// DeviceInfo::workers.
  virtual void add(unsigned worker, const Integer& origin, const Block& block) = 0;

  /// Returns `words` words of the table from `first_word` on, and sets them to zero.
  virtual std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t words) = 0;

  /// Adds `words` from another histogram's drain(), from `first_word` on.
  virtual void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& words) = 0;

  /// Returns the number of non-zero counters.
  virtual std::uint64_t covered() = 0;

  /// Returns the number of counters for each non-zero count.
  virtual Multiplicity multiplicity() = 0;

  /// Returns up to `max_keys` of the lowest keys whose counter equals `count`.
  virtual std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t max_keys,
                                               bool only_printable) = 0;
};

}  // namespace ens
