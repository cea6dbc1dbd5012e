#include "pattern/value_tests.hpp"

#include <optional>

namespace ens {
namespace {

/// Returns the test that the bit field `value >> shift & mask` is from `low` to `high`, or nullopt
/// if no ValueTest can express that. A range of the top bits is a range of the whole value, but any
/// other field can only be fixed or left free.
std::optional<ValueTest> test_on_bits(std::uint32_t shift, std::uint32_t mask, std::uint32_t low,
                                      std::uint32_t high) {
  if (low == 0 && high == mask) return ValueTest();
  if (shift + std::popcount(mask) == 32)
    return ValueTest{.low = low << shift, .high = high << shift | ~(mask << shift)};
  if (low == high) return ValueTest{.mask = mask << shift, .bits = low << shift};
  return std::nullopt;
}

/// Appends to `tests` one test for each value that `step` consumes. Returns false, and appends
/// nothing, if the step cannot be lowered. The low part of a two-value number can be tested only if
/// its high part is fixed; if a wanted range needs more than that, clears `is_exact`.
bool append_tests(const Step& step, std::vector<ValueTest>& tests, bool& is_exact) {
  const Draw& draw = step.draw;
  if (draw.may_reject() || draw.modulus != 0 || step.swap.slot != 0) return false;
  const std::uint64_t last = step.low + std::min(step.extent, draw.largest() - step.low);
  const auto low_mask = static_cast<std::uint32_t>((std::uint64_t{1} << draw.low_bits) - 1);
  const auto high_part = [&](std::uint64_t number) {
    return static_cast<std::uint32_t>(number >> draw.low_bits);
  };
  const auto low_part = [&](std::uint64_t number) {
    return static_cast<std::uint32_t>(number) & low_mask;
  };
  const auto high_test = test_on_bits(draw.shift, draw.mask, high_part(step.low), high_part(last));
  if (!high_test) return false;
  const std::size_t start = tests.size();
  tests.resize(start + draw.values);
  tests[start + draw.high_index()] = *high_test;
  if (low_part(step.low) == 0 && low_part(last) == low_mask) return true;
  if (high_part(step.low) == high_part(last)) {
    tests[start + draw.low_index()] =
        test_on_bits(32 - draw.low_bits, low_mask, low_part(step.low), low_part(last))
            .value_or(ValueTest());
  } else {
    is_exact = false;
  }
  return true;
}

}  // namespace

ValueTests lower_steps(std::vector<Step> steps, bool are_exact) {
  // Once the lowered steps pass no more than this proportion of positions, a step that cannot be
  // lowered is left to the replay, with all that follow it.
  constexpr double kMaxReplayRate = 0x1p-24;
  // Trailing steps that want every result test nothing.
  while (!steps.empty() && wanted_proportion(steps.back()) == 1) steps.pop_back();
  const bool are_steps_exact = are_exact;
  std::vector<ValueTest> tests;
  double chance = 1;
  for (const Step& step : steps) {
    if (tests.size() >= Pattern::kMaxLength || !append_tests(step, tests, are_exact)) {
      if (tests.size() < Pattern::kMaxLength && chance > kMaxReplayRate)
        return {.tests = std::move(steps), .is_exact = are_steps_exact};
      are_exact = false;
      break;
    }
    chance *= wanted_proportion(step);
  }
  if (tests.empty()) tests.emplace_back();
  return {.tests = Pattern(std::move(tests)), .is_exact = are_exact};
}

}  // namespace ens
