// The calls of PHP's generator, which mt_srand() seeds.
#include <fmt/format.h>

#include "base/number.hpp"
#include "base/text.hpp"
#include "lang/calls/common.hpp"

namespace ens {
namespace php_calls {
namespace {

// The reference.

/// Unless `count` is a power of two, it rejects the values past its last whole multiple.
std::uint64_t below(std::uint64_t count, const NextValue& next) {
  std::uint64_t number = next();
  while ((count & (count - 1)) != 0 && number >= kMaxU32 - kMaxU32 % count) number = next();
  return number % count;
}

// The steps.

Draw remainder_by(std::uint64_t count) {
  if (std::has_single_bit(count)) return {.mask = static_cast<std::uint32_t>(count - 1)};
  return {.modulus = static_cast<std::uint32_t>(count), .limit = kMaxU32 / count * count - 1};
}

// The calls.

Call plain_mt_rand() {
  return {"mt_rand()", integers(0, Integer(1) << 31),
          [](const NextValue& next) { return Integer(next() >> 1); },
          [](const ResultRange& range, StepList& list) {
            list.add({.shift = 1, .mask = UINT32_MAX >> 1}, range.low, range.high);
          }};
}

Call read_range(const CallSyntax& syntax) {
  const std::vector<Integer> bounds = syntax.integers(LeadingZero::octal);
  const std::string text = call_text(syntax.name, bounds);
  if (bounds[1] - bounds[0] > kMaxU32)
    throw InputError(quote(text) +
                     " has more results than the limit of 2^32, past which PHP's versions differ");
  const SharedOutcomes outcomes = range_of_64_bits(text, bounds[0], bounds[1] + 1);
  const std::uint64_t count = outcomes->count().get_ui();
  return {text, outcomes, [count](const NextValue& next) { return Integer(below(count, next)); },
          [count](const ResultRange& range, StepList& list) {
            list.add(remainder_by(count), range.low, range.high);
          }};
}

std::optional<Call> read(const CallSyntax& syntax) {
  if (syntax.is("mt_rand", 0)) return plain_mt_rand();
  if (syntax.is("mt_rand", 2)) return read_range(syntax);
  return std::nullopt;
}

std::string program(const ProgramTask& task) {
  return fmt::format(
      R"(mt_srand({});{}for($i={};$i--;)echo {},$i?" ":"\n";)", task.seed,
      task.offset == 0 ? "" : "for($i=" + task.offset.get_str() + ";$i--;)mt_rand();", task.count,
      task.call.text);
}

}  // namespace
}  // namespace php_calls

const Library kPhp{Seeding::standard, "PHP 7.2 and later, and for mt_rand() with no range 7.1 too",
                   "mt_rand(), mt_rand(a,b)", php_calls::read, php_calls::program};

}  // namespace ens
