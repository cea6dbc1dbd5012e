// The calls of PHP's Mersenne Twister, which mt_srand() seeds.
//
// Bounded integers follow `php_mt_rand_range` and its helper `rand_range32`, in PHP's
// ext/standard/mt_rand.c. shuffle() (`php_array_data_shuffle`) and str_shuffle() are Fisher-Yates
// shuffles that draw their indices in the same way. mt_rand() with no range is a value's top 31
// bits.
#include <fmt/format.h>

#include <array>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/arithmetic.hpp"
#include "calls/independent_results.hpp"
#include "calls/list_outcomes.hpp"
#include "calls/sampling.hpp"
#include "ens/error.hpp"

namespace ens {
namespace php_calls {
namespace {

// The reference, which replays a candidate.

/// Returns an integer below `count`: a value modulo `count`. To remove the bias, values from the
/// last multiple of `count` upwards are rejected, unless `count` is a power of two.
std::uint64_t rand_range32(std::uint64_t count, const NextValue& next) {
  std::uint64_t number = next();
  while ((count & (count - 1)) != 0 && number >= kMaxU32 - kMaxU32 % count) number = next();
  return number % count;
}

// The steps, which the back ends test.

/// Appends the step for rand_range32(count) to lie in `range`.
void add_rand_range32_steps(std::uint64_t count, const ResultRange& range, StepList& list) {
  Draw draw = top_bits_modulo(32, count);
  if (draw.modulus != 0) draw.limit = kMaxU32 / count * count - 1;
  list.add(draw, range.low, range.high);
}

constexpr IndexSampler kIndexSampler{rand_range32, add_rand_range32_steps};

// Parsing calls, and writing programs.

constexpr std::array kConstants{NamedInteger{"mt_getrandmax()", INT32_MAX},
                                NamedInteger{"getrandmax()", INT32_MAX}};

/// Parses mt_rand() or its alias rand(), which also accepts its bounds in descending order.
Call read_rand(const CallSyntax& syntax) {
  if (syntax.inside.empty()) return top_bits_call(std::string(syntax.name) + "()", 31);
  const auto given = syntax.bind({"min", "max"}, 2);
  std::vector bounds{syntax.integer(given[0]), syntax.integer(given[1])};
  const std::string text = call_text(syntax.name, bounds);
  if (syntax.name == "rand") std::sort(bounds.begin(), bounds.end());
  if (bounds[1] - bounds[0] > kMaxU32)
    throw InputError(quote(text) +
                     " has more results than the limit of 2^32, past which PHP's versions differ");
  return scalar_call(
      text, uniform_choice(nonempty_int64_range(text, bounds[0], bounds[1] + 1), kIndexSampler));
}

Call read_shuffle(const CallSyntax& syntax) {
  const CallSyntax range = syntax.part(syntax.bind({"array"}, 1)[0]);
  if (range.name != "range" || !range.tail.empty())
    throw InputError("shuffle takes a range(a,b), whose numbers can stand for any other items");
  const auto given = range.bind({"start", "end"}, 2);
  const std::vector ends{range.integer(given[0]), range.integer(given[1])};
  const std::string text = call_text("range", ends);
  // Refuses bounds that PHP's integers cannot hold.
  (void)nonempty_int64_range(text, std::min(ends[0], ends[1]), std::max(ends[0], ends[1]) + 1);
  const int step = ends[0] <= ends[1] ? 1 : -1;
  const SharedOutcomes items = integer_outcomes(ends[0], ends[1] + step, step);
  Call call = shuffle_call("shuffle(" + text + ")", items, items->count(), kIndexSampler);
  call.is_in_place = true;
  call.code = "(function($p){shuffle($p);return $p;})(" + text + ")";
  return call;
}

/// Returns the contents of a PHP string literal, by respelling it for unquote(). In single quotes,
/// a backslash escapes only a quote or another backslash. In double quotes, the common escapes are
/// the same as Python's.
std::string read_string(std::string_view literal) {
  if (literal.starts_with('"') && literal.find('$') != std::string_view::npos)
    throw InputError("PHP may read $ as a variable in " + quote(literal) + "; use single quotes");
  std::string in_python;
  for (std::size_t i = 0; i < literal.size(); ++i) {
    in_python += literal[i];
    if (literal[i] != '\\' || literal[0] != '\'' || i + 1 == literal.size()) continue;
    in_python += literal[i + 1] == '\'' || literal[i + 1] == '\\' ? literal[++i] : '\\';
  }
  return unquote(in_python);
}

Call read_str_shuffle(const CallSyntax& syntax) {
  const std::string text = read_string(syntax.bind({"string"}, 1)[0]);
  if (std::any_of(text.begin(), text.end(), [](char c) { return (c & 0x80) != 0; }))
    throw InputError(
        "str_shuffle moves bytes, and would break up the characters that are not ASCII");
  const std::string escaped = with_hex_escapes(text, "$");
  Call call =
      shuffle_call(fmt::format("str_shuffle({0}{1}{0})", escaped == text ? '\'' : '"', escaped),
                   character_outcomes(text), text.size(), kIndexSampler);
  call.code = "str_split(str_shuffle(\"" + escaped + "\"))";
  return call;
}

std::optional<Call> read(CallSyntax& syntax) {
  if (!syntax.has_brackets) return std::nullopt;
  if (syntax.name == "mt_rand" || syntax.name == "rand") return read_rand(syntax);
  if (syntax.name == "shuffle") return read_shuffle(syntax);
  if (syntax.name == "str_shuffle") return read_str_shuffle(syntax);
  return std::nullopt;
}

std::string program(const ProgramTask& task) {
  const std::string start =
      fmt::format("mt_srand({});{}", task.seed,
                  task.offset == 0 ? "" : "for($i=" + task.offset.get_str() + ";$i--;)mt_rand();");
  if (task.has_one_result_per_round())
    return fmt::format(R"({}for($i={};$i--;)echo {},$i?" ":"\n";)", start, task.count,
                       task.calls[0].text);
  std::string round;
  for (const Call& call : task.calls)
    round += "array_push($r," + ((call.is_list ? "..." : "") + call.expression()) + ");";
  return fmt::format(
      R"({}$r=[];for($i={};$i--;){{{}}}echo implode("{}",array_slice($r,0,{})),"\n";)", start,
      task.rounds, round, task.are_characters ? "" : " ", task.count);
}

}  // namespace
}  // namespace php_calls

const Library kPhp{.name = "PHP",
                   .seeding = Seeding::standard,
                   .dialect = {.leading_zero = LeadingZero::octal,
                               .keyword_separator = ':',
                               .constants = php_calls::kConstants},
                   .versions =
                       "PHP 7.2 and later, and for mt_rand() with no range 7.1 too. C's rand() is "
                       "another generator",
                   .calls = "mt_rand(a,b) rand(a,b) shuffle(range(a,b)) str_shuffle('abc')",
                   .name_prefix = "",
                   .read = php_calls::read,
                   .program = php_calls::program};

}  // namespace ens
