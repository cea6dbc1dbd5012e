// Which strings the seeds print, and how often: exact counts.
#pragma once

#include <string>
#include <vector>

#include "stats/fleet_tally.hpp"

namespace ens::stats {

inline constexpr unsigned kMaxCoverageBytes = 4;
inline constexpr unsigned kMaxCoverageParities = 32;
inline constexpr std::uint64_t kMaxMissing = 1'000'000;
inline constexpr std::uint64_t kMaxPasses = 1024;

struct CoverageTask {
  Places places;
  KeyKind kind = KeyKind::bytes;  ///< or parities
  unsigned length = 1;
  std::uint64_t missing = 0;  ///< how many strings to list that no seed prints
  bool only_printable = false;
  std::uint64_t memory = UINT64_MAX;  ///< for each device's table

  [[nodiscard]] unsigned symbol_bits() const { return kind == KeyKind::bytes ? 8 : 1; }
  [[nodiscard]] std::uint64_t strings() const { return std::uint64_t{1} << symbol_bits() * length; }

  /// The bytes, or the parities as '0' and '1'.
  [[nodiscard]] std::string string_of(std::uint32_t key) const;
};

/// Each pass sweeps all the places, and counts one stretch of the strings.
struct Passes {
  unsigned counter_bytes;
  std::uint64_t keys;  ///< in each
  std::uint64_t count;
};

/// With counters at least so wide, and all but sure to be wide enough. Throws InputError for a
/// cap that would take more than kMaxPasses, and RunError if the devices' own memory would.
Passes plan_passes(const CoverageTask& task, const Fleet& fleet, unsigned least_bytes = 1);

/// A guess.
double seconds_for_coverage(const CoverageTask& task, const Passes& passes, const Fleet& fleet);

/// The lowest few of the strings that are printed a certain number of times.
struct Extreme {
  std::uint64_t times = 0;
  std::vector<std::uint32_t> keys;
};

struct Coverage {
  std::uint64_t covered = 0;
  Multiplicity multiplicity;  ///< with the strings that are never printed, at 0
  Extreme rarest, commonest;  ///< of those that are printed
  std::vector<std::uint32_t> missing;
  /// What is covered, by window: 1, 2, 4 and so on, and the whole.
  std::map<std::uint64_t, std::uint64_t> growth;
  std::uint64_t passes = 0;
};

/// Starts with `passes`, and starts again with wider counters if one overflows.
Coverage measure_coverage(const CoverageTask& task, Passes passes, Fleet& fleet,
                          const OnProgress& on_progress = {});

}  // namespace ens::stats
