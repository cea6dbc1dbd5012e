// The calls of C++'s std::mt19937. The standard fixes the generator's output but not the algorithms
// of its distributions, so uniform_int_distribution follows libstdc++: `_S_nd` in
// bits/uniform_int_dist.h.
//
// That function uses the method of Daniel Lemire, "Fast Random Integer Generation in an Interval",
// ACM Transactions on Modeling and Computer Simulation 29(1), 2019.
#include <fmt/format.h>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/arithmetic.hpp"
#include "calls/independent_results.hpp"
#include "calls/sampling.hpp"
#include "ens/error.hpp"

namespace ens {
namespace cpp_calls {
namespace {

constexpr std::uint64_t kValueCount = std::uint64_t{1} << 32;

// The reference, which replays a candidate.

/// Returns an integer below `count`: the high 32 bits of value * count. To remove the bias, a value
/// is rejected if the low 32 bits of its product are below 2^32 mod count.
std::uint64_t lemire_below(std::uint64_t count, const NextValue& next) {
  std::uint64_t product = next() * count;
  while (product % kValueCount < (kValueCount - count) % count) product = next() * count;
  return product >> 32;
}

// The steps, which the back ends test.

/// Appends the step for lemire_below(count) to lie in `range`. The result increases with the value,
/// so the step wants a range of the value itself, and only its rejection test needs the product.
void add_below_steps(std::uint64_t count, const ResultRange& range, StepList& list) {
  const auto first_value = [&](const Integer& result) -> Integer {
    return ((result << 32) + count - 1) / count;
  };
  const auto threshold = static_cast<std::uint32_t>(kValueCount % count);
  list.add(
      {.factor = threshold == 0 ? 0 : static_cast<std::uint32_t>(count), .min_product = threshold},
      first_value(range.low), first_value(range.high + 1) - 1);
}

constexpr IndexSampler kIndexSampler{lemire_below, add_below_steps};

// Parsing calls, and writing programs.

/// Parses uniform_int_distribution<T>(a,b). T does not affect the results if it holds the bounds.
Call read_distribution(CallSyntax& syntax) {
  const auto given = syntax.bind({"a", "b"}, 2);
  const std::vector bounds{syntax.integer(given[0]), syntax.integer(given[1])};
  const bool are_ints = bounds[0].fits_sint_p() && bounds[1].fits_sint_p();
  const std::string text = call_text(
      fmt::format("std::uniform_int_distribution<{}>", are_ints ? "int" : "std::int64_t"), bounds);
  if (!are_ints && (syntax.name.ends_with("<int>") || syntax.name.ends_with("<>")))
    throw InputError(quote(syntax.name) + " has a bound that an int cannot hold");
  if (bounds[1] - bounds[0] > kMaxU32)
    throw InputError(quote(text) + " has more results than the limit of 2^32");
  Call call = scalar_call(
      text, uniform_choice(nonempty_int64_range(text, bounds[0], bounds[1] + 1), kIndexSampler));
  call.code = "std::int64_t(" + text + "(g))";
  // Skip the generator argument, as in `(rng)`.
  if (syntax.tail.starts_with('(')) syntax.tail = syntax.part(syntax.tail).tail;
  return call;
}

std::optional<Call> read(CallSyntax& syntax) {
  if (!syntax.has_brackets) return std::nullopt;
  const std::string_view name = syntax.name.substr(syntax.name.starts_with("std::") ? 5 : 0);
  if (trim(name.substr(0, name.find('<'))) == "uniform_int_distribution")
    return read_distribution(syntax);
  if (name != "mt19937") return std::nullopt;
  if (!syntax.inside.empty())
    throw InputError("the seed is what the search finds, so write mt19937() for the next value");
  Call call = top_bits_call("mt19937()", 32);
  call.code = "std::int64_t(g())";
  return call;
}

/// Returns statements for the body of main(). They need <iostream> and <random>.
std::string program(const ProgramTask& task) {
  std::string result;
  for (std::size_t turn = 0; turn + 1 < task.calls.size(); ++turn)
    result += fmt::format("i%{}=={}?{}:", task.calls.size(), turn, task.calls[turn].expression());
  return fmt::format(
      R"(std::mt19937 g({});{}for(int i=0;i<{};++i)std::cout<<({}{})<<(i<{}?" ":"\n");)", task.seed,
      task.offset == 0 ? "" : "g.discard(" + task.offset.get_str() + ");", task.count, result,
      task.calls.back().expression(), task.count - 1);
}

}  // namespace
}  // namespace cpp_calls

const Library kCpp{.name = "C++",
                   .seeding = Seeding::standard,
                   .dialect = {.leading_zero = LeadingZero::octal, .has_suffixes = true},
                   .versions =
                       "C++'s std::mt19937(n), and for distributions libstdc++ 11 and later, from "
                       "which libc++ and MSVC differ",
                   .calls = "mt19937() std::uniform_int_distribution<int>(a,b)",
                   .name_prefix = "",
                   .read = cpp_calls::read,
                   .program = cpp_calls::program};

}  // namespace ens
