// A library's call that may reject values, as a back end sees it.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "ens/twister.hpp"

namespace ens {

/// Takes some values and makes a number: `(value >> shift) & mask` of the highest, above all of the
/// next if there is one. A number past `limit` is rejected, and the call draws again. Of three or
/// more values the first are left out, so the number is only the top of the call's own.
struct Draw {
  std::uint32_t values = 0;
  std::uint32_t shift = 0, mask = UINT32_MAX;
  std::uint32_t modulus = 0;   ///< if not 0, the result is the remainder by this
  bool is_high_first = false;  ///< only of two values
  std::uint64_t limit = 0;

  [[nodiscard]] unsigned bits() const { return std::popcount(mask) + (values > 1 ? 32 : 0); }
  [[nodiscard]] std::uint64_t last_result() const { return modulus != 0 ? modulus - 1 : limit; }
  /// Those of each value that can matter.
  [[nodiscard]] ENS_HOST_DEVICE std::uint32_t value_bits() const {
    return values == 1 ? mask << shift : UINT32_MAX;
  }
  /// In a draw, the value that has the top of the number.
  [[nodiscard]] ENS_HOST_DEVICE std::uint32_t high_at() const {
    return is_high_first ? 0 : values - 1;
  }
  /// Of two or more values, the one that has the rest.
  [[nodiscard]] ENS_HOST_DEVICE std::uint32_t low_at() const {
    return is_high_first ? 1 : values - 2;
  }
  [[nodiscard]] ENS_HOST_DEVICE std::uint64_t number_of(std::uint32_t high,
                                                        std::uint32_t low) const {
    const std::uint64_t top = high >> shift & mask;
    return values > 1 ? top << 32 | low : top;
  }
  [[nodiscard]] ENS_HOST_DEVICE bool is_sure_to_accept(std::uint64_t number) const {
    return values > 2 ? number < limit : number <= limit;
  }
};

/// The results from `low` on, and `extent` more.
struct DrawTest {
  std::uint64_t low, extent;
};

struct Draws {
  Draw draw;
  std::vector<DrawTest> tests;  ///< on the results in turn
};

enum class DrawOutcome { failed, passed, undecided };

/// How many values a position has had read, and how many tests it has passed.
struct Followed {
  std::uint32_t values = 0, tests = 0;
};

/// Draws, on the host or on a device.
struct DrawView {
  Draw draw;
  const DrawTest* tests;
  std::uint32_t test_count, span;

  /// Reads at most `span` values, in order. What those leave undecided is left to the replay, so no
  /// run of rejections can lose a hit.
  template <class ValueAt>
  [[nodiscard]] ENS_HOST_DEVICE DrawOutcome follow(const ValueAt& value_at) const {
    Followed so_far;
    return follow_on(so_far, span,
                     [&](std::uint32_t at, std::uint32_t /*place*/) { return value_at(at); });
  }

  /// Goes on to the `end` of a draw, with `value_at(at, place)` for the value's place in its draw.
  /// If later values cannot decide, they count as read.
  template <class ValueAt>
  [[nodiscard]] ENS_HOST_DEVICE DrawOutcome follow_on(Followed& so_far, std::uint32_t end,
                                                      const ValueAt& value_at) const {
    std::uint32_t first = 0;
    for (std::uint32_t taken = 0; so_far.values < end;) {
      const std::uint32_t value = value_at(so_far.values++, taken);
      if (++taken < draw.values) {
        first = value;
        continue;
      }
      taken = 0;
      std::uint64_t number =
          draw.number_of(draw.is_high_first ? first : value, draw.is_high_first ? value : first);
      if (number > draw.limit) continue;
      if (!draw.is_sure_to_accept(number)) {
        so_far.values = span;
        break;
      }
      if (draw.modulus != 0) number = static_cast<std::uint32_t>(number) % draw.modulus;
      const DrawTest& test = tests[so_far.tests];
      if (number - test.low > test.extent) return DrawOutcome::failed;
      if (++so_far.tests == test_count) return DrawOutcome::passed;
    }
    return DrawOutcome::undecided;
  }
};

inline DrawView view_of(const Draws& draws, std::uint32_t span) {
  return {draws.draw, draws.tests.data(), static_cast<std::uint32_t>(draws.tests.size()), span};
}

/// How many values leave no more than that share of all positions undecided; about 4,096 at most.
std::uint32_t values_to_decide(const Draws& draws, double share);

/// The share of all positions that so many values do not fail.
double chance_of(const Draws& draws, std::uint32_t span);

}  // namespace ens
