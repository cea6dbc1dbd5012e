// The calls of Python's `random` module.
//
// The model follows CPython 3.11: `_randbelow_with_getrandbits`, `choices`, `sample`, `shuffle` and
// `gauss` in Lib/random.py, and `_random_Random_getrandbits_impl` in _randommodule.c.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/independent_results.hpp"
#include "calls/list_outcomes.hpp"
#include "calls/normal_variates.hpp"
#include "calls/python_language.hpp"
#include "calls/sampling.hpp"
#include "calls/unsupported_calls.hpp"
#include "ens/error.hpp"
#include "model/preambles.hpp"

namespace ens {
namespace python_calls {
namespace {

/// The width of the widest integer result that is modelled.
constexpr unsigned kMaxBits = 4096;

// The reference, which replays a candidate.

/// Returns `bits` random bits: whole values, least significant first, then the top bits of one
/// more.
Integer getrandbits(std::size_t bits, const NextValue& next) {
  Integer number;
  for (std::size_t done = 0; done < bits; done += 32)
    number += Integer(next() >> (32 - std::min<std::size_t>(32, bits - done))) << done;
  return number;
}

/// Returns an integer below `count`, by rejection sampling with as many bits as `count` itself has.
/// For a power of two that is one bit more than needed, so half of all draws are rejected.
Integer randbelow(const Integer& count, const NextValue& next) {
  Integer number = count;
  while (number >= count) number = getrandbits(bit_length(count), next);
  return number;
}

/// As randbelow(), but avoids big integers where it can, since a search may replay a whole shuffle
/// for every seed.
std::uint64_t randbelow_uint64(std::uint64_t count, const NextValue& next) {
  if (count > kMaxU32) return randbelow(count, next).get_ui();
  std::uint64_t number = count;
  while (number >= count) number = next() >> (32 - std::bit_width(count));
  return number;
}

/// Returns whether sample() copies the population into a pool, which it does if that list would be
/// smaller than a set of `size` picked items. The constants are those of `setsize` in `sample`.
bool samples_from_a_pool(const Integer& population, std::size_t size) {
  std::uint64_t table = 1;
  while (table < 3 * size) table *= 4;
  return population <= 21 + (size > 5 ? table : 0);
}

/// Returns two standard normal variates by the Box-Muller transform.
std::array<double, 2> box_muller(const NextValue& next) {
  const double angle = draw_fraction(next) * (2 * std::numbers::pi);
  const double radius = std::sqrt(-2 * std::log(1 - draw_fraction(next)));
  return {std::cos(angle) * radius, std::sin(angle) * radius};
}

// The steps, which the back ends test.

/// Appends the step that repeats getrandbits(bits) until the number is below `count`, and wants a
/// result in `range`. A Draw reads at most two values, so of a wider number it tests only the two
/// most significant, which come last.
void add_getrandbits_steps(std::size_t bits, const Integer& count, const ResultRange& range,
                           StepList& list) {
  const auto values = static_cast<std::uint32_t>(divide_up<std::size_t>(bits, 32));
  const auto unused_bits = static_cast<std::uint32_t>(32 * values - bits);
  const std::uint32_t unread = std::max(values, 2U) - 2;
  const Draw draw{.values = values,
                  .first_used = unread,
                  .shift = unused_bits,
                  .mask = UINT32_MAX >> unused_bits,
                  .low_bits = values > 1 ? 32U : 0U,
                  .limit = Integer((count - 1) >> 32 * unread).get_ui(),
                  .is_low_first = values > 1,
                  .is_truncated = !mpz_divisible_2exp_p(count.get_mpz_t(), 32 * unread)};
  list.add(draw, range.low >> 32 * unread, range.high >> 32 * unread);
  list.is_exact &= unread == 0;
}

void add_randbelow_steps(const Integer& count, const ResultRange& range, StepList& list) {
  add_getrandbits_steps(bit_length(count), count, range, list);
}

/// Appends the steps for box_muller() to lie in `wanted`.
void add_box_muller_steps(const WantedPair& wanted, StepList& list) {
  const auto [least, most] = wanted.squared_radius();
  add_fraction_step(numerators_near(wanted.turn(), 53), list);
  add_fraction_step(numerators_near({-std::expm1(-least / 2), -std::expm1(-most / 2)}, 53), list);
}

constexpr IndexSampler kIndexSampler{
    randbelow_uint64, [](std::uint64_t count, const ResultRange& range, StepList& list) {
      add_randbelow_steps(count, range, list);
    }};

// Parsing calls, and writing programs.

/// Returns a call, spelt `text`, that picks one of `outcomes` with randbelow().
Call randbelow_call(std::string text, const SharedOutcomes& outcomes) {
  const Integer& count = outcomes->count();
  if (bit_length(count) > kMaxBits)
    throw InputError(
        fmt::format("{} has more results than the limit of 2^{}-1", quote(text), kMaxBits));
  const auto draw = [count](const NextValue& next) { return randbelow(count, next); };
  const auto add_steps = [count](const ResultRange& range, StepList& list) {
    add_randbelow_steps(count, range, list);
  };
  return scalar_call(std::move(text), {.outcomes = outcomes, .draw = draw, .add_steps = add_steps});
}

Call read_getrandbits(const CallSyntax& syntax) {
  const Integer given = syntax.integer(syntax.bind({"k"}, 1)[0]);
  if (given < 1 || given > kMaxBits)
    throw InputError("random.getrandbits takes 1 to " + format_count(kMaxBits, "bit"));
  const std::size_t bits = given.get_ui();
  const auto draw = [bits](const NextValue& next) { return getrandbits(bits, next); };
  const auto add_steps = [bits](const ResultRange& range, StepList& list) {
    add_getrandbits_steps(bits, Integer(1) << bits, range, list);
  };
  Call call = scalar_call(
      call_text(syntax.name, {given}),
      {.outcomes = integer_outcomes(0, Integer(1) << bits), .draw = draw, .add_steps = add_steps});
  call.raw_bits = bits;
  return call;
}

Call read_randrange(const CallSyntax& syntax) {
  const auto given = syntax.bind({"start", "stop", "step"}, 1);
  std::vector<Integer> bounds{syntax.integer(given[0])};
  if (!given[1].empty()) bounds.push_back(syntax.integer(given[1]));
  const Integer step = given[2].empty() ? 1 : syntax.integer(given[2]);
  if (step != 1 && given[1].empty())
    throw InputError("random.randrange takes a step only with a stop");
  const Integer first = given[1].empty() ? 0 : bounds[0];
  const Integer end = bounds.back();
  if (step != 1) bounds.push_back(step);
  const std::string text = call_text(syntax.name, bounds);
  return randbelow_call(text, nonempty_range(text, first, end, step));
}

Call read_randint(const CallSyntax& syntax) {
  const auto given = syntax.bind({"a", "b"}, 2);
  const std::vector bounds{syntax.integer(given[0]), syntax.integer(given[1])};
  const std::string text = call_text(syntax.name, bounds);
  return randbelow_call(text, nonempty_range(text, bounds[0], bounds[1] + 1));
}

Call read_uniform(const CallSyntax& syntax) {
  const auto given = syntax.bind({"a", "b"}, 2);
  const FractionRule rule{.low = syntax.real_number(given[0]),
                          .high = syntax.real_number(given[1])};
  return scalar_call(fmt::format("random.uniform({},{})", rule.low, rule.high),
                     uniform_fraction(rule));
}

Call read_gauss(const CallSyntax& syntax) {
  const auto given = syntax.bind({"mu", "sigma"}, 0);
  const SharedNormalOutcomes outcomes = read_normal_outcomes(syntax, given[0], given[1]);
  return scalar_call("random.gauss(" + outcomes->arguments() + ")",
                     paired_normal(outcomes, {box_muller, add_box_muller_steps}));
}

Call read_choice(const CallSyntax& syntax) {
  const Population population =
      read_population(syntax, syntax.bind({"seq"}, 1)[0], Container::list);
  return randbelow_call("random.choice(" + population.text + ")", population.items);
}

Call read_choices(const CallSyntax& syntax) {
  const auto given = syntax.bind({"population", "weights", "cum_weights", "k"}, 1);
  refuse_weights(given[1].empty() ? given[2] : given[1],
                 "for whole weights, repeat each item so often, which gives the same results: "
                 "random.choices('aab',k=5) for the weights [2,1]");
  const Population population = read_population(syntax, given[0], Container::list);
  const Integer size = given[3].empty() ? 1 : syntax.integer(given[3]);
  return list_call(fmt::format("random.choices({},k={})", population.text, size.get_str()),
                   scaled_fraction(population.items), size);
}

Call read_sample(const CallSyntax& syntax) {
  const auto given = syntax.bind({"population", "k", "counts"}, 2);
  refuse_weights(given[2],
                 "repeat each item as often as its count, which gives the same results: "
                 "random.sample('aab',2) for the counts [2,1]");
  const Population population = read_population(syntax, given[0], Container::list);
  const std::size_t size = checked_list_size(syntax.integer(given[1]));
  const auto sample_call =
      samples_from_a_pool(population.items->count(), size) ? pool_sample_call : redraw_sample_call;
  return sample_call(fmt::format("random.sample({},{})", population.text, size), population.items,
                     size, kIndexSampler);
}

/// Returns the canonical text of the call if it is random.random().
std::optional<std::string> fraction_text(const CallSyntax& syntax) {
  if (syntax.name != "random.random") return std::nullopt;
  return "random.random()";
}

std::optional<Call> read(CallSyntax& syntax) {
  if (!syntax.has_brackets) return std::nullopt;
  if (const auto text = fraction_text(syntax)) {
    (void)syntax.bind({}, 0);  // Refuses any argument.
    return scalar_call(*text, uniform_fraction());
  }
  if (syntax.name == "random.getrandbits") return read_getrandbits(syntax);
  if (syntax.name == "random.randrange") return read_randrange(syntax);
  if (syntax.name == "random.randint") return read_randint(syntax);
  if (syntax.name == "random.uniform") return read_uniform(syntax);
  if (syntax.name == "random.gauss") return read_gauss(syntax);
  if (syntax.name == "random.choice") return read_choice(syntax);
  if (syntax.name == "random.choices") return read_choices(syntax);
  if (syntax.name == "random.sample") return read_sample(syntax);
  if (syntax.name == "random.shuffle") return read_shuffle(syntax, "random.shuffle", kIndexSampler);
  return read_scaled_fraction(syntax, fraction_text);
}

std::string program(const ProgramTask& task) {
  return python_preamble(task.seed, task.offset) + python_print_statement(task);
}

}  // namespace
}  // namespace python_calls

const Library kPython{
    .name = "Python",
    .seeding = Seeding::python,
    .dialect = kPythonDialect,
    .versions = "Python 3.2 and later",
    .calls =
        "random() uniform(a,b) gauss(mu,sigma) getrandbits(k) randrange(a,b) randint(a,b) "
        "choice(list) choices(list,k=k) sample(list,k) shuffle(list)",
    .name_prefix = "random.",
    .read = python_calls::read,
    .program = python_calls::program};

}  // namespace ens
