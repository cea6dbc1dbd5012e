#include "backend/planner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "backend/mask_passes.hpp"
#include "backend/tuning.hpp"
#include "base/numeric.hpp"

namespace ens {
namespace {

/// The longest substream, chosen so that an index into one fits 32 bits.
constexpr std::uint64_t kLongestSubstream = 1 << 30;

/// Returns a prefilter that reads only `bits` of each value. It uses the terms that fix the most of
/// those bits, up to kPrefilterBits in all.
std::vector<BitTest> prefilter_on(const Probe& probe, std::uint32_t bits) {
  std::vector<BitTest> tests;
  for (const Term& term : probe.terms()) {
    const FixedBits fixed = fixed_bits(term);
    if ((fixed.mask & bits) != 0 && probe.span - term.at <= kPrefilterSpan)
      tests.push_back({term.at, fixed.mask & bits, fixed.bits & bits});
  }
  std::stable_sort(tests.begin(), tests.end(), [](const auto& a, const auto& b) {
    return std::popcount(a.mask) > std::popcount(b.mask);
  });
  tests.resize(std::min<std::size_t>(tests.size(), kPrefilterBits / std::popcount(bits)));
  return tests;
}

/// Returns a prefilter for masks: the first `count` bits that the probe's terms fix.
std::vector<BitTest> first_bits(const Probe& probe, unsigned count) {
  std::vector<BitTest> tests;
  for (const Term& term : probe.terms()) {
    FixedBits fixed = fixed_bits(term);
    while (static_cast<unsigned>(std::popcount(fixed.mask)) > count) fixed.mask &= fixed.mask - 1;
    if (fixed.mask != 0) tests.push_back({term.at, fixed.mask, fixed.bits & fixed.mask});
    count -= std::popcount(fixed.mask);
  }
  return tests;
}

double chance_of_passing(const std::vector<BitTest>& prefilter) {
  double chance = 1;
  for (const BitTest& test : prefilter) chance = std::ldexp(chance, -std::popcount(test.mask));
  return chance;
}

/// Each try_ method estimates the cost of one Method, if that applies to the block, and keeps the
/// plan if it is the cheapest so far.
class Planner {
 public:
  Planner(const ScanInput& input, const Block& block, const ScanCosts& costs)
      : input_(input),
        block_(block),
        costs_(costs),
        start_(std::min(Integer(kMaxU64), input.start_of(block)).get_d()),
        width_(to_double(block.width)),
        seeds_(to_double(std::max(block.seeds, costs.concurrent_seeds))),
        has_32_bits_(input.source.generator == Generator::mt19937),
        is_single_recurrence_(is_single_recurrence(input.source.seeding)),
        seeding_cost_(seeding_cost_of(input.source)),
        step_ns_(costs.seeding_step_ns *
                 (input.source.seeding == Seeding::python ? costs.python_step_factor : 1)),
        seeded_state_ns_(costs.seeded_state_ns + seeding_cost_.state * step_ns_ -
                         Mt19937::n * costs.seeding_step_ns) {}

  ScanPlan best() { return std::move(best_); }

  void try_shallow(double extra_ns_per_seed = 0) {
    if (is_shallow(input_, block_))
      offer({Method::shallow, seeds_ * (shallow_cost() + extra_ns_per_seed)});
  }

  void try_pin(const Pin& pin) {
    if (!has_32_bits_ || !is_single_recurrence_ || !is_shallow(input_, block_)) return;
    const double steps = start_ + width_ / 2 + pin.first_at() + seeding_steps_for(pin);
    const double each = costs_.pinned_position_ns + steps * costs_.seeding_step_ns +
                        survival_rate(pin) * shallow_cost();
    offer({.method = Method::pinned, .nanoseconds = seeds_ * width_ * each, .pin = pin});
  }

  /// `passes` is the expected number for each seed. With a `prefilter`, only its survivors need
  /// those.
  void try_masks(double passes, std::vector<BitTest> prefilter = {}) {
    if (!suits_masks()) return;
    const double whole = mask_cost(passes);
    offer({.method = Method::masks, .nanoseconds = whole});
    if (prefilter.empty() ||
        (costs_.keeps_mask_rows && (block_.width > 1 || !is_single_recurrence_)))
      return;
    const double each = costs_.mask_prefilter_ns + seeded_state_ns_ - costs_.seeded_state_ns;
    const double prefiltered = seeds_ * width_ * each + 2 * chance_of_passing(prefilter) * whole;
    offer({.method = Method::masks, .nanoseconds = prefiltered, .prefilter = std::move(prefilter)});
  }

  /// If a scan needs only a few `bits` of each value, one pass can yield them for several values.
  /// `passes` is the number without such packing.
  void try_packed_masks(double passes, std::uint32_t bits) {
    const unsigned values = bits == 0 ? 0 : costs_.mask_bits / std::popcount(bits);
    if (!suits_masks() || costs_.keeps_mask_rows || values < 2) return;
    offer({.method = Method::masks,
           .nanoseconds = mask_cost(width_ + (passes - width_) / values),
           .packed_bits = bits});
  }

  void try_words(double extra_ns_per_value = 0) {
    TwistCosts batch_seeded = costs_.batch_seeded;
    TwistCosts jumped = costs_.jumped;
    batch_seeded.value_ns += extra_ns_per_value;
    jumped.value_ns += extra_ns_per_value;
    try_batch_seeded({Method::words, 0}, batch_seeded);
    try_jumped({Method::words, 0}, jumped);
  }

  /// Without a `prefilter` the bit planes must be transposed back into bytes, which costs extra.
  void try_planes(std::uint32_t bits, std::vector<BitTest> prefilter, bool may_batch_seed) {
    if (!has_32_bits_ || input_.span > costs_.max_plane_span) return;
    TwistCosts twist = costs_.planes;
    twist.value_ns += (bits == kTopByte ? costs_.plane_byte_ns : 0) +
                      (prefilter.empty() ? costs_.plane_byte_ns
                                         : costs_.plane_survivor_ns * chance_of_passing(prefilter));
    const ScanPlan plan{.method = Method::planes,
                        .nanoseconds = 0,
                        .plane_bits = bits,
                        .prefilter = std::move(prefilter)};
    if (may_batch_seed) try_batch_seeded(plan, twist);
    try_jumped(plan, twist);
  }

 private:
  [[nodiscard]] bool suits_masks() const {
    return has_32_bits_ && block_.width + input_.span <= kMaxMaskRows;
  }

  [[nodiscard]] double mask_cost(double passes) const {
    const double busy = to_double(std::max(block_.seeds, costs_.concurrent_mask_seeds));
    return seeds_ * seeded_state_ns_ + busy * passes * costs_.mask_pass_ns;
  }

  [[nodiscard]] double shallow_cost() const {
    return (seeding_cost_.first_value + start_ * seeding_cost_.offset) * step_ns_ +
           (width_ + std::min(input_.span, 3U) - 1) * costs_.shallow_value_ns;
  }

  [[nodiscard]] double twist_ns(const TwistCosts& twist, std::uint64_t substreams,
                                std::uint64_t length, double skipped) const {
    return to_double(round_up(substreams, twist.concurrent_substreams)) *
           (twist.start_ns + skipped * twist.skipped_value_ns +
            to_double(round_up(length + input_.span, twist.values_per_round)) * twist.value_ns);
  }

  /// Costs seeding all seeds as a batch, and discarding up to the first offset.
  void try_batch_seeded(ScanPlan plan, const TwistCosts& twist) {
    if (start_ + width_ > kLongestSubstream) return;
    plan.is_batch_seeded = true;
    plan.substream_length = block_.width;
    const double state_ns = seeded_state_ns_ + (is_single_recurrence_ ? 0 : costs_.stored_state_ns);
    plan.nanoseconds = seeds_ * state_ns + twist_ns(twist, block_.seeds, block_.width, start_);
    offer(plan);
  }

  /// Costs jumping each seed to the first offset, with its window split into 1, 2, 4 ...
  /// substreams.
  void try_jumped(ScanPlan plan, const TwistCosts& twist) {
    const double seeds = to_double(block_.seeds);
    const double first_substream_ns =
        costs_.single_seeding_ns * seeding_cost_.state / Mt19937::n +
        std::min(start_ * costs_.jumped.skipped_value_ns, costs_.jump_ns);
    for (std::uint64_t wanted = 1; wanted < 2 * twist.concurrent_substreams; wanted *= 2) {
      plan.substream_length = substream_length(wanted);
      const std::uint64_t parts = divide_up(block_.width, plan.substream_length);
      plan.nanoseconds = seeds * (first_substream_ns + to_double(parts - 1) * costs_.split_ns) +
                         twist_ns(twist, block_.seeds * parts, plan.substream_length, 0);
      offer(plan);
    }
  }

  /// Returns the length that splits the window into about `parts` substreams. It is rounded up to a
  /// few significant bits, so that different blocks share jump polynomials.
  [[nodiscard]] std::uint64_t substream_length(std::uint64_t parts) const {
    const std::uint64_t share = std::max(divide_up(block_.width, parts), costs_.shortest_substream);
    const auto bits = static_cast<unsigned>(std::bit_width(share));
    const std::uint64_t grain = std::uint64_t{1} << (bits - std::min(bits, costs_.substream_bits));
    return std::min(
        {round_up(share, std::max<std::uint64_t>(grain, 64)), block_.width, kLongestSubstream});
  }

  void offer(const ScanPlan& plan) {
    const auto rank = [&](const ScanPlan& any) {
      return std::pair(any.method != costs_.preferred, any.nanoseconds);
    };
    if (std::isinf(best_.nanoseconds) || rank(plan) < rank(best_)) best_ = plan;
  }

  const ScanInput& input_;
  const Block& block_;
  const ScanCosts& costs_;
  const double start_, width_;
  const double seeds_;  ///< Includes the lanes that a small block leaves idle.
  const bool has_32_bits_, is_single_recurrence_;
  const SeedingCost seeding_cost_;
  const double step_ns_, seeded_state_ns_;
  ScanPlan best_{Method::words, HUGE_VAL};
};

/// Plans a scan that reads the given `bits` of every value. `rows` is the number of values per seed
/// that Method::masks would compute. `key_bits` is the width of a histogram's keys, or else 0.
ScanPlan plan_bits(const ScanInput& input, std::uint32_t bits, std::uint64_t rows,
                   unsigned key_bits, const Block& block, const ScanCosts& costs) {
  Planner planner(input, block, costs);
  planner.try_shallow();
  planner.try_masks(to_double(rows) * passes_for_bits(bits, costs));
  planner.try_words();
  if ((bits == kTopByte || bits == kParityBit) && key_bits >= costs.min_plane_key_bits)
    planner.try_planes(bits, {}, /*may_batch_seed=*/true);
  return planner.best();
}

/// Plans a search for targets, of which a bitmap tests the first `bitmap_bytes`.
ScanPlan plan_prefixes(const ScanInput& input, std::uint32_t bitmap_bytes, const Block& block,
                       const ScanCosts& costs) {
  const std::uint64_t rows = block.width + std::min(input.span, bitmap_bytes) - 1;
  ScanPlan plan = plan_bits(input, kTopByte, rows, /*key_bits=*/0, block, costs);
  plan.nanoseconds += to_double(block.size()) * costs.target_look_up_ns;
  return plan;
}

ScanPlan plan_terms(const Probe& probe, const Block& block, const ScanCosts& costs) {
  Planner planner(probe, block, costs);
  planner.try_shallow();
  // probe_for() keeps a probe for MT19937-64 shallow, since the GPU has no other kernel for it.
  if (probe.source.generator == Generator::mt19937_64) return planner.best();
  if (const std::optional<Pin> pin = find_pin(probe.terms())) planner.try_pin(*pin);
  planner.try_masks(passes_for_terms(probe, block.width, costs),
                    first_bits(probe, costs.mask_prefilter_bits));
  planner.try_words();
  for (const std::uint32_t bits : {costs.cheap_bits, kTopByte, kParityBit}) {
    std::vector<BitTest> prefilter = prefilter_on(probe, bits);
    if (!prefilter.empty()) planner.try_planes(bits, std::move(prefilter), /*may_batch_seed=*/true);
  }
  return planner.best();
}

ScanPlan plan_steps(const Probe& probe, const Block& block, const ScanCosts& costs) {
  Planner planner(probe, block, costs);
  // A shuffle's tracked items decide a position only after many values, which no prefilter spares.
  const double swap_values =
      probe.steps()[0].swap.slot == 0 ? 0 : std::get<StepTests>(probe.tests).usual_span;
  const double swaps_ns =
      to_double(block.width) * swap_values * (costs.shallow_value_ns + costs.step_prefilter_ns);
  planner.try_shallow(swaps_ns + costs.shallow_steps_ns +
                      to_double(block.width - 1) * costs.step_prefilter_ns);
  const double passes = passes_for_steps(probe, block.width, costs);
  planner.try_masks(passes);
  planner.try_packed_masks(passes, needed_bits(probe.steps()));
  planner.try_words(costs.step_prefilter_ns + swaps_ns / to_double(block.width));
  return planner.best();
}

}  // namespace

bool is_shallow(const ScanInput& input, const Block& block) {
  return input.start_of(block) + block.width + input.span - 1 <= shallow_values(input.source);
}

ScanPlan plan_scan(const Probe& probe, const Block& block, const ScanCosts& costs) {
  return probe.visit([&](const Terms&) { return plan_terms(probe, block, costs); },
                     [&](const StepTests&) { return plan_steps(probe, block, costs); },
                     [&](const PrefixTable&) {
                       return plan_prefixes(probe, probe.prefixes().bitmap_bytes(), block, costs);
                     });
}

ScanPlan plan_scan(const ScanInput& input, std::uint32_t bits, const Block& block,
                   const ScanCosts& costs) {
  return plan_bits(input, bits, block.width + input.span - 1, /*key_bits=*/0, block, costs);
}

ScanPlan plan_target_list(const ScanInput& input, const Block& block, const ScanCosts& costs) {
  return plan_prefixes(input, input.span, block, costs);
}

ScanPlan plan_histogram(const HistogramPlan& histogram, const Integer& origin, const Block& block,
                        const ScanCosts& costs) {
  ScanPlan plan = plan_bits(histogram.values_from(origin), histogram.value_bits(),
                            block.width + histogram.length - 1,
                            symbol_bits_of(histogram.kind) * histogram.length, block, costs);
  // Only the keys in the table's range reach it, and a bitmap's large batches spare most of their
  // cache misses.
  const double misses = histogram.keys <= costs.max_cached_keys
                            ? 0
                            : to_double(histogram.keys) / to_double(histogram.all_keys()) /
                                  (histogram.counter_bytes == 0 ? 4 : 1);
  plan.nanoseconds +=
      to_double(block.size()) * (costs.count_cached_ns + misses * costs.count_uncached_ns);
  return plan;
}

ScanPlan plan_sieve(const ScanInput& input, std::uint32_t bits, const Block& block,
                    const ScanCosts& costs) {
  Planner planner(input, block, costs);
  planner.try_planes(bits, {}, /*may_batch_seed=*/false);
  return planner.best();
}

}  // namespace ens
