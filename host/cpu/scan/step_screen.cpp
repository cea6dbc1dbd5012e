#include "cpu/scan/step_screen.hpp"

#include <numeric>
#include <utility>

#include "base/bits.hpp"

namespace ens {

StepScreen::StepScreen(const Probe& probe, double share) {
  // A symbol tells about 200 results apart, so to the screen a step wants at least one in so many.
  constexpr std::uint64_t kResultsToldApart = 192;
  std::vector<Step> coarse;
  for (double chance = 1; coarse.size() < probe.steps.size() && chance > share / 4;) {
    Step& step = coarse.emplace_back(probe.steps[coarse.size()]);
    step.extent = std::max(step.extent, step.draw.last_result() / kResultsToldApart);
    chance *= wanted_share(step);
  }
  span_ = span_to_decide(coarse, share, probe.span);
  chance_ = odds_of(coarse, span_).sum();
  std::uint32_t start = 0;
  for (const Step& step : std::span(probe.steps).first(coarse.size())) {
    if (start + step.draw.values > span_) break;
    const bool shares = !steps_.empty() && have_same_symbols(steps_.back().draw, step.draw);
    steps_.push_back(
        {step.draw, StepSymbols(step), start, shares ? steps_.back().symbols_start : start});
    start += step.draw.values;
    common_values_ = std::gcd(common_values_, step.draw.values);
  }
}

std::size_t StepScreen::apply(const Tile<Mt19937>& tile, std::uint32_t* passed) {
  const std::size_t stride = tile.stride;
  const std::size_t rows = tile.rows - 1 + span_;
  // At one offset, draws can start only in every so many rows, and only those get symbols.
  const std::size_t pitch = tile.rows == 1 ? std::max(common_values_, 1U) : 1;
  const auto draws_from = [&](std::size_t row, const Draw& draw) {
    return ((rows - row - draw.values) / pitch + 1) * stride;
  };
  std::uint8_t* const symbols = symbols_.reserve(rows * stride);
  alive_.assign((rows + span_) * stride / 64 + 2, UINT64_MAX);
  std::optional<std::uint32_t> made_from;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (std::exchange(made_from, step->symbols_start) != step->symbols_start) {
      const std::uint32_t* const words = tile.words + step->symbols_start * stride;
      const std::size_t count = draws_from(step->symbols_start, step->draw);
      const std::size_t run = pitch == 1 ? count : stride;
      for (std::size_t at = 0; at < count; at += run)
        kernels_.draw_symbols(words + at * pitch, run, stride, step->draw, symbols + at);
    }
    kernels_.screen_by_step(symbols + (step->start - step->symbols_start) / pitch * stride,
                            draws_from(step->start, step->draw), step->symbols,
                            step->draw.values / pitch * stride, alive_.data());
  }
  std::size_t found = 0;
  for_each_set_bit(alive_, tile.size(),
                   [&](std::size_t index) { passed[found++] = static_cast<std::uint32_t>(index); });
  return found;
}

}  // namespace ens
