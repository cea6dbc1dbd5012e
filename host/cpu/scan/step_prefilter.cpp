#include "cpu/scan/step_prefilter.hpp"

#include <cmath>
#include <utility>

#include "backend/early_stop.hpp"
#include "base/bits.hpp"

namespace ens {
namespace {

/// Returns the fewest hops, up to `max_hops`, at which a run of 2^hops rejections has a probability
/// of at most `target_rate`. The `unknown_values` count as rejected.
unsigned hops_needed(const StepSignatures& signatures, double target_rate,
                     std::uint32_t unknown_values, unsigned max_hops) {
  if (!signatures.rejected) return 0;
  const double rejection_rate = chance_of({&*signatures.rejected, 1});
  unsigned hops = 0;
  while (hops < max_hops &&
         std::pow(rejection_rate, to_double(1U << hops) - unknown_values) > target_rate)
    ++hops;
  return hops;
}

}  // namespace

StepPrefilter::StepPrefilter(const Probe& probe, double target_rate, std::uint32_t unknown_values)
    : unknown_values_(unknown_values) {
  // A signature distinguishes only about 200 results, so a step that wants a smaller fraction of
  // its results than that is widened for the estimates below.
  constexpr std::uint64_t kDistinguishableResults = 192;
  const std::vector<Step> steps = steps_to_prefilter(probe.steps());
  // The unknown values may complete some steps or none, and the prefilter passes a position if any
  // of those cases may match. The estimates are for the furthest case, times the weight `cases`.
  const MatchProgress furthest =
      progress_after_unknown_values(steps, probe.span, unknown_values).back();
  // A case that completes fewer steps has more of them left to test, and so weighs less.
  double cases = 1;
  for (std::uint32_t j = 0; j < furthest.passed; ++j)
    cases = 1 + cases * wanted_proportion(steps[j]);
  std::vector<Step> coarse;
  double rate = cases;
  while (coarse.size() < steps.size() && rate > target_rate * 0.75) {
    Step& step = coarse.emplace_back(steps[coarse.size()]);
    step.extent = std::max(step.extent, step.draw.max_result() / kDistinguishableResults);
    if (coarse.size() > furthest.passed) rate *= wanted_proportion(step);
  }
  const auto known = std::span(coarse).subspan(furthest.passed);
  span_ =
      furthest.values + span_to_decide(known, target_rate / cases, probe.span - furthest.values);
  pass_rate_ = cases * pass_rates(known, span_ - furthest.values).sum();
  std::uint32_t start = 0;
  for (const Step& step : std::span(steps).first(coarse.size())) {
    if (start + step.draw.values > span_) break;
    const bool shares_signatures =
        !steps_.empty() && have_same_signatures(steps_.back().draw, step.draw);
    const StepSignatures signatures(step);
    const unsigned max_hops =
        std::min<unsigned>(kMaxHops, std::bit_width(span_ / step.draw.values - 1));
    steps_.push_back(
        {.draw = step.draw,
         .signatures = signatures,
         .start = start,
         .signatures_start = shares_signatures ? steps_.back().signatures_start : start,
         .hops = hops_needed(signatures, target_rate * cpu::kLongRunAllowance, unknown_values,
                             max_hops)});
    start += step.draw.values;
    draw_lengths_or_ |= step.draw.values;
  }
}

std::span<const std::uint32_t> StepPrefilter::apply(const Tile<Mt19937>& tile,
                                                    std::uint32_t* passed) {
  if (tile.rows - 1 + span_ != rows_ || tile.stride != stride_) lay_out(tile);
  std::fill_n(may_pass_, words_, UINT64_MAX);
  const PrefilteredStep* later = nullptr;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const bool has_signatures =
        later != nullptr && later->signatures_start == step->signatures_start;
    if (!has_signatures) make_signatures(tile, *step);
    if (!has_signatures || later->signatures.rejected != step->signatures.rejected)
      mark_rejected_runs(*step);
    apply_step(*step);
    later = &*step;
  }
  const std::size_t count = tile.rows == 1 ? tile.columns : tile.size();
  return {passed, kernels_.list_set_bits(may_pass_, count, passed)};
}

/// Divides `memory_` into arrays for tiles of this shape.
void StepPrefilter::lay_out(const Tile<Mt19937>& tile) {
  rows_ = tile.rows - 1 + span_;
  stride_ = tile.stride;
  // At one offset, if every draw takes two values, only the even rows start draws and get
  // signatures.
  row_shift_ = tile.rows == 1 && !steps_.empty() ? std::countr_zero(draw_lengths_or_) : 0;
  words_ = divide_up(bits_before(rows_), 64 * kBitmapWordMultiple) * kBitmapWordMultiple;
  // The signatures take the room of 8 bitmaps. A hop can read up to a whole bitmap and a vector
  // past the end of `may_pass_`, so that much is added there, with every bit set.
  const std::size_t room = (8 + 4 + rejected_runs_.size()) * words_ + kBitmapWordMultiple;
  std::uint64_t* next = memory_.reserve(room);
  std::fill_n(next, room, 0);
  const auto take = [&](std::size_t bitmaps) {
    return std::exchange(next, next + bitmaps * words_);
  };
  zeros_ = take(1);
  for (std::uint64_t*& runs : rejected_runs_) runs = take(1);
  wanted_ = take(1);
  may_pass_ = take(2);
  std::fill_n(may_pass_, 2 * words_ + kBitmapWordMultiple, UINT64_MAX);
  signatures_ = reinterpret_cast<std::uint8_t*>(next + kBitmapWordMultiple);
}

/// Computes the signature of each draw that `step`, or an earlier step with its signatures, can
/// make.
void StepPrefilter::make_signatures(const Tile<Mt19937>& tile, const PrefilteredStep& step) {
  const std::size_t first = bits_before(step.signatures_start);
  const std::size_t end = bits_before(rows_ - step.draw.values + 1);
  const std::size_t run = row_shift_ == 0 ? end - first : stride_;
  for (std::size_t at = first; at < end; at += run)
    kernels_.draw_signatures(tile.words + (at << row_shift_), run, stride_, step.draw,
                             signatures_ + at);
}

/// Sets in `marks` the draws whose signatures are in `range`, and the draws of unknown values.
void StepPrefilter::mark(const PrefilteredStep& step, ByteRange range, std::uint64_t* marks) {
  const std::size_t first = first_word_of(step.signatures_start);
  kernels_.mark_in_range(signatures_ + 64 * first, words_ - first, range, marks + first);
  set_bits(marks, 0, bits_before(std::min<std::size_t>(unknown_values_, rows_)));
}

/// Fills in `rejected_runs_`. A run of 2^(k+1) rejections is a run of 2^k followed by another.
/// Positions that meet one of the longest runs always pass, so the draws that the end of the tile
/// cuts off are marked among those.
void StepPrefilter::mark_rejected_runs(const PrefilteredStep& step) {
  const std::size_t first = first_word_of(step.signatures_start);
  const std::size_t words = words_ - first;
  const std::size_t distance = bits_before(step.draw.values);
  if (step.signatures.rejected) {
    mark(step, *step.signatures.rejected, rejected_runs_[0]);
  } else {
    std::fill_n(rejected_runs_[0] + first, words, 0);
  }
  for (unsigned k = 0; k < step.hops; ++k)
    kernels_.propagate_back(zeros_, rejected_runs_[k] + first, rejected_runs_[k] + first,
                            distance << k, words, rejected_runs_[k + 1] + first);
  set_bits(rejected_runs_[step.hops], bits_before(rows_ - step.draw.values + 1), 64 * words_);
}

/// Turns `may_pass_` from the bits of the following step into the bits of `step`.
void StepPrefilter::apply_step(const PrefilteredStep& step) {
  mark(step, step.signatures.right, wanted_);
  const std::size_t first = first_word_of(step.start);
  const std::size_t words = words_ - first;
  const std::size_t distance = bits_before(step.draw.values);
  std::uint64_t* const may_pass = may_pass_ + first;
  kernels_.propagate_back(rejected_runs_[step.hops] + first, wanted_ + first, may_pass, distance,
                          words, may_pass);
  for (unsigned k = 0; k < step.hops; ++k)
    kernels_.propagate_back(may_pass, rejected_runs_[k] + first, may_pass, distance << k, words,
                            may_pass);
}

}  // namespace ens
