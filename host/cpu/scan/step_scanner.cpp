#include "cpu/scan/step_scanner.hpp"

#include "backend/early_stop.hpp"
#include "cpu/scan/two_stages.hpp"

namespace ens {

void StepScanner::scan(const ScanPlan& plan, const SharedProbe& probe, const Block& block,
                       Findings& findings) {
  const std::uint32_t doubtful =
      plan.method == Method::shallow ? values_to_doubt(*probe, block) : 0;
  if (probe != probe_ || doubtful != first_stage_->unknown()) {
    const bool has_wide_draws = probe->steps[0].draw.values > 1;
    first_stage_.emplace(
        *probe, has_wide_draws ? cpu::kShareOfWideDraws : cpu::kShareForASecondStage, doubtful);
    last_stage_.emplace(*probe, cpu::kShareToFollow);
    probe_ = probe;
  }
  const Seeds all{probe->source.seeding, block};
  const auto finish = [&](const Seeds& seeds, Findings& found) {
    scan_tiles(plan, seeds, *last_stage_, probe->span, found);
  };
  if (plan.method == Method::words || block.width > 1 ||
      first_stage_->chance() > cpu::kMostForASecondStage)
    return finish(all, findings);
  const auto screen = [&](const Seeds& seeds, Findings& left) {
    scan_tiles(plan, seeds, *first_stage_, 0, left);
  };
  in_two_stages({all.seeding, block, nullptr, doubtful > 0}, findings, screen, finish);
}

void StepScanner::scan_tiles(const ScanPlan& plan, const Seeds& seeds, StepScreen& screen,
                             std::uint32_t span, Findings& findings) {
  const StepView steps = view_of(probe_->steps, span);
  const auto consume = [&](const Tile<Mt19937>& tile) {
    for (const std::uint32_t index : std::span(passed_.get(), screen.apply(tile, passed_.get()))) {
      const auto value_at = [&](std::uint32_t at) { return tile.value(index, at); };
      if (tile.holds(index) && steps.follow(value_at)) findings.add(tile.position(index));
    }
  };
  walker_.walk(plan, {probe_->origin, std::max(span, screen.span()), probe_->source}, std::nullopt,
               needed_bits(probe_->steps), seeds, consume);
}

}  // namespace ens
