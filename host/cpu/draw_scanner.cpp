#include "cpu/draw_scanner.hpp"

#include <bit>

#include "cpu/two_rounds.hpp"

namespace ens {
namespace {

/// How one byte stands for a draw.
struct DrawSymbols {
  explicit DrawSymbols(const Draws& draws) {
    const Draw& draw = draws.draw;
    const unsigned bits = draw.bits();
    if (draw.values == 1 && draw.modulus == 0) {
      if (draw.shift + bits == 32) {
        of_tiles = Symbol::top_byte;
      } else if (bits <= 8) {
        of_tiles = Symbol::low_bits;
        screen.mask = static_cast<std::uint8_t>(draw.mask);
      }
    }
    const std::uint64_t last = draw.modulus != 0 ? draw.modulus - 1 : draw.limit;
    lowest = draw.modulus != 0 ? static_cast<unsigned>(std::bit_width(last / 255))
                               : std::max(bits, 8U) - 8;
    const unsigned unused = of_tiles == Symbol::top_byte ? 8 - std::min(bits, 8U) : 0;
    for (unsigned symbol = 0; symbol < 256; ++symbol) {
      const std::uint64_t low = std::uint64_t{(symbol & screen.mask) >> unused} << lowest;
      const std::uint64_t high = low + ((std::uint64_t{1} << lowest) - 1);
      const bool is_sure = draw.modulus != 0 ? symbol < 255 : draw.is_sure_to_accept(high);
      if (is_sure) screen.last_sure = static_cast<std::uint8_t>(symbol & screen.mask);
      for (std::size_t j = 0; j < DrawScreen::kTests && low <= last; ++j) {
        const DrawTest test = j < draws.tests.size() ? draws.tests[j] : DrawTest{0, last};
        if (high < test.low || (low > test.low && low - test.low > test.extent)) continue;
        screen.by_low.at(symbol % 16) |= 1U << j;
        screen.by_high.at(symbol / 16) |= 1U << j;
      }
    }
  }

  std::optional<Symbol> of_tiles;  ///< none if it takes Kernels::draw_symbols()
  unsigned lowest;                 ///< of the number's bits that it has
  DrawScreen screen;
};

/// Those that a screen can follow.
Draws first_of(Draws draws) {
  draws.tests.resize(std::min(draws.tests.size(), DrawScreen::kTests));
  return draws;
}

}  // namespace

void DrawScanner::scan(const ScanPlan& plan, const Probe& probe, const Block& block,
                       Findings& findings) {
  if (plan.method == Method::masks) return scan_masks(probe, block, findings);
  if (plan.method == Method::planes) return scan_planes(plan, probe, block, findings);
  const Seeds all{probe.source.seeding, block};
  const auto round = [&](bool only_screens) {
    return [&, only_screens](const Seeds& seeds, Findings& found) {
      scan_tiles(plan, probe, seeds, only_screens, found);
    };
  };
  const Draws first = first_of(probe.draws);
  const bool pays_to_screen = plan.method == Method::shallow && block.width == 1 &&
                              chance_of(first, probe.span) < 8 * kShareForASecondRound;
  pays_to_screen ? in_two_rounds(all, findings, round(true), round(false))
                 : round(false)(all, findings);
}

void DrawScanner::scan_tiles(const ScanPlan& plan, const Probe& probe, const Seeds& seeds,
                             bool only_screens, Findings& findings) {
  constexpr double kShareToFollowAlone = 0x1p-12;
  const Draw& draw = probe.draws.draw;
  const DrawSymbols kind(probe.draws);
  const DrawView view = view_of(probe.draws, probe.span);
  const std::uint32_t values = std::min(
      probe.span, values_to_decide(first_of(probe.draws),
                                   only_screens ? kShareForASecondRound : kShareToFollowAlone));
  const auto consume = [&](const Tile<Mt19937>& tile) {
    const std::size_t size = tile.size() + (values - draw.values) * tile.stride;
    std::uint8_t* const own = symbols_.reserve(size);
    if (!kind.of_tiles)
      kernels_.draw_symbols(tile.words, size, tile.stride, draw, kind.lowest, own);
    const std::size_t passed = kernels_.follow_draws(
        kind.of_tiles ? tile.symbols : own, tile.size(), draw.values * tile.stride,
        values / draw.values, kind.screen, room_.reserve(2 * size + kSlack), passed_.get());
    for (const std::uint32_t index : std::span(passed_.get(), passed)) {
      const auto value_at = [&](std::uint32_t at) {
        return temper<Mt19937>(tile.words[index + at * tile.stride]);
      };
      if (tile.holds(index) && (only_screens || view.follow(value_at) != DrawOutcome::failed))
        findings.add(tile.position(index));
    }
  };
  walker_.walk(plan, {probe.origin, only_screens ? values : probe.span, probe.source},
               kind.of_tiles.value_or(Symbol::top_byte), UINT32_MAX, seeds, consume);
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

void DrawScanner::scan_masks(const Probe& probe, const Block& block, Findings& findings) {
  const std::uint32_t bits = probe.draws.draw.value_bits();
  const DrawView view = view_of(probe.draws, probe.span);
  std::vector<MaskReader::Values> rows;
  masks_.for_each_vector(probe, {probe.source.seeding, block},
                         [&](std::uint64_t first, std::size_t count) {
                           rows.clear();
                           for (std::size_t row = 0; row < block.width; ++row) {
                             for (std::size_t lane = 0; lane < count; ++lane) {
                               const auto value_at = [&](std::uint32_t at) {
                                 while (rows.size() <= row + at)
                                   rows.push_back(masks_.read(rows.size(), bits));
                                 return rows[row + at][lane];
                               };
                               if (view.follow(value_at) != DrawOutcome::failed)
                                 findings.add((first + lane) * block.width + row);
                             }
                           }
                         });
}

}  // namespace ens
