// Following draws where every bit of a value is dear, as it is by masks.
#pragma once

#include "lang/draws.hpp"

namespace ens {

/// The bits of a value under a mask. Its others may be anything.
struct ValuePart {
  std::uint32_t mask, value;
};

/// Whether every number from `least` to `most` fares alike: rejected, passing or failing.
ENS_HOST_DEVICE inline bool fare_alike(const Draw& draw, const DrawTest& test, std::uint64_t least,
                                       std::uint64_t most) {
  if (least == most || least > draw.limit) return true;
  if (draw.modulus != 0 || !draw.is_sure_to_accept(most)) return false;
  const bool least_passes = least - test.low <= test.extent;
  return least_passes ? most - test.low <= test.extent : test.low - least > most - least;
}

/// DrawView::follow(), which reads each number from the top and only while the rest can matter.
/// `part_at(at, bits)` gives a ValuePart with the highest of those bits.
template <class PartAt>
ENS_HOST_DEVICE DrawOutcome follow_by_parts(const DrawView& view, const PartAt& part_at) {
  const Draw& draw = view.draw;
  std::uint32_t high = 0;
  std::uint32_t low = 0;
  const auto read_draw = [&](std::uint32_t at, const DrawTest& test) {
    high = low = 0;
    std::uint32_t high_left = draw.mask << draw.shift;
    std::uint32_t low_left = UINT32_MAX;
    while (!fare_alike(draw, test, draw.number_of(high, low),
                       draw.number_of(high | high_left, low | low_left))) {
      const bool is_high = high_left != 0;
      const ValuePart part =
          part_at(at + (is_high ? draw.high_at() : draw.low_at()), is_high ? high_left : low_left);
      const std::uint32_t of_high = is_high ? part.mask : 0;
      const std::uint32_t of_low = part.mask ^ of_high;
      high |= part.value & of_high;
      low |= part.value & of_low;
      high_left &= ~of_high;
      low_left &= ~of_low;
    }
  };
  Followed so_far;
  return view.follow_on(so_far, view.span, [&](std::uint32_t at, std::uint32_t place) {
    if (place == 0) read_draw(at, view.tests[so_far.tests]);
    return place == draw.high_at() ? high : low;
  });
}

}  // namespace ens
