#include "cpu/scan/draw_scanner.hpp"

#include "backend/draws_by_parts.hpp"
#include "cpu/scan/masked_digits.hpp"
#include "cpu/scan/two_stages.hpp"

namespace ens {
namespace {

/// With the chances that a symbol leaves: it tells about 200 results apart.
Draws coarse(Draws draws) {
  for (DrawTest& test : draws.tests)
    test.extent = std::max(test.extent, draws.draw.last_result() / 192);
  return draws;
}

/// Those that are worth a screen: eight, or twice as many if eight leave too much.
Draws first_of(Draws draws, std::uint32_t span, double share) {
  const auto keep = [](Draws& some, std::size_t tests) {
    some.tests.resize(std::min(some.tests.size(), tests));
  };
  keep(draws, DrawScreen::kMostTests);
  Draws fewer = draws;
  keep(fewer, DrawScreen::kMostTests / 2);
  return chance_of(fewer, span) <= share ? fewer : draws;
}

}  // namespace

DrawScanner::Round::Round(const Probe& probe, double share)
    : Round(first_of(probe.draws, probe.span, share), probe.span, share) {}

DrawScanner::Round::Round(const Draws& first, std::uint32_t span, double share)
    : screen(first),
      values(std::min(span, values_to_decide(coarse(first), share))),
      chance(chance_of(coarse(first), values)) {}

void DrawScanner::scan(const ScanPlan& plan, const Probe& probe, const Block& block,
                       Findings& findings) {
  constexpr double kShareToFollowAlone = 0x1p-12;
  if (plan.method == Method::masks) return scan_masks(plan, probe, block, findings);
  if (plan.method == Method::planes) return scan_planes(plan, probe, block, findings);
  const Seeds all{probe.source.seeding, block};
  const Round last(probe, kShareToFollowAlone);
  const auto finish = [&](const Seeds& seeds, Findings& found) {
    scan_tiles(plan, probe, seeds, last, false, found);
  };
  if (plan.method != Method::shallow || block.width > 1 ||
      last.chance > 8 * cpu::kShareForASecondStage)
    return finish(all, findings);
  // Draws of several values are so much dearer that more seeds are best left to the second round.
  const Round first(probe, cpu::kShareForASecondStage * (probe.draws.draw.values > 1 ? 4 : 1));
  in_two_stages(
      all, findings,
      [&](const Seeds& seeds, Findings& left) {
        scan_tiles(plan, probe, seeds, first, true, left);
      },
      finish);
}

void DrawScanner::scan_tiles(const ScanPlan& plan, const Probe& probe, const Seeds& seeds,
                             const Round& round, bool only_screens, Findings& findings) {
  const Draw& draw = probe.draws.draw;
  const DrawView view = view_of(probe.draws, probe.span);
  const std::optional<Symbol> symbol = round.screen.of_tiles;
  const auto consume = [&](const Tile<Mt19937>& tile) {
    const std::size_t size = tile.size() + (round.values - draw.values) * tile.stride;
    std::uint8_t* const own = symbols_.reserve(size);
    // At one offset, draws start only in every so many rows.
    const std::size_t run = tile.rows == 1 && draw.values > 1 ? tile.stride : size;
    for (std::size_t at = 0; !symbol && at < size; at += run * draw.values)
      kernels_.draw_symbols(tile.words + at, run, tile.stride, draw, own + at);
    const std::size_t passed = kernels_.follow_draws(
        symbol ? tile.symbols : own, tile.size(), draw.values * tile.stride,
        round.values / draw.values, round.screen, room_.reserve(2 * size + kSlack), passed_.get());
    for (const std::uint32_t index : std::span(passed_.get(), passed)) {
      const auto value_at = [&](std::uint32_t at) {
        return temper<Mt19937>(tile.words[index + at * tile.stride]);
      };
      if (tile.holds(index) && (only_screens || view.follow(value_at) != DrawOutcome::failed))
        findings.add(tile.position(index));
    }
  };
  walker_.walk(plan, {probe.origin, only_screens ? round.values : probe.span, probe.source}, symbol,
               UINT32_MAX, seeds, consume);
}

void DrawScanner::scan_planes(const ScanPlan& plan, const Probe& probe, const Block& block,
                              Findings& findings) {
  const DrawView view = view_of(probe.draws, probe.span);
  planes_.start(plan, {probe.origin, plan.digits.span(), probe.source}, block);
  planes_.find(
      plan.plane_bits, view.draw.value_bits(), passed_.get(), findings,
      [&] { return kernels_.planes.follow_digits(planes_.planes(), plan.digits, passed_.get()); },
      [&](const auto& value_at) { return view.follow(value_at) != DrawOutcome::failed; });
}

void DrawScanner::scan_masks(const ScanPlan& plan, const Probe& probe, const Block& block,
                             Findings& findings) {
  const DrawView view = view_of(probe.draws, probe.span);
  const MaskedDigits digits(plan.digits);
  const auto passes = [&](std::size_t row, std::size_t lane) {
    const auto part_at = [&](std::uint32_t at, std::uint32_t bits) {
      const std::uint32_t part =
          view.draw.modulus != 0 ? bits : bits & kTopNibble >> std::countl_zero(bits);
      return ValuePart{part, masks_.read(row + at, part)[lane]};
    };
    return follow_by_parts(view, part_at) != DrawOutcome::failed;
  };
  const auto scan_vector = [&](std::uint64_t first, std::size_t count) {
    for (std::size_t row = 0; row < block.width; ++row) {
      for (unsigned lanes = digits.lanes_passing(masks_, row, probe.span, count); lanes != 0;
           lanes &= lanes - 1) {
        const int lane = std::countr_zero(lanes);
        if (passes(row, lane)) findings.add((first + lane) * block.width + row);
      }
    }
  };
  masks_.for_each_vector(probe, {probe.source.seeding, block}, scan_vector);
}

}  // namespace ens
