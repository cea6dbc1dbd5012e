// The task, the plan and the result of a coverage count, which the count by histogram
// (coverage.cpp) and the count by sorting (sorted_coverage.cpp) share.
#pragma once

#include <map>
#include <vector>

#include "stats/overlaps.hpp"
#include "stats/strings.hpp"

namespace ens::stats {

inline constexpr std::uint64_t kMaxMissing = 1'000'000;
inline constexpr std::uint64_t kMaxPasses = 1024;

struct CoverageTask : StringsTask {
  std::uint64_t missing = 0;          ///< The number of strings to list that never occur.
  bool only_printable = false;        ///< Keeps that list to printable ASCII.
  std::uint64_t memory = UINT64_MAX;  ///< The cap on each device's histogram or key list, in bytes.
  bool wants_details = true;          ///< If false, `shorter` and `overlaps` are left out.

  [[nodiscard]] bool needs_sorting() const { return key_bits() > kMaxTableBits; }
};

struct PassPlan {
  unsigned counter_bytes = 0;  ///< 0 for a sorted count.
  std::uint64_t key_extent;    ///< A key range's last key minus its first; its size may be 2^64.
  std::uint64_t count;         ///< The number of passes that each device makes.
};

/// The rarest or the commonest strings.
struct Extreme {
  static constexpr std::size_t kMaxKeys = 5;

  std::uint64_t times = 0;          ///< How often each occurs.
  std::vector<std::uint64_t> keys;  ///< The lowest kMaxKeys of them.
};

struct Coverage {
  std::uint64_t covered = 0;  ///< The number of strings that occur.
  Multiplicity multiplicity;  ///< Includes the strings that never occur, at 0.
  Extreme rarest, commonest;  ///< Among the strings that occur.
  std::vector<std::uint64_t> missing;
  std::map<std::uint64_t, std::uint64_t> growth;  ///< `covered` at each of growth_windows().
  std::uint64_t passes = 0;                       ///< The number of key ranges that were counted.

  // Only a sorted count gives the rest.
  std::vector<Occurrence> commonest_occurrences;
  Overlaps overlaps;
  std::map<unsigned, Multiplicity> shorter;  ///< For each length from 5 bytes to the task's less 1.
};

/// Adds `later`, the counts of the next key range, to `all`.
void merge(Coverage& all, const Coverage& later, std::uint64_t max_missing);

/// Returns the windows at which growth is measured: 1, 2, 4 and so on, and `window` itself.
std::vector<std::uint64_t> growth_windows(std::uint64_t window);

}  // namespace ens::stats
