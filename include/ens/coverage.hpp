// Counting which strings the seeds print, as `ens-stats coverage` does.
#pragma once

#include <cstdint>
#include <map>

#include "ens/search.hpp"

namespace ens {

struct CoverageCounts {
  std::uint64_t strings = 0;  ///< all that have the length
  std::uint64_t covered = 0;  ///< those that some place prints

  /// For each number of places that some string has, 0 included: how many strings have it.
  std::map<std::uint64_t, std::uint64_t> multiplicity;
};

/// Exact counts of the strings of 1 to 4 bytes. Only the query's seeding, seeds, offset and window
/// are used. Throws as search() does.
CoverageCounts count_coverage(const Query& places, unsigned length, const Hardware& hardware = {});

/// What a string is made of: values' top bytes, their lowest bits, or the whole values.
enum class StringOf { bytes, parities, values };

/// As CoverageCounts, for strings of which there may be 2^64.
struct StringCounts {
  Integer strings;
  std::uint64_t covered = 0;
  std::map<std::uint64_t, std::uint64_t> multiplicity;
};

/// The same for strings of up to 64 bits: 8 bytes, 64 parities or 2 values. `memory` caps the bytes
/// that each device takes. With less there are more passes, and the same answer.
StringCounts count_strings(const Query& places, StringOf unit, unsigned length,
                           const Hardware& hardware = {}, std::uint64_t memory = UINT64_MAX);

}  // namespace ens
