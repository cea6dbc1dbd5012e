#include "cpu/scan/step_scanner.hpp"

#include <stdexcept>

#include "backend/early_stop.hpp"
#include "cpu/scan/two_stages.hpp"

namespace ens {
namespace {

/// Returns the prefilter for the swaps that `steps` start with, if there are any that it can
/// follow.
std::optional<SwapPrefilter> swap_prefilter_for(std::span<const Step> steps) {
  const Swap& first = steps[0].swap;
  SwapPrefilter swaps{.start = first.start, .first_slot = first.slot, .end_slot = first.slot};
  for (const Step& step : steps) {
    const Draw& draw = step.draw;
    const Swap& swap = step.swap;
    const bool is_bit_field =
        draw.values == 1 && draw.modulus == 0 && draw.min_product == 0 && draw.mask <= 0xFF;
    if (swap.slot == 0 || swap.slot != swaps.end_slot || swap.placed != 0 || !is_bit_field) break;
    swaps.draws[swaps.end_slot--] = draw.shift << 8 | draw.mask;
  }
  return swaps.end_slot < swaps.first_slot ? std::optional(swaps) : std::nullopt;
}

}  // namespace

void StepScanner::scan(const ScanPlan& plan, const SharedProbe& probe, const Block& block,
                       Findings& findings) {
  const Seeds seeds{.seeding = probe->source.seeding, .block = block};
  switch (plan.method) {
    case Method::shallow:
      prepare(probe, unknown_value_count(*probe, block));
      return scan_in_stages(plan, seeds, findings);
    case Method::masks:
      prepare(probe, /*unknown_values=*/0);
      return scan_in_stages(plan, seeds, findings);
    case Method::words:
      prepare(probe, /*unknown_values=*/0);
      return scan_last_stage(plan, seeds, findings);
    case Method::pinned:
    case Method::planes: throw std::logic_error("this method cannot scan for steps");
  }
}

void StepScanner::prepare(const SharedProbe& probe, std::uint32_t unknown_values) {
  if (probe == probe_ && unknown_values == first_stage_->unknown_values()) return;
  const bool has_wide_draws = probe->steps()[0].draw.values > 1;
  first_stage_.emplace(
      *probe, has_wide_draws ? cpu::kFirstStagePassRateForWideDraws : cpu::kFirstStagePassRate,
      unknown_values);
  last_stage_.emplace(*probe, cpu::kLastStagePassRate);
  // Swaps that accept any index leave the ordinary prefilter nothing to test.
  swaps_ = last_stage_->pass_rate() > 0.5 ? swap_prefilter_for(probe->steps()) : std::nullopt;
  probe_ = probe;
}

void StepScanner::scan_in_stages(const ScanPlan& plan, const Seeds& seeds, Findings& findings) {
  if (seeds.block.width > 1 || first_stage_->pass_rate() > cpu::kMaxFirstStagePassRate)
    return scan_last_stage(plan, seeds, findings);
  const Seeds all{.seeding = seeds.seeding,
                  .block = seeds.block,
                  .stop_early = first_stage_->unknown_values() > 0};
  in_two_stages(
      all, findings,
      [&](const Seeds& piece, Findings& survivors) { scan_first_stage(plan, piece, survivors); },
      [&](const Seeds& survivors, Findings& found) { scan_last_stage(plan, survivors, found); });
}

void StepScanner::scan_first_stage(const ScanPlan& plan, const Seeds& seeds, Findings& survivors) {
  walk(plan, seeds, first_stage_->span(), [&](const Tile<Mt19937>& tile) {
    for (const std::uint32_t index : first_stage_->apply(tile, passed_.get()))
      survivors.add(tile.first_position + index);
  });
}

void StepScanner::scan_last_stage(const ScanPlan& plan, const Seeds& seeds, Findings& findings) {
  const StepView steps = view_of(probe_->steps(), probe_->span);
  walk(plan, seeds, probe_->span, [&](const Tile<Mt19937>& tile) {
    for (const std::uint32_t index : last_survivors_of(tile)) {
      const auto value_at = [&](std::uint32_t at) { return tile.value(index, at); };
      if (tile.is_in_block(index)) findings.add(tile.position(index), steps.test(value_at));
    }
  });
}

std::span<const std::uint32_t> StepScanner::last_survivors_of(const Tile<Mt19937>& tile) {
  if (!swaps_) return last_stage_->apply(tile, passed_.get());
  return {passed_.get(), cpu_kernels().prefilter_by_swaps(tile.words, tile.size(), tile.stride,
                                                          probe_->span, *swaps_, passed_.get())};
}

void StepScanner::walk(const ScanPlan& plan, const Seeds& seeds, std::uint32_t span,
                       const TileWalker<Mt19937>::Consumer& consume) {
  walker_.walk(plan, {.origin = probe_->origin, .span = span, .source = probe_->source},
               /*symbol=*/std::nullopt, needed_bits(probe_->steps()), seeds, consume);
}

}  // namespace ens
