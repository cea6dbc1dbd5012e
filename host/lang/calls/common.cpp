#include "lang/calls/common.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace ens {

SharedOutcomes range_for(const std::string& call, const Integer& first, const Integer& end) {
  if (end <= first) throw InputError(call + " has no result: its range is empty");
  return integers(first, end);
}

SharedOutcomes range_of_64_bits(const std::string& call, const Integer& first, const Integer& end) {
  if (end > first && !(first.fits_slong_p() && Integer(end - 1).fits_slong_p()))
    throw InputError(quote(call) + " has a bound that its library's 64-bit integers cannot hold");
  return range_for(call, first, end);
}

Call fraction_call(std::string text) {
  const auto draw = [](const NextValue& next) {
    const std::uint64_t high = next() >> 5;
    return Integer(high << 26 | next() >> 6);
  };
  const auto add_steps = [](const ResultRange& range, StepList& list) {
    list.add({.values = 2, .shift = 5, .mask = UINT32_MAX >> 5, .low_bits = 26}, range.low,
             range.high);
  };
  return {std::move(text), fractions({}), draw, add_steps};
}

std::string python_printing(const ProgramTask& task) {
  return fmt::format("print(*[{} for _ in range({})]{})",
                     task.is_old_spelling ? task.call.text : shell_safe(task.call.text), task.count,
                     task.call.outcomes->are_characters() ? ",sep=''" : "");
}

}  // namespace ens
