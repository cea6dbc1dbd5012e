#include "backend/step_signatures.hpp"

namespace ens {
namespace {

ByteRange from_to(std::uint64_t first, std::uint64_t last) {
  return {static_cast<std::uint8_t>(first),
          static_cast<std::uint8_t>(std::min<std::uint64_t>(last - first, 255))};
}

/// Returns the signatures of the numbers `first` to `last`. If a number has fewer than eight bits,
/// the low bits of its signature are arbitrary.
ByteRange signatures_of(const Draw& draw, std::uint64_t first, std::uint64_t last) {
  if (draw.bits() >= 8) return from_to(first >> (draw.bits() - 8), last >> (draw.bits() - 8));
  return from_to(first << (8 - draw.bits()), ((last + 1) << (8 - draw.bits())) - 1);
}

/// Returns the signatures of the points in `annulus`.
ByteRange signatures_of(const Annulus& annulus) {
  constexpr std::uint64_t kError = 1 << 17;  // From cutting the coordinates, in units of 2^-30.
  const std::uint64_t least = annulus.low / 4,
                      most = (std::uint64_t{annulus.low} + annulus.extent) / 4;
  return from_to(polar_signature(least - std::min(least, kError)), polar_signature(most + kError));
}

}  // namespace

StepSignatures::StepSignatures(const Step& step) {
  const Draw& draw = step.draw;
  if (draw.is_polar) {
    right = signatures_of(step.annulus);
    rejected = {254, 2};  // The range wraps to 0, since the centre is rejected too.
    return;
  }
  const std::uint64_t low = std::min(step.low, draw.max_result());
  const std::uint64_t high = low + std::min(step.extent, draw.max_result() - low);
  if (draw.modulus != 0) {
    const std::uint64_t error = draw.low_bits == 0 ? kFractionError : 2 * kFractionError;
    right = from_to((low << 8) / draw.modulus, ((high << 32) / draw.modulus + error) >> 24);
    if (draw.may_reject()) rejected = {255, 0};
    return;
  }
  right = signatures_of(draw, low, high);
  if (draw.min_product > 0) {
    rejected = {255, 0};
  } else if (draw.may_reject()) {
    rejected = signatures_of(draw, draw.limit + (draw.is_truncated ? 0 : 1), draw.largest());
  }
}

std::vector<Step> steps_to_prefilter(std::span<const Step> steps) {
  // After more swaps than this that accept any index, a prefilter costs more than it saves.
  constexpr std::size_t kMaxBlindSwaps = 8;
  std::vector<Step> prefiltered;
  std::size_t blind_swaps = 0;
  for (const Step& step : steps) {
    if (!step.draw.rejects_early) {
      prefiltered.emplace_back(step).swap = {};
      blind_swaps =
          step.swap.slot != 0 && wanted_proportion(prefiltered.back()) == 1 ? blind_swaps + 1 : 0;
      if (blind_swaps <= kMaxBlindSwaps) continue;
      prefiltered.resize(prefiltered.size() - kMaxBlindSwaps);
      break;
    }
    // Treat the draw's first value as a draw by itself. If that value equals the top half of the
    // limit, the start of the next draw is unknown, so the value must pass and the prefilter ends
    // here.
    const Draw first{
        .shift = step.draw.shift, .mask = step.draw.mask, .limit = step.draw.limit >> 32};
    prefiltered.push_back({first, step.low >> 32, first.limit - (step.low >> 32)});
    break;
  }
  return prefiltered;
}

bool have_same_signatures(const Draw& one, const Draw& other) {
  Draw alike = other;
  if (one.modulus == 0) alike.limit = one.limit;
  // Numbers that start at one bit of a value have equal top bytes, whatever their lengths.
  if (one.modulus == 0 && one.low_bits == 0 &&
      one.shift + one.bits() == other.shift + other.bits()) {
    alike.shift = one.shift;
    alike.mask = one.mask;
  }
  return one == alike;
}

}  // namespace ens
