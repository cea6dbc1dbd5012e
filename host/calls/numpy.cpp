// The calls of NumPy's legacy generator (RandomState), which numpy.random.seed() seeds.
//
// Bounded integers come from masked rejection sampling, as in NumPy's
// numpy/random/src/distributions/distributions.c: `random_bounded_uint64_fill` with `use_masked`
// for randint(), and `random_interval` for shuffles. The two consume values identically.
// Normal variates follow `legacy_gauss` in numpy/random/src/legacy/legacy-distributions.c.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/independent_results.hpp"
#include "calls/integer_expression.hpp"
#include "calls/list_outcomes.hpp"
#include "calls/normal_variates.hpp"
#include "calls/python_language.hpp"
#include "calls/sampling.hpp"
#include "calls/unsupported_calls.hpp"
#include "calls/wrapped_outcomes.hpp"
#include "ens/error.hpp"

namespace ens {
namespace numpy_calls {
namespace {

// The reference, which replays a candidate.

/// Returns an integer below `count`. Masks a value to the bit width of `count` - 1, and draws again
/// while the number is too large. Past 32 bits, a draw joins two values, the high one first.
std::uint64_t masked_below(std::uint64_t count, const NextValue& next) {
  const std::uint64_t max = count - 1;
  std::uint64_t mask = 0;
  while (mask < max) mask = 2 * mask + 1;
  while (max > 0) {
    std::uint64_t number = next();
    if (max > kMaxU32) number = number << 32 | next();
    if ((number & mask) <= max) return number & mask;
  }
  return 0;  // A single possible result consumes no value.
}

/// Returns two standard normal variates by Marsaglia's polar method: draws points in a square until
/// one is inside the unit circle, and scales that point. Its later coordinate is returned first.
std::array<double, 2> polar_pair(const NextValue& next) {
  while (true) {
    const double earlier = 2 * draw_fraction(next) - 1;
    const double later = 2 * draw_fraction(next) - 1;
    const double square = rounded_product(earlier, earlier) + rounded_product(later, later);
    if (square >= 1 || square == 0) continue;
    const double factor = std::sqrt(-2 * std::log(square) / square);
    return {factor * later, factor * earlier};
  }
}

// The steps, which the back ends test.

/// Appends the step for masked_below(count) to lie in `range`.
void add_masked_steps(std::uint64_t count, const ResultRange& range, StepList& list) {
  const std::uint64_t max = count - 1;
  if (max == 0) return;
  const std::uint32_t low_bits = max > kMaxU32 ? 32 : 0;
  const auto mask = static_cast<std::uint32_t>(UINT64_MAX >> std::countl_zero(max) >> low_bits);
  list.add({.values = 1 + low_bits / 32, .mask = mask, .low_bits = low_bits, .limit = max},
           range.low, range.high);
}

/// Appends the step for polar_pair() to lie in `wanted`. The accepted point has the angle of the
/// pair, and for a pair of radius R it lies at exp(-R^2 / 4) from the centre.
void add_polar_step(const WantedPair& wanted, StepList& list) {
  const auto [least, most] = wanted.squared_radius();
  const Bounds distance{std::exp(-most / 4), std::exp(-least / 4)};
  // A coordinate's fraction takes only the top 27 bits of its first value.
  const auto values_of = [&](Bounds direction) -> ResultRange {
    const auto [low, high] = bounds_at_corners(distance, direction, std::multiplies());
    const ResultRange top = numerators_near({(low + 1) / 2, (high + 1) / 2}, 27);
    return {top.low << 5, top.high << 5 | 31};
  };
  const ResultRange earlier = values_of(wanted.sine()), later = values_of(wanted.cosine());
  list.add(kPolarDraw, earlier.low << 32 | later.low, earlier.high << 32 | later.high);
  if (!list.is_closed)
    list.steps.back().annulus = Annulus::around(std::exp(-most / 2), std::exp(-least / 2));
}

constexpr IndexSampler kIndexSampler{masked_below, add_masked_steps};

// Parsing calls, and writing programs.

/// Returns the number of elements in an array of `shape`, such as `5` or `(2,3)`, or nullopt if
/// `shape` is empty.
std::optional<std::size_t> read_size(const CallSyntax& syntax, std::string_view shape) {
  if (shape.empty()) return std::nullopt;
  std::size_t size = 1;
  for (const std::string_view dimension : split_top_level(
           within_brackets(shape, '(').value_or(within_brackets(shape, '[').value_or(shape)), ','))
    size = checked_list_size(size * syntax.integer(dimension));
  return size;
}

/// Returns the call numpy.random.`name`, which gives an array if there is a `size`, or else a
/// scalar.
Call call_with_size(std::string_view name, const std::string& arguments,
                    const ResultSampler& result, std::optional<std::size_t> size) {
  if (!size) return scalar_call(fmt::format("numpy.random.{}({})", name, arguments), result);
  const char* const keyword = arguments.empty() ? "" : ",size=";
  return as_array(list_call(fmt::format("numpy.random.{}({}{}{})", name, arguments, keyword, *size),
                            result, *size));
}

/// Parses the population of choice() or permutation(). An integer n stands for range(n).
Population read_array(const CallSyntax& syntax, std::string_view text) {
  const std::string_view start =
      text.substr(std::min(text.find_first_not_of("(+- "), text.size() - 1));
  if ((is_digit(start[0]) || start.starts_with("int(")) &&
      text.find(',') == std::string_view::npos) {
    const Integer count = syntax.integer(text);
    return {nonempty_int64_range(std::string(syntax.name), 0, count), count.get_str()};
  }
  Population population = read_population(syntax, text, Container::array);
  if (population.items->are_characters()) population.text = as_python_list(population);
  if (!population.items->are_characters() && population.text[0] != '[' &&
      // plus() returns null for a range that does not fit 64 bits.
      !population.items->plus(0))
    throw InputError(quote(text) + " has a bound that NumPy's 64-bit integers cannot hold");
  return population;
}

struct Dtype {
  std::string_view name;
  IntegerType type;
};

/// Parses `dtype`, an argument such as `np.int_` or `'uint32'`. Throws InputError unless it is
/// empty or an integer type of 32 or 64 bits.
Dtype read_dtype(std::string_view dtype) {
  dtype = dtype.substr(0, dtype.find_last_not_of("'\"") + 1);
  const std::string_view name = dtype.substr(dtype.find_last_of(".'\"") + 1);
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  if (is_among({"", "int", "int_", "intp", "long", "longlong", "int64"}))
    return {"int64", {INT64_MIN, INT64_MAX}};
  if (is_among({"uint64", "uint", "uintp", "ulong", "ulonglong"})) return {"uint64", {0, kMaxU64}};
  if (is_among({"int32", "intc"})) return {"int32", {INT32_MIN, INT32_MAX}};
  if (is_among({"uint32", "uintc"})) return {"uint32", {0, kMaxU32}};
  throw InputError(
      "integers of fewer than 32 bits share their values, which is not modelled; only "
      "the dtypes int, int32, uint32, int64 and uint64 are");
}

/// If `syntax.tail` is a sum that can take a result from `low` to `last` out of `dtype`, removes
/// the tail and returns its addend. Throws InputError unless every version of NumPy wraps that sum.
std::optional<Integer> take_wrapping_addend(CallSyntax& syntax, const Dtype& dtype,
                                            const Integer& low, const Integer& last,
                                            bool is_array) {
  const std::string tail(syntax.tail);
  // A scalar of the default dtype is one of Python's integers, which never wrap.
  if ((!tail.starts_with('+') && !tail.starts_with('-')) || (dtype.name == "int64" && !is_array) ||
      !dtype.type.holds(low, last) || find_top_level(tail, "</") < tail.size())
    return std::nullopt;
  const Integer addend = evaluate_integer("0" + tail, kPythonDialect);
  if (dtype.type.holds(low + addend, last + addend)) return std::nullopt;
  const std::string term = tail.substr(1);
  const bool is_one_term = find_top_level(term, "+-") == term.size();
  if (!is_array || !is_one_term || syntax.integer(term) < 0 || abs(addend) > dtype.type.max)
    throw InputError(fmt::format(
        "{} can overflow {}, and NumPy's versions differ on whether that wraps round, unless an "
        "array has one positive term that its dtype holds; give the results without the sum",
        quote(tail), dtype.name));
  syntax.tail = {};
  return addend;
}

Call read_randint(CallSyntax& syntax) {
  const auto given = syntax.bind({"low", "high", "size", "dtype"}, 1);
  const Dtype dtype = read_dtype(given[3]);
  const bool has_low = !given[1].empty();
  const Integer low = has_low ? syntax.integer(given[0]) : 0;
  const Integer end = syntax.integer(given[has_low ? 1 : 0]);
  const Integer last = end - 1;
  const std::optional<std::size_t> size = read_size(syntax, given[2]);
  const std::string bounds = (has_low ? low.get_str() + "," : "") + end.get_str();
  const std::string text = "numpy.random.randint(" + bounds + ")";
  const bool is_past_int64 = dtype.type.holds(low, last) && !last.fits_slong_p();
  SharedOutcomes range =
      is_past_int64 ? nonempty_range(text, low, end) : nonempty_int64_range(text, low, end);
  const std::optional<Integer> addend =
      take_wrapping_addend(syntax, dtype, low, last, size.has_value());
  if (addend) range = wrapped_outcomes(low + *addend, range->count(), dtype.type);
  // The dtype changes no draw, so the canonical text has it only where it changes a result.
  const std::string keyword =
      is_past_int64 || addend ? fmt::format(",dtype=numpy.{}", dtype.name) : "";
  Call call =
      call_with_size("randint", bounds + keyword, uniform_choice(range, kIndexSampler), size);
  if (addend) call.text += (*addend > 0 ? "+" : "") + addend->get_str();
  return call;
}

Call read_uniform(const CallSyntax& syntax) {
  const auto given = syntax.bind({"low", "high", "size"}, 0);
  const FractionRule rule{.low = given[0].empty() ? 0 : syntax.real_number(given[0]),
                          .high = given[1].empty() ? 1 : syntax.real_number(given[1])};
  return call_with_size("uniform", fmt::format("{},{}", rule.low, rule.high),
                        uniform_fraction(rule), read_size(syntax, given[2]));
}

ResultSampler polar_normal(const SharedNormalOutcomes& outcomes) {
  return paired_normal(outcomes, {polar_pair, add_polar_step});
}

Call read_normal(const CallSyntax& syntax) {
  const auto given = syntax.bind({"loc", "scale", "size"}, 0);
  const SharedNormalOutcomes outcomes = read_normal_outcomes(syntax, given[0], given[1]);
  return call_with_size("normal", outcomes->arguments(), polar_normal(outcomes),
                        read_size(syntax, given[2]));
}

Call read_choice(const CallSyntax& syntax) {
  const auto given = syntax.bind({"a", "size", "replace", "p"}, 1);
  refuse_weights(
      given[3],
      "each pick with p= and replacement takes one numpy.random.rand(), so search for that, "
      "with ranges as its values: 0.25..1 for the second item of p=[0.25,0.75]");
  const Population population = read_array(syntax, given[0]);
  const std::optional<std::size_t> size = read_size(syntax, given[1]);
  if (given[2].empty() || given[2] == "True" || given[2] == "1")
    return call_with_size("choice", population.text,
                          uniform_choice(population.items, kIndexSampler), size);
  if (given[2] != "False" && given[2] != "0")
    throw InputError("replace is True or False, not " + quote(given[2]));
  return as_array(shuffle_call(fmt::format("numpy.random.choice({},size={},replace=False)",
                                           population.text, size.value_or(1)),
                               population.items, size.value_or(1), kIndexSampler));
}

Call read_permutation(const CallSyntax& syntax) {
  const Population population = read_array(syntax, syntax.bind({"x"}, 1)[0]);
  return as_array(shuffle_call("numpy.random.permutation(" + population.text + ")",
                               population.items, population.items->count(), kIndexSampler));
}

/// Returns the call's name without its `numpy.random.` or `np.random.`; empty if it has neither.
std::string_view short_name(const CallSyntax& syntax) {
  for (const std::string_view module : {"np.random.", "numpy.random."}) {
    if (syntax.name.starts_with(module)) return syntax.name.substr(module.size());
  }
  return {};
}

/// Returns the canonical text of the call if it is rand() or one of its synonyms.
std::optional<std::string> fraction_text(const CallSyntax& syntax) {
  for (const std::string_view name : {"rand", "random", "random_sample", "ranf", "sample"}) {
    if (short_name(syntax) == name) return fmt::format("numpy.random.{}()", name);
  }
  return std::nullopt;
}

std::optional<Call> read(CallSyntax& syntax) {
  if (!syntax.has_brackets) return std::nullopt;
  const std::string_view name = short_name(syntax);
  const bool is_standard_normal = name == "randn" || name == "standard_normal";
  if (fraction_text(syntax) || is_standard_normal) {
    const std::string_view shape =
        name == "rand" || name == "randn" ? syntax.inside : syntax.bind({"size"}, 0)[0];
    const ResultSampler result = is_standard_normal
                                     ? polar_normal(std::make_shared<const NormalOutcomes>(0, 1))
                                     : uniform_fraction();
    return call_with_size(name, "", result, read_size(syntax, shape));
  }
  if (name == "normal") return read_normal(syntax);
  if (name == "randint") return read_randint(syntax);
  if (name == "uniform") return read_uniform(syntax);
  if (name == "choice") return read_choice(syntax);
  if (name == "permutation") return read_permutation(syntax);
  if (name == "shuffle") return read_shuffle(syntax, "numpy.random.shuffle", kIndexSampler);
  return read_scaled_fraction(syntax, fraction_text);
}

/// The program skips values with bytes(), which consumes one value for every four bytes.
std::string program(const ProgramTask& task) {
  constexpr std::uint64_t kMaxValuesPerCall = 10'000'000;  // Limits the program's memory to 40 MB.
  const std::string offset = task.offset.get_str();
  std::string skip;
  if (task.offset > kMaxValuesPerCall && !task.uses_v1_1_spelling) {
    skip = fmt::format("all(numpy.random.bytes(4*min({0}-i,10**7))for i in range(0,{0},10**7));",
                       offset);
  } else if (task.offset != 0) {
    skip = "numpy.random.bytes(4*" + offset + ");";
  }
  return fmt::format("import numpy;numpy.random.seed({});{}{}", task.seed, skip,
                     python_print_statement(task));
}

}  // namespace
}  // namespace numpy_calls

const Library kNumpy{.name = "NumPy",
                     .seeding = Seeding::standard,
                     .dialect = kPythonDialect,
                     .versions = "NumPy's legacy generator, after numpy.random.seed(n)",
                     .calls =
                         "rand() random() random_sample() uniform(a,b) randn() standard_normal() "
                         "normal(loc,scale) randint(a,b) choice(list) permutation(n) shuffle(list)",
                     .name_prefix = "numpy.random.",
                     .read = numpy_calls::read,
                     .program = numpy_calls::program};

}  // namespace ens
