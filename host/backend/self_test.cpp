#include "backend/self_test.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "backend/reference_key.hpp"
#include "base/numeric.hpp"

namespace ens {
namespace {

void expect(bool holds) {
  if (!holds)
    throw DeviceError("it did not find the known answer, so its results cannot be trusted");
}

/// A block split in two: up to 1,000 positions at its end, whose values come from the reference
/// generator, and the blocks that make up the rest.
struct Tail {
  Tail(const ScanInput& input, const Block& block, std::size_t extra_values = 0)
      : size(std::min<std::uint64_t>(block.width, 1000)) {
    const std::uint64_t seed = block.first_seed + block.seeds - 1;
    values = reference_values(input.source, seed, input.start_of(block) + (block.width - size),
                              size + input.span - 1 + extra_values);
    if (block.seeds > 1)
      rest.push_back({block.first_seed, block.seeds - 1, block.first_offset, block.width});
    if (block.width > size) rest.push_back({seed, 1, block.first_offset, block.width - size});
  }

  [[nodiscard]] std::span<const std::uint32_t> from(std::size_t position) const {
    return std::span(values).subspan(position);
  }
  [[nodiscard]] std::span<const std::uint32_t> last() const { return from(size - 1); }

  std::size_t size;
  std::vector<std::uint32_t> values;
  std::vector<Block> rest;
};

/// Returns a term with the mask and range width of `term`, which `value` passes.
Term planted(Term term, std::uint32_t value) {
  const std::uint32_t varying = varying_bits(term);
  term.bits = value & term.mask;
  term.low = std::clamp(value - std::min(value, term.extent / 2), value & ~varying,
                        (value | varying) - term.extent);
  return term;
}

/// Rewrites Swap::start in each shuffle of `steps`, so that its swaps pass if they draw the indices
/// in `drawn`. The tracked items are followed backwards from the slots in which they must end.
void plant_tracked_items(std::span<Step> steps, std::span<const std::uint64_t> drawn) {
  std::array<std::uint64_t, kMaxTrackedItems> slots{};
  bool is_last_swap = true;
  for (std::size_t i = drawn.size(); i-- > 0;) {
    Swap& swap = steps[i].swap;
    if (swap.slot == 0) continue;
    ItemSlots start = 0;
    for (unsigned item = 0; item < kMaxTrackedItems; ++item) {
      std::uint64_t& slot = slots[item];
      // An item that no later swap places may end in any lower slot.
      if (is_last_swap) slot = item < swap.unplaced_items ? item : kNoSlot;
      if (swap.placed >> 8 * item == 0x80) {
        slot = drawn[i];
      } else if (slot == drawn[i]) {
        slot = swap.slot;
      }
      start |= static_cast<ItemSlots>(slot) << 8 * item;
    }
    is_last_swap = swap.start != 0;
    if (swap.start != 0) swap.start = start;
  }
}

/// Returns `steps` with each wanted range moved onto the result that `values` give.
std::vector<Step> planted(std::vector<Step> steps, std::span<const std::uint32_t> values) {
  const auto value_at = [&](std::uint32_t at) { return values[at]; };
  const StepView view = view_of(steps, static_cast<std::uint32_t>(values.size()));
  std::vector<std::uint64_t> results;
  for (MatchProgress progress; view.can_draw(progress);) {
    Step& step = steps[progress.passed];
    results.resize(progress.passed + 1);
    const std::uint64_t result = results.back() =
        step.draw.result_of(step.draw.number(progress.values, value_at));
    const auto low_under = [&](std::uint64_t mask) {
      return (result & mask) - std::min(result & mask, step.extent & mask);
    };
    step.low = step.draw.is_polar ? low_under(UINT32_MAX) | low_under(UINT64_MAX << 32)
                                  : low_under(UINT64_MAX);
    const auto squares = static_cast<std::uint32_t>(polar_squares(result) >> Annulus::kShift);
    step.annulus.low = squares - std::min(squares, step.annulus.extent);
    (void)view.draw(step, progress, value_at);
  }
  plant_tracked_items(steps, results);
  return steps;
}

/// Returns a probe that the planner treats like `probe`, and that `values` pass.
SharedProbe planted(const Probe& probe, std::span<const std::uint32_t> values) {
  Probe result{static_cast<const ScanInput&>(probe), {}};
  probe.visit(
      [&](Terms terms) {
        for (Term& term : terms) term = planted(term, values[term.at]);
        result.tests = std::move(terms);
      },
      [&](const StepTests& list) {
        result.tests = StepTests{planted(list.steps, values), list.usual_span};
      },
      [&](const PrefixTable& table) {
        std::string bytes;
        for (const std::uint32_t value : values.first(probe.span))
          bytes += static_cast<char>(byte_of(value));
        result.tests = index_targets({bytes}, table.case_mask != UINT32_MAX).table;
      });
  return std::make_shared<const Probe>(std::move(result));
}

}  // namespace

bool SelfTest::is_new(const ScanPlan& plan, const Block& block) {
  const ScanCosts& costs = device_.info().costs;
  const std::uint64_t parts =
      plan.substream_length == 0 ? 1 : divide_up(block.width, plan.substream_length);
  const std::uint64_t launch_capacity =
      plan.substream_length == 0 ? costs.launch_seeds : costs.launch_substreams;
  const KernelChoice choice{.method = plan.method,
                            .value_bits = plan.plane_bits | plan.packed_bits,
                            .has_prefilter = !plan.prefilter.empty(),
                            .is_batch_seeded = plan.is_batch_seeded,
                            .splits_windows = parts > 1,
                            .has_window = block.width > 1,
                            .exceeds_one_launch = block.seeds * parts > launch_capacity};
  return tested_.insert(choice).second;
}

void SelfTest::check(Scanner& scanner, const SharedProbe& probe, const Block& block,
                     bool will_count) {
  constexpr double kMaxToList = 1e6;
  // A prefilter may follow steps beyond the probe's span, but not by more than this many values.
  constexpr std::size_t kValuesBeyondSpan = 1000;
  if (!is_new(plan_scan(*probe, block, device_.info().costs), block)) return;
  const bool has_steps = std::holds_alternative<StepTests>(probe->tests);
  const Tail tail(*probe, block, has_steps ? kValuesBeyondSpan : 0);
  const SharedProbe planted_probe = planted(*probe, tail.last());
  const auto density = [&] {
    return has_steps ? pass_rates(probe->steps(), probe->span).sum()
                     : chance_of(planted_probe->terms());
  };
  if (!will_count || to_double(block.size()) * density() < kMaxToList) {
    const std::vector<Candidate> found = scanner.find(planted_probe, block);
    expect(!found.empty() && found.back() == make_candidate(block.size() - 1));
    expect(!will_count || scanner.count(planted_probe, block).size() == found.size());
    return;
  }
  std::uint64_t sum = 0;
  for (const Block& part : tail.rest) sum += scanner.count(planted_probe, part).passed;
  for (std::size_t i = 0; i < tail.size; ++i)
    sum += verdict_on(*planted_probe, tail.from(i)) == Verdict::passes ? 1 : 0;
  expect(scanner.count(planted_probe, block).passed == sum);
}

void SelfTest::check(Sieve& sieve, std::span<const OffsetConstraint> constraints,
                     const Block& block) {
  if (!is_new(plan_sieve({}, constraints[0].mask(), block, device_.info().costs), block)) return;
  std::vector<OffsetConstraint> planted_constraints(constraints.begin(), constraints.end());
  for (OffsetConstraint& constraint : planted_constraints) {
    const std::uint32_t value = reference_values(
        {}, constraint.seed, constraint.start + block.first_offset + (block.width - 1), 1)[0];
    constraint.wanted = constraint.symbol == Symbol::top_byte ? byte_of(value) : value & 1;
  }
  const std::vector<std::uint64_t> found =
      sieve.survivors(planted_constraints, block.first_offset, block.width);
  expect(!found.empty() && found.back() == block.width - 1);
}

void SelfTest::check(const HistogramPlan& plan, const Integer& origin, const Block& block) {
  // This is small, but still too large for the GPU's shared-memory histogram.
  constexpr std::uint32_t kMaxKeys = 1024;
  const ScanInput input = plan.values_from(origin);
  if (!is_new(plan_histogram(plan, origin, block, device_.info().costs), block)) return;
  const Tail tail(input, block);
  HistogramPlan small_plan = plan;
  small_plan.counter_bytes = 8;
  if (plan.kind != KeyKind::value && plan.kind != KeyKind::column) {
    small_plan.keys = std::bit_floor(std::min<std::uint64_t>(plan.keys, kMaxKeys));
    small_plan.first_key = reference_key<std::uint32_t>(plan, tail.last(), 0) &
                           ~static_cast<std::uint32_t>(small_plan.keys - 1);
  }
  const auto histogram = device_.make_histogram(small_plan);
  for (const Block& part : tail.rest) histogram->add(0, origin, part);
  std::vector<std::uint64_t> sums = histogram->drain(0, small_plan.keys);
  for (std::size_t i = 0; i < tail.size; ++i) {
    const std::uint32_t index =
        reference_key<std::uint32_t>(plan, tail.from(i),
                                     block.first_offset + block.width - tail.size + i) -
        small_plan.first_key;
    if (index < sums.size()) ++sums[index];
  }
  histogram->add(0, origin, block);
  expect(histogram->drain(0, small_plan.keys) == sums);
}

void SelfTest::check(const KeyListPlan& plan, const Integer& origin, const Block& block) {
  const ScanInput input = plan.values_from(origin);
  if (!is_new(plan_scan(input, value_bits_of(plan.kind), block, device_.info().costs), block))
    return;
  KeyListPlan small_plan = plan;
  small_plan.first_key = small_plan.last_key =
      reference_key<std::uint64_t>(plan, Tail(input, block).last(), 0);
  small_plan.room = capacity_for(0);
  const auto list = device_.make_key_list(small_plan);
  list->add(0, origin, block);
  expect(list->keys_from(0, 1) == std::vector{small_plan.first_key});
}

}  // namespace ens
