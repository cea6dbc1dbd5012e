// The calls of Ruby's Random class, which srand() seeds.
//
// Bounded integers follow `limited_rand` and `limited_big_rand` in Ruby's random.c: masked
// rejection sampling that rejects a wide number as soon as its leading values make it too large.
#include <fmt/ranges.h>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/independent_results.hpp"
#include "calls/integer_expression.hpp"
#include "ens/error.hpp"

namespace ens {
namespace ruby_calls {
namespace {

/// The width of the widest integer result that is modelled.
constexpr unsigned kMaxBits = 4096;

// The reference, which replays a candidate.

/// Returns an integer from 0 to `max` inclusive. Fills the bit width of `max` from the low bits of
/// values, most significant value first, and starts again as soon as the bits so far exceed those
/// of `max`. Consumes no value if `max` is 0.
Integer limited_rand(const Integer& max, const NextValue& next) {
  if (max == 0) return 0;
  const std::size_t bits = bit_length(max);
  Integer number;
  for (std::size_t left = bits; left > 0;) {
    const std::size_t taken = (left - 1) % 32 + 1;
    left -= taken;
    number = number << taken | (next() & UINT32_MAX >> (32 - taken));
    if (number > max >> left) {
      number = 0;
      left = bits;
    }
  }
  return number;
}

// The steps, which the back ends test.

/// Appends the steps for limited_rand(max) to lie in `range`. A Draw reads at most two values, so
/// of a wider number one step tests the top two, and a second step skips the rest.
void add_limited_rand_steps(const Integer& max, const ResultRange& range, StepList& list) {
  if (max == 0) return;
  const auto values = static_cast<std::uint32_t>(divide_up<std::size_t>(bit_length(max), 32));
  const std::uint32_t unread = std::max(values, 2U) - 2;
  const std::uint64_t limit = Integer(max >> 32 * unread).get_ui();
  const std::uint32_t low_bits = values > 1 ? 32 : 0;
  list.add({.values = values - unread,
            .mask = static_cast<std::uint32_t>(UINT64_MAX >> std::countl_zero(limit) >> low_bits),
            .low_bits = low_bits,
            .limit = limit,
            .is_truncated = !mpz_divisible_2exp_p(Integer(max + 1).get_mpz_t(), 32 * unread),
            .rejects_early = values > 1},
           range.low >> 32 * unread, range.high >> 32 * unread);
  if (unread > 0) list.add({.values = unread}, 0, UINT32_MAX);
  list.is_exact &= unread == 0;
}

// Parsing calls, and writing programs.

/// Formats `number` as Ruby does: like Python, but with a decimal point before an exponent, as in
/// 1.0e-05.
std::string show(double number) {
  std::string text = show_as_python(number);
  return text.find('.') == std::string::npos ? text.insert(text.find('e'), ".0") : text;
}

/// Parses Random.rand(n), Random.rand(a..b) or Random.rand(a...b).
Call read_range(const CallSyntax& syntax) {
  const std::string_view range = syntax.bind({"range"}, 1)[0];
  const std::size_t dots = range.find("..");
  const bool has_ends = dots != std::string_view::npos;
  std::string_view range_operator;
  if (has_ends) range_operator = range.substr(dots).starts_with("...") ? "..." : "..";
  const std::string_view first = has_ends ? trim(range.substr(0, dots)) : "0";
  const std::string_view last = has_ends ? trim(range.substr(dots + range_operator.size())) : range;
  if (has_float_literal(first) || has_float_literal(last))
    throw InputError(
        "Ruby gives fractions if a bound has a float in it, such as 1e3. Those of Random.rand(b) "
        "and Random.rand(a...b) are the results of numpy.random.uniform(a,b), so give that; those "
        "of a..b are too, but only to about seven digits");
  const Integer low = syntax.integer(first);
  const Integer high = syntax.integer(last);
  const std::string text = fmt::format("Random.rand({}{}{})", has_ends ? low.get_str() : "",
                                       range_operator, high.get_str());
  const SharedOutcomes outcomes =
      nonempty_range(text, low, high + (range_operator == ".." ? 1 : 0));
  const Integer max = outcomes->count() - 1;
  if (bit_length(max) > kMaxBits)
    throw InputError(
        fmt::format("{} has more results than the limit of 2^{}", quote(text), kMaxBits));
  const auto draw = [max](const NextValue& next) { return limited_rand(max, next); };
  const auto add_steps = [max](const ResultRange& wanted, StepList& list) {
    add_limited_rand_steps(max, wanted, list);
  };
  return scalar_call(text, {.outcomes = outcomes, .draw = draw, .add_steps = add_steps});
}

std::optional<Call> read(CallSyntax& syntax) {
  if (syntax.name != "Random.rand") return std::nullopt;
  return syntax.inside.empty() ? scalar_call("Random.rand", uniform_fraction({.show = show}))
                               : read_range(syntax);
}

std::string program(const ProgramTask& task) {
  std::vector<std::string_view> calls;
  for (const Call& call : task.calls) calls.push_back(call.text);
  return fmt::format(R"(srand({});{}puts Array.new({}){{[{}]}}.flatten.first({}).join(" "))",
                     task.seed,
                     task.offset == 0 ? "" : task.offset.get_str() + ".times{Random.rand(2**32)};",
                     task.rounds, fmt::join(calls, ","), task.count);
}

}  // namespace
}  // namespace ruby_calls

const Library kRuby{.name = "Ruby",
                    .seeding = Seeding::standard,
                    .dialect = {.leading_zero = LeadingZero::octal},
                    .versions = "Ruby 3, after srand(n) with n below 2^32",
                    .calls = "rand(a..b)",
                    .name_prefix = "Random.",
                    .read = ruby_calls::read,
                    .program = ruby_calls::program};

}  // namespace ens
