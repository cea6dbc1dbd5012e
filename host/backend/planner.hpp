// Picks the way to scan a block: the cheapest of those that apply. Every back end asks here, and
// carries out the answer.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "backend/pin.hpp"

namespace ens {

enum class Method : std::uint8_t {
  shallow,  ///< each value straight from three seeding words, with no state
  pinned,   ///< the same, after a pinned value has turned most seeds away in a few steps
  solved,   ///< two pinned values give the seeds
  masks,    ///< each bit as a parity of the seeding words, at any offset
  words,    ///< states twisted a word at a time
  planes,   ///< states twisted a bit of many words at a time
};

/// One way of twisting states. Like all costs these are nanoseconds of one busy worker.
struct TwistCosts {
  std::uint64_t strands;    ///< so many take no longer than one
  double start;             ///< for each strand
  double skipped;           ///< for each value that is stepped over
  double value;             ///< for each value that is made and tested
  std::uint64_t round = 1;  ///< so many values are made at a time
};

struct ScanCosts {
  std::uint64_t seeds = 1;  ///< so many are seeded in the time of one
  unsigned lanes = 1;       ///< so many seeds go in step: all wait while one needs work
  double seeding_step = 1;  ///< for one word of one seed
  double seeded_state = 1;  ///< all the words of one seed among many
  double shallow_value = 1;
  unsigned mask_bits = 8;  ///< come from one pass over the seeding words
  double mask_pass = 1;
  std::uint64_t mask_seeds = 1;  ///< so many make a pass in the time of one
  double mask_screen = 0;  ///< to seed and make one pass, with no state; 0 if that is no cheaper
  bool keeps_mask_rows = false;  ///< so positions share passes, and a pass takes bits of several

  TwistCosts together{1, 1, 1, 1};  ///< words, of seeds that were seeded side by side
  TwistCosts apart{1, 1, 1, 1};     ///< words, of strands whose states are made one by one
  double step_value = 0;            ///< more for each of their values, to screen it for steps
  TwistCosts planes{1, 1, 1, 1};    ///< in either way; screened on cheap_bits or kParityBit
  std::uint32_t cheap_bits = kTopNibble;
  double plane_byte = 0;         ///< more for each value, to give kTopByte
  double plane_survivor = 1;     ///< for each position that passes the screen
  std::uint32_t plane_span = 1;  ///< the longest match that planes hold

  double lone_seeding = 1;  ///< of one whole state
  double jump = 1;
  double split = 1;                   ///< for each strand of a seed but its first
  std::uint64_t shortest_strand = 1;  ///< of a window that is split
  unsigned strand_bits = 64;  ///< significant, in a strand's length: fewer, fewer polynomials

  double count_cached = 1, count_uncached = 1;  ///< to add to a counter, by the table's size
  double table_byte = 1;                        ///< to read

  /// One launch holds so many seeds or strands; past that its threads go round again.
  std::uint64_t launch_seeds = UINT64_MAX, launch_strands = UINT64_MAX;

  std::optional<Method> preferred;  ///< taken wherever it applies: for tests and benchmarks
};

/// `(value & mask) == bits`, for the value `at` places into a match.
struct ScreenTest {
  std::uint32_t at, mask, bits;
};

/// A screen on planes tests at most so many bits, among the last so many values of a match.
inline constexpr std::uint32_t kScreenBits = 16, kScreenSpan = 32;

/// Masks serve windows up to this wide, with the values of the last match.
inline constexpr std::uint64_t kMostMaskRows = 4096;

struct ScanPlan {
  Method method;
  double nanoseconds;

  // For words and planes.
  bool is_together = false;
  std::uint64_t strand_length = 0;  ///< a seed's window is cut into parts this long

  std::uint32_t plane_bits = 0;  ///< of each value, those that the planes give
  std::vector<ScreenTest>
      screen{};  ///< for a probe's terms: on those bits, or the first pass of masks
  /// For masks that keep no rows: the few bits of each value that matter, if a pass is to give
  /// those of several.
  std::uint32_t packed_bits = 0;
  Pin pin{};
};

/// Whether all of a block's values come straight from seeding words.
bool is_shallow(const ValuesRead& read, const Block& block);

ScanPlan plan_scan(const Probe& probe, const Block& block, const ScanCosts& costs);

/// For a scan that reads the same `bits` of every value.
ScanPlan plan_scan(const ValuesRead& read, std::uint32_t bits, const Block& block,
                   const ScanCosts& costs);

/// The better of words and planes, for such a scan of strands whose states are made one by one.
ScanPlan plan_strands(const ValuesRead& read, std::uint32_t bits, const Block& block,
                      const ScanCosts& costs);

}  // namespace ens
