// Chooses how to scan a block. Like a database's query planner, it estimates the cost of each
// method that applies, from the device's ScanCosts, and returns the cheapest. Every back end asks
// here and executes the answer. Results never depend on the choice.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "backend/histogram.hpp"
#include "backend/pin.hpp"

namespace ens {

enum class Method : std::uint8_t {
  shallow,  ///< Computes each of the first 227 values from three seeding words, with no state
            ///< array.
  pinned,   ///< As `shallow`, after a prefilter on a nearly exact value (backend/pin.hpp).
  masks,    ///< Computes each output bit as a parity of the seeding words, at any offset.
  words,    ///< Runs the ordinary recurrence, a word at a time.
  planes,   ///< Runs the recurrence on a bit-sliced state.
};

/// The costs of one way to generate values by the recurrence. A substream is a piece of one seed's
/// window that is generated from a state of its own.
struct TwistCosts {
  std::uint64_t concurrent_substreams;  ///< This number of substreams takes no longer than one.
  double start_ns;                      ///< To start one substream.
  double skipped_value_ns;              ///< To discard one value.
  double value_ns;                      ///< To generate and test one value.
  std::uint64_t values_per_round = 1;   ///< Values are generated in multiples of this number.
};

/// A device's cost model. Times are inverse throughputs, in nanoseconds: the time that one CPU
/// thread or a whole GPU takes for many items, divided by their number. In this file, `bits` of the
/// type std::uint32_t are masks of a value's bits, and those of the type unsigned are counts.
struct ScanCosts {
  // Seeding.
  std::uint64_t concurrent_seeds = 1;  ///< This number of seeds takes no longer than one.
  unsigned lanes = 1;                  ///< The number of seeds that run in lockstep.
  double seeding_step_ns = 1;          ///< To compute one seeding word of one seed.
  double python_step_factor = 1;       ///< Scales that time for Python's seeding.
  double seeded_state_ns = 1;          ///< To seed a whole state, as one of a batch.
  double single_seeding_ns = 1;        ///< To seed a whole state alone.
  double shallow_value_ns = 1;         ///< To compute a value from three seeding words.
  double shallow_steps_ns = 0;         ///< The extra time per seed to test steps in place of terms.
  double pinned_position_ns =
      0;  ///< The time per position of `pinned`, apart from its seeding steps.
  double stored_state_ns =
      0;  ///< The extra time to keep a batch's state in memory, with Python's or R's seeding.
  double target_look_up_ns = 0;  ///< To look one position up in a list of targets.

  // Masks. A pass reads all 624 seeding words of a seed once.
  unsigned mask_bits = 8;   ///< The output bits that one pass over the state yields.
  double mask_pass_ns = 1;  ///< To make one pass for one seed.
  std::uint64_t concurrent_mask_seeds = 1;  ///< This number of seeds takes no longer than one.
  unsigned mask_prefilter_bits = 4;         ///< The most bits that a prefilter of terms tests.
  /// To test one position by that prefilter, including the standard seedings that it runs itself.
  double mask_prefilter_ns = 1;
  /// True if a scan stores each seed's state, and reuses a value's bits for the next position. The
  /// prefilter shares neither, so it is then used only for a window of 1 with the standard seeding.
  bool keeps_mask_rows = false;

  // Words.
  TwistCosts batch_seeded{1, 1, 1,
                          1};     ///< For states seeded as a batch, which discard up to the offset.
  TwistCosts jumped{1, 1, 1, 1};  ///< For states that are seeded and jumped one by one.
  double step_prefilter_ns = 0;   ///< The extra time per value to prefilter for steps.

  // Bit planes.
  TwistCosts planes{1, 1, 1, 1};          ///< With a prefilter on `cheap_bits` or on kParityBit.
  std::uint32_t cheap_bits = kTopNibble;  ///< The bits of the top byte that are cheapest to temper.
  double plane_byte_ns = 0;               ///< The extra time per value to temper all of kTopByte.
  double plane_survivor_ns = 1;           ///< To test one position that has passed the prefilter.
  std::uint32_t max_plane_span = 1;       ///< The longest span that the bit-sliced method supports.
  /// If not 0, the only scans without a prefilter that planes serve are histograms whose keys have
  /// at least this number of bits. Target lists and key lists then take another method.
  unsigned min_plane_key_bits = 0;

  // Jumps.
  double jump_ns = 1;                    ///< To jump one state ahead.
  double split_ns = 1;                   ///< To reach each substream of a seed after the first.
  std::uint64_t shortest_substream = 1;  ///< Windows are not split into shorter substreams.
  unsigned substream_bits = 64;  ///< A substream's length is rounded to this many significant bits.

  // Histograms and key lists.
  std::uint64_t max_cached_keys = 1 << 17;  ///< The largest table that fits the cache.
  double count_cached_ns = 1;         ///< To increment a counter in a table that fits the cache.
  double count_uncached_ns = 1;       ///< To increment a counter in a larger table.
  double table_byte_ns = 1;           ///< To read one byte of a table.
  double sorted_key_ns = 1;           ///< To store and sort one key.
  unsigned bytes_per_sorted_key = 8;  ///< Memory, including any second buffer for sorting.

  /// The seeds or substreams that fill one kernel launch. In a larger block, each thread loops over
  /// several.
  std::uint64_t launch_seeds = UINT64_MAX, launch_substreams = UINT64_MAX;

  /// Forces a method wherever it applies, for tests and benchmarks.
  std::optional<Method> preferred;
};

/// Tests `(value & mask) == bits` for the value at index `at` of a match.
struct BitTest {
  std::uint32_t at, mask, bits;
};

/// A bit-sliced prefilter tests at most kPrefilterBits bits, all within the last kPrefilterSpan
/// values of a match.
inline constexpr unsigned kPrefilterBits = 16, kPrefilterSpan = 32;

/// Method::masks applies if the window and the span add up to at most this number of values.
inline constexpr std::uint64_t kMaxMaskRows = 4096;

/// The planner's answer: a method, its estimated time for the block, and its parameters.
struct ScanPlan {
  Method method;
  double nanoseconds;

  bool is_batch_seeded = false;  ///< `words`, `planes`: seed a batch and discard, with no jump.
  std::uint64_t substream_length = 0;  ///< `words`, `planes`: the positions in each substream.
  std::uint32_t plane_bits = 0;        ///< `planes`: the bits of each value to temper.

  /// `planes`, `masks`: tests that reject most positions before the terms are evaluated.
  std::vector<BitTest> prefilter{};

  /// `masks`: if not 0, one pass yields only these bits, of several consecutive values.
  std::uint32_t packed_bits = 0;
  Pin pin{};  ///< `pinned`: the two terms to use.
};

/// Returns whether every value that `block` reads is shallow: among the first n - m of its seed.
bool is_shallow(const ScanInput& input, const Block& block);

/// Plans a search.
ScanPlan plan_scan(const Probe& probe, const Block& block, const ScanCosts& costs);

/// Plans a search for a list of targets, of which the top bytes of `input.span` values are tested.
ScanPlan plan_target_list(const ScanInput& input, const Block& block, const ScanCosts& costs);

/// Plans a scan that reads the given `bits` of every value, as a key list does.
ScanPlan plan_scan(const ScanInput& input, std::uint32_t bits, const Block& block,
                   const ScanCosts& costs);

/// Plans Histogram::add(), where the offsets of `block` count from `origin`. The time includes that
/// of updating the counters.
ScanPlan plan_histogram(const HistogramPlan& histogram, const Integer& origin, const Block& block,
                        const ScanCosts& costs);

/// Plans the generation of one constraint's values in a Sieve, of which it tests the given `bits`.
/// `block` has one seed. The method is always `planes`, so the plan only chooses the substream
/// length.
ScanPlan plan_sieve(const ScanInput& input, std::uint32_t bits, const Block& block,
                    const ScanCosts& costs);

}  // namespace ens
