// The calls of NumPy's legacy generator, which numpy.random.seed() seeds.
#include <fmt/format.h>

#include "base/number.hpp"
#include "lang/calls/common.hpp"

namespace ens {
namespace numpy_calls {
namespace {

// The reference.

/// It takes the low bits that `most` needs, until they are no more than that.
std::uint64_t masked(std::uint64_t most, const NextValue& next) {
  std::uint64_t mask = 0;
  while (mask < most) mask = 2 * mask + 1;
  while (most > 0) {
    std::uint64_t number = next();
    if (most > kMaxU32) number = number << 32 | next();
    if ((number & mask) <= most) return number & mask;
  }
  return 0;  // With one possible result it takes no value.
}

// The steps.

void add_masked(std::uint64_t most, const ResultRange& range, StepList& list) {
  if (most == 0) return;
  const std::uint32_t low_bits = most > kMaxU32 ? 32 : 0;
  const auto mask = static_cast<std::uint32_t>(UINT64_MAX >> std::countl_zero(most) >> low_bits);
  list.add({.values = 1 + low_bits / 32, .mask = mask, .low_bits = low_bits, .limit = most},
           range.low, range.high);
}

// The calls.

Call read_randint(const CallSyntax& syntax) {
  const std::vector<Integer> bounds = syntax.integers(LeadingZero::forbidden);
  const std::string text = call_text("numpy.random.randint", bounds);
  const SharedOutcomes outcomes =
      range_of_64_bits(text, bounds.size() > 1 ? bounds[0] : 0, bounds.back());
  const std::uint64_t most = Integer(outcomes->count() - 1).get_ui();
  return {text, outcomes, [most](const NextValue& next) { return Integer(masked(most, next)); },
          [most](const ResultRange& range, StepList& list) { add_masked(most, range, list); }};
}

std::optional<Call> read(const CallSyntax& syntax) {
  if (syntax.name.ends_with("default_rng") || syntax.name.ends_with(".integers")) {
    throw InputError(
        "NumPy's default_rng() is PCG64, another generator than MT19937; ens can search only for "
        "what follows numpy.random.seed(n), such as numpy.random.randint(a,b)");
  }
  const auto is = [&](const std::string& name, std::size_t arity) {
    return syntax.is("np.random." + name, arity) || syntax.is("numpy.random." + name, arity);
  };
  if (is("rand", 0)) return fraction_call("numpy.random.rand()");
  if (is("random", 0)) return fraction_call("numpy.random.random()");
  if (is("randint", 1) || is("randint", 2)) return read_randint(syntax);
  return std::nullopt;
}

std::string program(const ProgramTask& task) {
  constexpr std::uint64_t kMostAtOnce = 10'000'000;  // Each value takes four bytes of memory.
  const std::string offset = task.offset.get_str();
  const std::string skip =
      task.offset == 0 ? ""
      : task.offset <= kMostAtOnce || task.is_old_spelling
          ? "numpy.random.bytes(4*" + offset + ");"
          : fmt::format("all(numpy.random.bytes(4*min({0}-i,10**7))for i in range(0,{0},10**7));",
                        offset);
  return fmt::format("import numpy;numpy.random.seed({});{}{}", task.seed, skip,
                     python_printing(task));
}

}  // namespace
}  // namespace numpy_calls

const Library kNumpy{Seeding::standard, "NumPy's legacy generator, after numpy.random.seed(n)",
                     "numpy.random.randint(a,b), numpy.random.rand()", numpy_calls::read,
                     numpy_calls::program};

}  // namespace ens
