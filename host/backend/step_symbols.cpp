#include "backend/step_symbols.hpp"

namespace ens {
namespace {

ByteRange from_to(std::uint64_t first, std::uint64_t last) {
  return {static_cast<std::uint8_t>(first),
          static_cast<std::uint8_t>(std::min<std::uint64_t>(last - first, 255))};
}

/// The symbols of the numbers from `first` to `last`. Below a short number, a symbol may have any
/// bits.
ByteRange symbols_of(const Draw& draw, std::uint64_t first, std::uint64_t last) {
  if (draw.bits() >= 8) return from_to(first >> (draw.bits() - 8), last >> (draw.bits() - 8));
  return from_to(first << (8 - draw.bits()), ((last + 1) << (8 - draw.bits())) - 1);
}

}  // namespace

StepSymbols::StepSymbols(const Step& step) {
  const Draw& draw = step.draw;
  const std::uint64_t low = std::min(step.low, draw.last_result());
  const std::uint64_t high = low + std::min(step.extent, draw.last_result() - low);
  if (draw.modulus != 0) {
    right =
        from_to((low << 8) / draw.modulus, ((high << 32) / draw.modulus + kFractionError) >> 24);
    if (draw.may_reject()) rejected = {255, 0};
    return;
  }
  right = symbols_of(draw, low, high);
  if (draw.may_reject())
    rejected = symbols_of(draw, draw.limit + (draw.is_cut ? 0 : 1), draw.largest());
}

bool have_same_symbols(const Draw& one, const Draw& other) {
  Draw alike = other;
  if (one.modulus == 0) alike.limit = one.limit;
  return one == alike;
}

}  // namespace ens
