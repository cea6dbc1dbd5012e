// The calls of Python's module `random`.
#include <fmt/format.h>

#include "base/number.hpp"
#include "base/text.hpp"
#include "lang/calls/common.hpp"
#include "lang/preambles.hpp"

namespace ens {
namespace python_calls {
namespace {

constexpr unsigned kMostBits = 4096;

// The reference.

/// Whole values come first, the lowest first, and then the top of one more.
Integer getrandbits(std::size_t bits, const NextValue& next) {
  Integer number;
  for (std::size_t done = 0; done < bits; done += 32)
    number += Integer(next() >> (32 - std::min<std::size_t>(32, bits - done))) << done;
  return number;
}

/// Even for a power of two it takes one bit more than it needs, and so rejects half of all draws.
Integer randbelow(const Integer& count, const NextValue& next) {
  Integer number = count;
  while (number >= count) number = getrandbits(bit_length(count), next);
  return number;
}

// The steps.

/// For numbers of so many bits, of which those below `count` are accepted. A step reads two values
/// at most, so of a longer number it has only the top.
void add_top_bits(std::size_t bits, const Integer& count, const ResultRange& range,
                  StepList& list) {
  const auto values = static_cast<std::uint32_t>(divide_up<std::size_t>(bits, 32));
  const auto spare = static_cast<std::uint32_t>(32 * values - bits);
  const std::uint32_t unread = std::max(values, 2U) - 2;
  const Draw draw{.values = values,
                  .first_read = unread,
                  .shift = spare,
                  .mask = UINT32_MAX >> spare,
                  .low_bits = values > 1 ? 32U : 0U,
                  .limit = Integer((count - 1) >> 32 * unread).get_ui(),
                  .is_low_first = values > 1,
                  .is_cut = !mpz_divisible_2exp_p(count.get_mpz_t(), 32 * unread)};
  list.add(draw, range.low >> 32 * unread, range.high >> 32 * unread);
  list.is_exact &= unread == 0;
}

// The calls.

Call below(std::string text, SharedOutcomes outcomes) {
  const Integer count = outcomes->count();
  if (bit_length(count) > kMostBits)
    throw InputError(
        fmt::format("{} has more results than the limit of 2^{}-1", quote(text), kMostBits));
  return {std::move(text), std::move(outcomes),
          [count](const NextValue& next) { return randbelow(count, next); },
          [count](const ResultRange& range, StepList& list) {
            add_top_bits(bit_length(count), count, range, list);
          }};
}

Call read_getrandbits(const CallSyntax& syntax) {
  const std::vector<Integer> given = syntax.integers(LeadingZero::forbidden);
  if (given[0] < 1 || given[0] > kMostBits)
    throw InputError("random.getrandbits takes 1 to " + counted(kMostBits, "bit"));
  const std::size_t bits = given[0].get_ui();
  return {call_text(syntax.name, given), integers(0, Integer(1) << bits),
          [bits](const NextValue& next) { return getrandbits(bits, next); },
          [bits](const ResultRange& range, StepList& list) {
            add_top_bits(bits, Integer(1) << bits, range, list);
          }};
}

Call read_range(const CallSyntax& syntax, int past_the_bound) {
  const std::vector<Integer> bounds = syntax.integers(LeadingZero::forbidden);
  const std::string text = call_text(syntax.name, bounds);
  return below(text,
               range_for(text, bounds.size() > 1 ? bounds[0] : 0, bounds.back() + past_the_bound));
}

Call read_choice(const CallSyntax& syntax) {
  const std::string alphabet = unquote(syntax.arguments[0]);
  if (alphabet.empty()) throw InputError("random.choice needs at least one character");
  return below("random.choice(" + python_literal(alphabet) + ")", characters(alphabet));
}

std::optional<Call> read(const CallSyntax& syntax) {
  if (syntax.is("random.random", 0)) return fraction_call("random.random()");
  if (syntax.is("random.getrandbits", 1)) return read_getrandbits(syntax);
  if (syntax.is("random.randrange", 1) || syntax.is("random.randrange", 2))
    return read_range(syntax, 0);
  if (syntax.is("random.randint", 2)) return read_range(syntax, 1);
  if (syntax.is("random.choice", 1)) return read_choice(syntax);
  return std::nullopt;
}

std::string program(const ProgramTask& task) {
  return python_preamble(task.seed, task.offset) + python_printing(task);
}

}  // namespace
}  // namespace python_calls

const Library kPython{Seeding::python, "Python 3.2 and later",
                      "random.getrandbits(k), random.randrange(n), random.randrange(a,b), "
                      "random.randint(a,b), random.choice('abc'), random.random()",
                      python_calls::read, python_calls::program};

}  // namespace ens
