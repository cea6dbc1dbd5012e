// The calls of R's default generator, which set.seed() seeds.
//
// The model follows R's src/main/RNG.c: `unif_rand` and `fixup` for fractions, and `R_unif_index`
// and `rbits` for bounded integers. `sample.int` chooses between a pool (`do_sample`) and redrawing
// on a repeat (`do_sample2`). Normal variates follow the case INVERSION of `norm_rand` in
// src/nmath/snorm.c.
#include <fmt/ranges.h>

#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

#include "base/number.hpp"
#include "base/text.hpp"
#include "calls/independent_results.hpp"
#include "calls/list_outcomes.hpp"
#include "calls/normal_variates.hpp"
#include "calls/sampling.hpp"
#include "calls/unsupported_calls.hpp"
#include "model/preambles.hpp"

namespace ens {
namespace r_calls {
namespace {

/// The largest population for which sample() uses a pool. R also uses one for a sample of more than
/// half of a larger population, but such a sample exceeds kMaxListItems.
constexpr unsigned kMaxPoolSize = 10'000'000;

/// R never gives the fraction 0, but this in its place.
constexpr double kZeroReplacement = 0.5 * 2.328306437080797e-10;

// The reference, which replays a candidate.

/// Returns an integer below `count`, by rejection sampling with bits = ceil(log2(count)). A draw
/// concatenates the top 16 bits of bits / 16 + 1 values, and keeps the low `bits` bits.
std::uint64_t unif_index(std::uint64_t count, const NextValue& next) {
  unsigned bits = 0;
  while (std::uint64_t{1} << bits < count) ++bits;
  std::uint64_t number = count;
  while (number >= count) {
    for (unsigned done = 0; done <= bits; done += 16) number = number << 16 | next() >> 16;
    number %= std::uint64_t{1} << bits;
  }
  return number;
}

/// Returns a standard normal variate by inversion. Its probability is the top 27 bits of one value
/// followed by the 32 of the next, rounded to a double.
double norm_rand(const NextValue& next) {
  const std::uint32_t high = next() >> 5;
  const std::uint32_t low = next();
  const double probability = (high + (low == 0 ? kZeroReplacement : low * 0x1p-32)) * 0x1p-27;
  // Once in 2^54 draws the probability is rounded to 1, for which R gives Inf.
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * std::min(probability, 1 - 0x1p-53));
}

// The steps, which the back ends test.

/// Appends the step for unif_index(count) to lie in `range`. `count` must be below 2^31.
void add_unif_index_steps(std::uint64_t count, const ResultRange& range, StepList& list) {
  const auto bits = static_cast<std::uint32_t>(std::bit_width(count - 1));
  Draw draw{
      .values = bits / 16 + 1, .shift = 16, .mask = (1U << bits % 16) - 1, .limit = count - 1};
  if (bits > 16) draw.low_bits = 16;
  if (bits == 16) {  // The draw consumes two values, but keeps no bit of the first.
    draw.first_used = 1;
    draw.mask = 0xFFFF;
  }
  list.add(draw, range.low, range.high);
}

/// Appends the step for norm_rand() to lie in `variates`.
void add_norm_rand_step(Bounds variates, StepList& list) {
  const ResultRange range =
      numerators_near({normal_cdf(variates.low), normal_cdf(variates.high)}, 27 + 32);
  list.add({.values = 2, .shift = 5, .mask = UINT32_MAX >> 5, .low_bits = 32}, range.low,
           range.high);
  list.is_exact = false;
}

constexpr IndexSampler kIndexSampler{unif_index, add_unif_index_steps};

// Parsing calls, and writing programs.

/// Formats `number` as cat() does: up to seven significant digits, with an exponent only if that is
/// shorter.
std::string show(double number) {
  const std::string long_form = fmt::format("{:.6e}", number);
  const std::size_t mark = long_form.find('e');
  std::string digits = long_form.substr(0, long_form.find_last_not_of('0', mark - 1) + 1);
  const auto places = static_cast<int>(digits.size() - digits.find('.')) - 1;
  if (places == 0) digits.pop_back();
  const std::string with_exponent = digits + long_form.substr(mark);
  const std::string fixed =
      fmt::format("{:.{}f}", number, std::max(0, places - std::stoi(long_form.substr(mark + 1))));
  return fixed.size() <= with_exponent.size() ? fixed : with_exponent;
}

Call read_runif(const CallSyntax& syntax) {
  const auto given = syntax.bind({"n", "min", "max"}, 1);
  const FractionRule rule{.low = given[1].empty() ? 0 : syntax.real_number(given[1]),
                          .high = given[2].empty() ? 1 : syntax.real_number(given[2]),
                          .bits = 32,
                          .zero_replacement = kZeroReplacement,
                          .show = show};
  if (rule.low > rule.high) throw InputError("runif needs its min below its max");
  const Integer size = syntax.integer(given[0]);
  const std::string ends =
      rule.low == 0 && rule.high == 1 ? "" : fmt::format(",{},{}", rule.low, rule.high);
  const ResultSampler whole_value{
      .outcomes = fraction_outcomes(rule),
      .draw = [](const NextValue& next) { return Integer(next()); },
      .add_steps = [](const ResultRange& range,
                      StepList& list) { list.add(Draw{}, range.low, range.high); }};
  return list_call(fmt::format("runif({}{})", size.get_str(), ends), whole_value, size);
}

Call read_rnorm(const CallSyntax& syntax) {
  const auto given = syntax.bind({"n", "mean", "sd"}, 1);
  const SharedNormalOutcomes outcomes = read_normal_outcomes(syntax, given[1], given[2], show);
  const Integer size = syntax.integer(given[0]);
  const auto draw = [outcomes](const NextValue& next) {
    return outcomes->index_of_variate(norm_rand(next));
  };
  const auto add_steps = [outcomes](const ResultRange& range, StepList& list) {
    add_norm_rand_step(outcomes->variates_of(range), list);
  };
  const std::string arguments = outcomes->arguments();
  return list_call(
      fmt::format("rnorm({}{})", size.get_str(), arguments == "0,1" ? "" : "," + arguments),
      {.outcomes = outcomes, .draw = draw, .add_steps = add_steps}, size);
}

/// Parses the first argument of sample(): n, a:b, letters or LETTERS.
Population read_vector(const CallSyntax& syntax, std::string_view text) {
  if (text == "letters" || text == "LETTERS") {
    std::vector<ListItem> letters(26);
    for (std::size_t i = 0; i < letters.size(); ++i)
      letters[i].text = static_cast<char>((text == "letters" ? 'a' : 'A') + i);
    return {list_outcomes(letters), std::string(text)};
  }
  if (is_letter(text[0]) || text[0] == '[' || text[0] == '"' || text[0] == '\'')
    throw InputError(
        "sample takes n, a:b, letters or LETTERS; for any other vector, give its length "
        "as n, and each result's place in it as the values");
  const std::size_t colon = find_top_level(text, ":");
  const bool has_ends = colon < text.size();
  const Integer last = has_ends ? syntax.operand(text.substr(colon + 1)) : syntax.integer(text);
  const Integer given_first = has_ends ? syntax.operand(text.substr(0, colon)) : Integer(1);
  // sample() takes a single positive number n for 1:n, even if it is written as 5:5.
  const Integer first = given_first == last && last > 0 ? Integer(1) : given_first;
  if (!has_ends && last < 1) throw InputError("sample needs at least one item");
  const int step = first <= last ? 1 : -1;
  SharedOutcomes items = integer_outcomes(first, last + step, step);
  if (abs(first) > INT32_MAX || abs(last) > INT32_MAX || items->count() > INT32_MAX)
    throw InputError(quote(text) + " goes past the limit of 2^31-1, where R's integers end");
  return {std::move(items), (has_ends ? first.get_str() + ":" : "") + last.get_str()};
}

/// Returns the recipe for `size` independent picks from `items` in R before 3.6, where an index
/// below n was the whole part of n * unif_rand().
std::string advice_before_3_6(const Outcomes& items, const Integer& size) {
  const std::optional<Integer> first = try_parse_signed(items.show(0));
  const bool ascends =
      first && items.show(items.count() - 1) == Integer(*first + items.count() - 1).get_str();
  const Integer low = ascends ? *first : Integer(1);
  return fmt::format(
      "For an older R, give --call 'runif({},{},{})', and each result{} r as the range r..r+1, "
      "such as 3..4",
      size.get_str(), low.get_str(), Integer(low + items.count()).get_str(),
      ascends ? "" : "'s index");
}

Call read_sample(const CallSyntax& syntax) {
  const auto given =
      syntax.bind({syntax.name == "sample" ? "x" : "n", "size", "replace", "prob"}, 1);
  refuse_weights(given[3],
                 "among up to 200 items, each pick with prob= and replacement takes one runif(1), "
                 "so search for that, "
                 "with ranges as its values, the likeliest item first: 0..0.75 for the second of "
                 "prob=c(0.25,0.75)");
  const auto [items, vector_text] = read_vector(syntax, given[0]);
  const Integer size = given[1].empty() ? items->count() : syntax.integer(given[1]);
  const bool replaces = given[2] == "TRUE" || given[2] == "T";
  if (!replaces && !given[2].empty() && given[2] != "FALSE" && given[2] != "F")
    throw InputError("replace is TRUE or FALSE, not " + quote(given[2]));
  const std::string text =
      fmt::format("sample({}{}{})", vector_text, given[1].empty() ? "" : "," + size.get_str(),
                  replaces ? ",replace=TRUE" : "");
  const auto sample_call = items->count() > kMaxPoolSize ? redraw_sample_call : pool_sample_call;
  Call call = replaces ? list_call(text, uniform_choice(items, kIndexSampler), size)
                       : sample_call(text, items, size, kIndexSampler);
  if (replaces || size == 1) call.older_version_advice = advice_before_3_6(*items, size);
  return call;
}

std::optional<Call> read(CallSyntax& syntax) {
  if (!syntax.has_brackets) return std::nullopt;
  if (syntax.name == "runif") return read_runif(syntax);
  if (syntax.name == "rnorm") return read_rnorm(syntax);
  if (syntax.name == "sample" || syntax.name == "sample.int") return as_array(read_sample(syntax));
  return std::nullopt;
}

/// The program collects the results of several calls in a list, since a vector would coerce them
/// all to one type.
std::string program(const ProgramTask& task) {
  std::vector<std::string> calls;
  for (const Call& call : task.calls) {
    // A sum is a double, which cat() would print as 1e+05.
    const bool is_sum = !call.text.ends_with(')');
    calls.push_back(is_sum ? "format(" + call.text + ",scientific=FALSE,trim=TRUE)" : call.text);
  }
  const std::string printing =
      calls.size() == 1 && task.rounds == 1
          ? fmt::format("cat({}[1:{}])", calls[0], task.count)
          : fmt::format("x<-list();for(i in 1:{})x<-c(x,{});do.call(cat,x[1:{}])", task.rounds,
                        fmt::join(calls, ","), task.count);
  return r_preamble(task.seed, task.offset) + printing + ";cat(fill=TRUE)";
}

}  // namespace
}  // namespace r_calls

const Library kR{
    .name = "R",
    .seeding = Seeding::r,
    .dialect = {.leading_zero = LeadingZero::decimal,
                .keyword_separator = '=',
                .has_suffixes = true,
                .is_r = true},
    .versions = "R 3.6 and later, with its default RNGkind(); sample() was another before that",
    .calls = "runif(k) rnorm(k) sample(a:b,k) sample.int(n,k)",
    .name_prefix = "",
    .read = r_calls::read,
    .program = r_calls::program};

}  // namespace ens
