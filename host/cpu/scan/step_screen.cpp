#include "cpu/scan/step_screen.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "backend/early_stop.hpp"
#include "base/bits.hpp"

namespace ens {
namespace {

/// The least power of two of rejections in a row that has no more than that share. Unknown draws
/// count as rejected.
std::size_t rare_run(const StepSymbols& symbols, double share, std::uint32_t unknown) {
  constexpr std::size_t kLongest = 16;
  if (!symbols.rejected) return 1;
  const double chance = chance_of({&*symbols.rejected, 1});
  std::size_t run = 1;
  while (run < kLongest && std::pow(chance, real(run) - unknown) > share) run *= 2;
  return run;
}

}  // namespace

StepScreen::StepScreen(const Probe& probe, double share, std::uint32_t unknown)
    : unknown_(unknown) {
  // A symbol tells about 200 results apart, so to the screen a step wants at least one in so many.
  constexpr std::uint64_t kResultsToldApart = 192;
  const std::vector<Step> steps = steps_to_screen(probe.steps);
  // Unknown values may take some steps or none. The screen must be good enough in each case.
  const Followed most = past_unknown(steps, probe.span, unknown).back();
  // If they take fewer, more steps are left to test, so that case counts for less.
  double cases = 1;
  for (std::uint32_t j = 0; j < most.passed; ++j) cases = 1 + cases * wanted_share(steps[j]);
  std::vector<Step> coarse;
  for (double chance = cases; coarse.size() < steps.size() && chance > share * 0.75;) {
    Step& step = coarse.emplace_back(steps[coarse.size()]);
    step.extent = std::max(step.extent, step.draw.last_result() / kResultsToldApart);
    if (coarse.size() > most.passed) chance *= wanted_share(step);
  }
  const auto known = std::span(coarse).subspan(most.passed);
  span_ = most.values + span_to_decide(known, share / cases, probe.span - most.values);
  chance_ = cases * odds_of(known, span_ - most.values).sum();
  std::uint32_t start = 0;
  for (const Step& step : std::span(steps).first(coarse.size())) {
    if (start + step.draw.values > span_) break;
    const bool shares = !steps_.empty() && have_same_symbols(steps_.back().draw, step.draw);
    const StepSymbols symbols(step);
    steps_.push_back(
        {step.draw, symbols, start, shares ? steps_.back().symbols_start : start,
         rare_run(symbols, share * cpu::kShareOfLongRuns, unknown - std::min(unknown, start))});
    start += step.draw.values;
    common_values_ = std::gcd(common_values_, step.draw.values);
  }
}

/// The first `unknown` of the `count` draws may be anything, and so may those past the last.
void StepScreen::take_step(const ScreenedStep& step, const std::uint8_t* symbols, std::size_t count,
                           std::size_t unknown, std::size_t distance) {
  const auto words = divide_up<std::size_t>(count, 64);
  std::uint64_t* const right = marks_.reserve(3 * words + 2 * kSpareWords);
  std::uint64_t* const rejected = right + words + kSpareWords;
  std::fill_n(right + words, kSpareWords, UINT64_MAX);
  std::fill_n(rejected + words, std::min(words, step.longest_run * distance / 64) + kSpareWords, 0);
  kernels_.mark_draws(symbols, words, step.symbols, right, rejected);
  set_first_bits({right, words}, unknown);
  if (step.symbols.rejected) set_first_bits({rejected, words}, unknown);
  if (count % 64 != 0) {
    right[words - 1] |= UINT64_MAX << count % 64;
    alive_[words - 1] |= UINT64_MAX << count % 64;
  }
  kernels_.screen_by_step(right, rejected, words, distance, step.longest_run, alive_.data());
}

std::size_t StepScreen::apply(const Tile<Mt19937>& tile, std::uint32_t* passed) {
  const std::size_t stride = tile.stride;
  const std::size_t rows = tile.rows - 1 + span_;
  // At one offset, draws can start only in every so many rows, and only those get symbols.
  const std::size_t pitch = tile.rows == 1 ? std::max(common_values_, 1U) : 1;
  const auto pitches_in = [pitch](std::size_t count) { return pitch == 1 ? count : count / pitch; };
  const auto draws_from = [&](std::size_t row, const Draw& draw) {
    return (pitches_in(rows - row - draw.values) + 1) * stride;
  };
  std::uint8_t* const symbols = symbols_.reserve(rows * stride);
  alive_.assign(2 * (rows * stride / 64 + kSpareWords), UINT64_MAX);
  std::optional<std::uint32_t> made_from;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (std::exchange(made_from, step->symbols_start) != step->symbols_start) {
      const std::uint32_t* const words = tile.words + step->symbols_start * stride;
      const std::size_t count = draws_from(step->symbols_start, step->draw);
      const std::size_t run = pitch == 1 ? count : stride;
      for (std::size_t at = 0; at < count; at += run)
        kernels_.draw_symbols(words + at * pitch, run, stride, step->draw, symbols + at);
    }
    const std::size_t unknown_rows = unknown_ - std::min(unknown_, step->start);
    take_step(*step, symbols + pitches_in(step->start - step->symbols_start) * stride,
              draws_from(step->start, step->draw), pitches_in(unknown_rows + pitch - 1) * stride,
              pitches_in(step->draw.values) * stride);
  }
  std::size_t found = 0;
  for_each_set_bit(alive_, tile.size(),
                   [&](std::size_t index) { passed[found++] = static_cast<std::uint32_t>(index); });
  return found;
}

}  // namespace ens
