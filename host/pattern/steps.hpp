// The model of how a library call consumes the generator's values, shared by host and device code.
//
// Libraries draw bounded integers by rejection sampling. A draw is one attempt: it consumes one or
// more values and forms a number from their bits. A rejected number is drawn again, and an accepted
// one gives a result. A step is a draw rule together with the range of results that the query
// wants, and a query becomes a list of steps.
//
// Python's randint(1, 6) takes the top three bits of a value and rejects 6 and 7, so for `4 2`:
//
//   value    0x6...   0xE...    0x2...
//   number   3        7         1
//            wanted   rejected  wanted
//   step     0        1         1
#pragma once

#include <algorithm>
#include <bit>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "ens/twister.hpp"

namespace ens {

/// The rule for one draw: how its number is formed, and which numbers are rejected.
///
/// The number is `(high >> shift) & mask` for one value, `high`. If `low_bits` is not 0, the top
/// `low_bits` bits of an adjacent value, `low`, are appended below those bits.
struct Draw {
  std::uint32_t values = 1;      ///< The number of values that one draw consumes.
  std::uint32_t first_used = 0;  ///< Index in the draw of the first value that the number uses.
  std::uint32_t shift = 0, mask = UINT32_MAX;
  std::uint32_t low_bits = 0;
  /// If not 0, the result is the number modulo `modulus`. The number must then include the top bit
  /// of `high`. If it spans two values, `low_bits` must be 32 and there must be no `limit`.
  std::uint32_t modulus = 0;
  std::uint64_t limit = UINT64_MAX;  ///< A larger number is rejected.
  /// Lemire's rejection test: a number is also rejected if the low 32 bits of its product with
  /// `factor` are below `min_product`. Only for a draw of one whole value, with no `limit` and no
  /// `modulus`.
  std::uint32_t factor = 0, min_product = 0;
  bool is_low_first = false;  ///< `low` comes before `high` in the output.
  /// The number is only the top of a wider one, so a number equal to `limit` does not tell whether
  /// the library rejects the draw.
  bool is_truncated = false;
  /// For a draw of two values with `high` first: if `high` alone puts the number past `limit`, the
  /// draw is rejected without consuming `low`. Ruby draws in this way. Requires `low_bits == 32`
  /// and `first_used == 0`.
  bool rejects_early = false;
  /// A draw of Marsaglia's polar method, which kPolarDraw describes.
  bool is_polar = false;

  /// Return the indices of `high` and `low` within the draw.
  [[nodiscard]] ENS_HOST_DEVICE std::uint32_t high_index() const {
    return first_used + (is_low_first ? 1 : 0);
  }
  [[nodiscard]] ENS_HOST_DEVICE std::uint32_t low_index() const {
    return is_polar ? 2 : first_used + (is_low_first ? 0 : 1);
  }
  /// Returns the width of the number.
  [[nodiscard]] unsigned bits() const { return std::popcount(mask) + low_bits; }
  /// Returns the largest number that can be formed, whether or not it is accepted.
  [[nodiscard]] std::uint64_t largest() const {
    return bits() == 0 ? 0 : UINT64_MAX >> (64 - bits());
  }
  [[nodiscard]] bool may_reject() const {
    return is_truncated || is_polar || limit < largest() || min_product > 0;
  }
  [[nodiscard]] std::uint64_t max_result() const {
    return modulus != 0 ? modulus - 1 : std::min(limit, largest());
  }

  /// Returns whether the draw that gives `number` is rejected after consuming only `high`.
  [[nodiscard]] ENS_HOST_DEVICE bool is_rejected_early(std::uint64_t number) const {
    return rejects_early && number >> 32 > limit >> 32;
  }

  /// Returns the number of the draw whose first value is `value_at(start)`. Calls `value_at` with
  /// increasing indices. A draw that is rejected early has zeros in place of `low`.
  template <class ValueAt>
  [[nodiscard]] ENS_HOST_DEVICE std::uint64_t number(std::uint32_t start,
                                                     const ValueAt& value_at) const {
    const std::uint32_t first = value_at(start + first_used);
    if (low_bits == 0) return first >> shift & mask;
    if (const std::uint64_t top = std::uint64_t{first >> shift & mask} << 32;
        is_rejected_early(top))
      return top;
    const std::uint32_t second = value_at(start + first_used + (is_polar ? 2 : 1));
    const std::uint64_t high = (is_low_first ? second : first) >> shift & mask;
    return high << low_bits | (is_low_first ? first : second) >> (32 - low_bits);
  }

  [[nodiscard]] ENS_HOST_DEVICE std::uint64_t result_of(std::uint64_t accepted) const {
    if (modulus == 0) return accepted;
    return low_bits == 0 ? static_cast<std::uint32_t>(accepted) % modulus : accepted % modulus;
  }

  friend bool operator==(const Draw&, const Draw&) = default;
};

/// The draw of Marsaglia's polar method, with doubles of 53 bits: a point in the square from -1 to
/// 1, which is rejected unless it lies inside the unit circle and off its centre. The point's first
/// coordinate is about value 0 / 2^31 - 1, its second is value 2 / 2^31 - 1, and each is within
/// 2^-26 of that; values 1 and 3 give the rest. The draw's number is value 0 and then value 2.
inline constexpr Draw kPolarDraw = [] {
  Draw draw;
  draw.values = 4;
  draw.low_bits = 32;
  draw.is_polar = true;
  return draw;
}();

/// Where the point of a polar draw lies, as far as the top 27 bits of its coordinates tell.
enum class PolarPoint { inside, outside, unknown };

/// Returns the squared distance from the centre of the point whose kPolarDraw has `number`. The
/// unit is 2^-54, and the error is below kPolarError.
ENS_HOST_DEVICE inline std::uint64_t polar_squares(std::uint64_t number) {
  // In units of 2^-27, a coordinate is within 1 of this odd number.
  const auto centred = [](std::uint64_t half) {
    return std::int64_t{static_cast<std::int32_t>(static_cast<std::uint32_t>(half) >> 4 | 1) -
                        (1 << 27)};
  };
  const std::int64_t x = centred(number >> 32), y = centred(number);
  return x * x + y * y;
}

inline constexpr std::uint64_t kPolarError = std::uint64_t{1} << 30;

/// `squares` is a result of polar_squares().
ENS_HOST_DEVICE inline PolarPoint locate_polar_point(std::uint64_t squares) {
  constexpr std::uint64_t kOne = std::uint64_t{1} << 54;
  if (squares >= kOne + kPolarError) return PolarPoint::outside;
  return squares > 2 && squares < kOne - kPolarError ? PolarPoint::inside : PolarPoint::unknown;
}

/// The points whose polar_squares() >> kShift is from `low` to `low + extent` inclusive.
struct Annulus {
  static constexpr unsigned kShift = 22;

  /// Returns an annulus that has every point whose true squared distance is from `least` to `most`.
  static Annulus around(double least, double most) {
    const auto scaled = [](double squares) {
      return static_cast<std::uint32_t>(std::clamp(squares * 0x1p32, 0.0, 1.0 * UINT32_MAX));
    };
    constexpr double kMargin = 2 * kPolarError * 0x1p-54;
    return {scaled(least - kMargin), scaled(most + kMargin) - scaled(least - kMargin)};
  }

  std::uint32_t low = 0, extent = UINT32_MAX;
};

/// The slots of up to kMaxTrackedItems items of a list that is being shuffled, a byte for each.
using ItemSlots = std::uint32_t;

inline constexpr unsigned kMaxTrackedItems = sizeof(ItemSlots);
/// The byte of an ItemSlots that tracks no item. Only lists of up to kNoSlot items can be tracked.
inline constexpr std::uint32_t kNoSlot = 0x7F;
inline constexpr ItemSlots kEachByte = 0x01010101;

/// Makes a step one swap of a Fisher-Yates shuffle: the item in the slot that the step draws is
/// swapped into `slot`, where it stays. The first items of the result are placed last, and depend
/// on every swap. So the test follows a few of those items through the swaps, and fails as soon as
/// one is drawn for a slot that is not its own. For a result that starts with item 3:
///
///   slot          4   3   2   1
///   drawn         1   0   2   1
///   item 3 is in  3   0   0   0     drawing 3 first, or 0 in the last two swaps, would fail
struct Swap {
  std::uint32_t slot = 0;  ///< 0 if the step is not a swap with tracked items.
  ItemSlots start = 0;     ///< In a shuffle's first swap, where the tracked items start; else 0.
  /// Has 0x80 in the byte of the tracked item that belongs in `slot`, if there is one.
  std::uint32_t placed = 0;
  std::uint32_t unplaced_items = 0;  ///< The number of tracked items that earlier swaps left.

  /// Moves `slots` by this swap. Returns false if the wrong item, tracked or not, was `drawn`.
  [[nodiscard]] ENS_HOST_DEVICE bool apply(std::uint32_t drawn, ItemSlots& slots) const {
    if (start != 0) slots = start;
    // Adding 0x7F to a byte below 0x80 sets its top bit unless the byte is 0.
    const auto bytes_equal_to = [&](std::uint32_t byte) {
      return ~((slots ^ byte * kEachByte) + 0x7F * kEachByte) & 0x80 * kEachByte;
    };
    if (bytes_equal_to(drawn) != placed) return false;
    slots = (slots ^ (bytes_equal_to(slot) >> 7) * (slot ^ drawn)) | (placed >> 7) * kNoSlot;
    return true;
  }
};

/// One wanted result of a call. The step repeats `draw` until a number is accepted, and passes if
/// the result is from `low` to `low + extent` inclusive. For a kPolarDraw that must hold of the
/// high 32 bits and of the low 32 bits separately, so `low` is the least wanted value 0 << 32 | the
/// least wanted value 2, and `extent` has the two ranges' extents in the same form.
struct Step {
  Draw draw;
  std::uint64_t low = 0;
  std::uint64_t extent = UINT64_MAX;
  Swap swap{};
  Annulus annulus{};  ///< For a kPolarDraw: a wanted point also lies in this.
};

/// How far the test of one position has come: values consumed, and steps or terms passed.
struct MatchProgress {
  std::uint32_t values = 0, passed = 0;
  ItemSlots slots = 0;  ///< During a shuffle, as Swap::apply() left them.

  // A member, because nvcc 12.0 stops with an internal error on a defaulted friend.
  auto operator<=>(const MatchProgress&) const = default;
};

/// The outcome of testing one position. An `undecided` position is a candidate too, but only its
/// replay can tell whether it passes.
enum class Verdict { fails, passes, undecided };

/// A non-owning list of `count` steps in host or device memory. At most `span` values may be read
/// from one position.
struct StepView {
  const Step* steps;
  std::uint32_t count, span;

  /// Tests one position, whose value at index i is `value_at(i)`. It fails only if a step is
  /// certain to fail, and is undecided if `span` values do not suffice, so no run of rejections can
  /// lose a hit.
  template <class ValueAt>
  [[nodiscard]] ENS_HOST_DEVICE Verdict test(const ValueAt& value_at) const {
    MatchProgress so_far;
    while (can_draw(so_far)) {
      if (!draw(steps[so_far.passed], so_far, value_at)) return Verdict::fails;
    }
    return verdict_at_end(so_far);
  }

  /// Returns the verdict on a position that has not failed, and for which can_draw() is false.
  [[nodiscard]] ENS_HOST_DEVICE Verdict verdict_at_end(MatchProgress so_far) const {
    return so_far.passed == count ? Verdict::passes : Verdict::undecided;
  }

  /// Returns whether a step remains and its next draw fits within the span.
  [[nodiscard]] ENS_HOST_DEVICE bool can_draw(MatchProgress so_far) const {
    return so_far.passed < count && so_far.values + steps[so_far.passed].draw.values <= span;
  }

  /// Makes one draw for `step`, which must be `steps[so_far.passed]`, and updates `so_far`. Returns
  /// false if the draw is accepted and its result is not wanted. If it is unknown whether the draw
  /// is accepted, sets `so_far.passed` past `count`, which leaves the position undecided.
  template <class ValueAt>
  [[nodiscard]] ENS_HOST_DEVICE bool draw(const Step& step, MatchProgress& so_far,
                                          const ValueAt& value_at) const {
    const std::uint64_t number = step.draw.number(so_far.values, value_at);
    so_far.values += step.draw.is_rejected_early(number) ? 1 : step.draw.values;
    if (static_cast<std::uint32_t>(number) * step.draw.factor < step.draw.min_product) return true;
    if (step.draw.is_polar) {
      const std::uint64_t squares = polar_squares(number);
      const PolarPoint point = locate_polar_point(squares);
      if (point == PolarPoint::outside) return true;
      so_far.passed = point == PolarPoint::inside ? so_far.passed + 1 : count + 1;
      const auto is_wanted = [&](unsigned shift) {
        return static_cast<std::uint32_t>((number >> shift) - (step.low >> shift)) <=
               static_cast<std::uint32_t>(step.extent >> shift);
      };
      const bool is_in_annulus =
          static_cast<std::uint32_t>(squares >> Annulus::kShift) - step.annulus.low <=
          step.annulus.extent;
      return point == PolarPoint::unknown || (is_wanted(32) && is_wanted(0) && is_in_annulus);
    }
    if (number >= step.draw.limit) {
      if (number > step.draw.limit) return true;
      if (step.draw.is_truncated) {
        so_far.passed = count + 1;
        return true;
      }
    }
    ++so_far.passed;
    const std::uint64_t result = step.draw.result_of(number);
    if (step.swap.slot != 0 && !step.swap.apply(static_cast<std::uint32_t>(result), so_far.slots))
      return false;
    return result - step.low <= step.extent;
  }
};

inline StepView view_of(std::span<const Step> steps, std::uint32_t span) {
  return {steps.data(), static_cast<std::uint32_t>(steps.size()), span};
}

/// Returns the proportion of the possible results of `step` that are wanted.
double wanted_proportion(const Step& step);

/// The probabilities that a random position does not fail StepView::test(). They neglect the rare
/// draws whose acceptance is unknown: a truncated one at its limit, or a point on the circle.
struct PassRates {
  double passed = 0;     ///< Every step passed.
  double undecided = 0;  ///< The span ran out before any step failed.

  [[nodiscard]] double sum() const { return passed + undecided; }
};

/// Computes the rates for `steps` when at most `span` values may be read. Takes O(steps * span)
/// time.
PassRates pass_rates(std::span<const Step> steps, std::uint32_t span);

/// Returns the smallest span for which PassRates::undecided is at most `max_undecided`, or
/// `max_span` if that is smaller.
std::uint32_t span_to_decide(std::span<const Step> steps, double max_undecided,
                             std::uint32_t max_span);

}  // namespace ens
