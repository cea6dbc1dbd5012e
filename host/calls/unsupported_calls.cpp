#include "calls/unsupported_calls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "calls/syntax.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

struct UnsupportedCall {
  std::string_view names;  ///< Identifiers that reveal the call, with a space on each side of each.
  std::string_view reason;
};

constexpr std::array kUnsupportedCalls{
    UnsupportedCall{
        " default_rng integers PCG64 rng. ",
        "NumPy's default_rng() is PCG64, another generator than MT19937; ens can search only "
        "for what follows numpy.random.seed(n), such as numpy.random.randint(a,b). A "
        "RandomState(n) "
        "gives those results too, and a random.Random(n) those of Python's random module"},
    UnsupportedCall{" rng() gen() engine() generator() mt() ",
                    "if that is a std::mt19937, write mt19937() for its next value, as in "
                    "mt19937()%n"},
    UnsupportedCall{
        " torch ",
        "PyTorch's calls are not modelled by name, but on the CPU torch.manual_seed(n) is "
        "std::mt19937(n). For torch.randint(a,b) with fewer than 2^28 results, give "
        "mt19937()%(b-a)+a. For torch.rand(), give mt19937()%2**24, and 2^24 times each result. "
        "That needs all the digits, and torch prints only four; .tolist() has the rest"},
    UnsupportedCall{
        " randi randperm rng( ",
        "MATLAB's calls are not modelled by name, but rng(n) is numpy.random.seed(n), and "
        "rng(0) is the seed 5489. For rand, give numpy.random.rand(). For randi(k), give "
        "int(numpy.random.rand()*k)+1. A matrix is filled column by column"},
    UnsupportedCall{
        " normalvariate lognormvariate normal_distribution ",
        "of normal variates, only those of random.gauss, NumPy and R are modelled, and this call "
        "has another method. If the program also prints a uniform draw, such as random.random() or "
        "random.randint(a,b), search for that, with a --window that reaches past the variates "
        "before it"},
    UnsupportedCall{
        " bytes randbytes ",
        "bytes are not modelled as a call, but each four are one little-endian value: the bytes "
        "1630ead9 are 0xd9ea3016. So give those as --values, with no --call, and for Python's "
        "randbytes with --seeding python. Leave out any last bytes that do not make four"},
    UnsupportedCall{
        " seed_seq ",
        "std::seed_seq is not modelled, only std::mt19937(n) with one number; for that, give "
        "mt19937() or std::uniform_int_distribution<int>(a,b)"}};

/// Returns the identifiers of `call` that precede its first string literal. `rng.` suggests NumPy's
/// default_rng(), unless that lacks the method, `rng(` MATLAB, and `rng()` a C++ generator. So the
/// start of the call is also returned, with such punctuation.
std::vector<std::string> words_of(std::string_view call) {
  constexpr std::array kMethodsOfOtherGenerators{
      "rand",   "randn",       "randint",   "random_sample", "randrange",    "choices",
      "sample", "getrandbits", "randbytes", "gauss",         "normalvariate"};
  const std::string name(call.substr(0, call.find('(')));
  const auto is_called = [&](const char* method) { return name == std::string("rng.") + method; };
  std::vector<std::string> words(1);
  if (call.starts_with(name + "()")) words.emplace(words.begin(), name + "()");
  if (call.starts_with("rng") && !call.starts_with("rng()") &&
      std::none_of(kMethodsOfOtherGenerators.begin(), kMethodsOfOtherGenerators.end(), is_called))
    words.emplace(words.begin(), call.substr(0, 4));
  for (const char c : call.substr(0, call.find_first_of("'\""))) {
    if (is_letter(c) || is_digit(c) || c == '_') {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  return words;
}

/// Throws InputError if `call` uses another call's result as an index into a string, as in
/// `$alphabet[mt_rand(0,61)]` or `substr($alphabet,mt_rand(0,61),1)`.
void refuse_indexing(std::string_view call) {
  std::string_view index =
      within_brackets(call.substr(find_top_level(call, "[")), '[').value_or("");
  for (const std::string_view function : {"substr(", "mb_substr("}) {
    if (!call.starts_with(function)) continue;
    const std::vector<std::string_view> arguments =
        split_top_level(call.substr(function.size()), ',');
    if (arguments.size() > 1) index = arguments[1];
  }
  if (index.find('(') == std::string_view::npos) return;
  throw InputError(
      fmt::format("give only the call that picks the index, {}, with the string as --alphabet and "
                  "the token as --target",
                  quote(index)));
}

/// Throws InputError if `call` is made on a generator object, such as `np.random.RandomState(n)`.
void refuse_generator_object(std::string_view call) {
  struct GeneratorClass {
    std::string_view constructor, seeding, module;
  };
  constexpr std::array kClasses{
      GeneratorClass{"RandomState(", "numpy.random.seed(n)", "numpy.random"},
      GeneratorClass{"random.Random(", "random.seed(n)", "random"},
      GeneratorClass{"Random.new(", "srand(n)", "Random"}};
  const std::string_view name = call.substr(0, call.find('(') + 1);
  for (const GeneratorClass& each : kClasses) {
    if (!name.ends_with(each.constructor)) continue;
    const std::string_view rest = call.substr(name.size());
    const std::string_view method =
        rest.substr(std::min(rest.size(), find_top_level(rest, ")") + 1));
    throw InputError(
        fmt::format("{}n) gives the same results as {}, and the search finds n; so give {}{}",
                    each.constructor, each.seeding, each.module,
                    method.starts_with('.') ? escape_invisible(method, 80) : "'s own call"));
  }
}

/// Throws InputError if `call` is a multiple of a fraction, such as `random.random()*100`.
void refuse_scaled_fraction(std::string_view call) {
  struct Fraction {
    std::string_view ending, uniform;
  };
  // NumPy's calls come first, since `np.random.random()` also ends as Python's call does.
  constexpr std::array kFractions{Fraction{"np.random.random()", "numpy.random.uniform("},
                                  Fraction{"numpy.random.random()", "numpy.random.uniform("},
                                  Fraction{"random.rand()", "numpy.random.uniform("},
                                  Fraction{"random.random()", "random.uniform("},
                                  Fraction{"runif(1)", "runif(1,"}};
  const std::size_t star = find_top_level(call, "*");
  if (star == call.size()) return;
  const std::string_view left = trim(call.substr(0, star)), right = trim(call.substr(star + 1));
  for (const Fraction& fraction : kFractions) {
    if (!left.ends_with(fraction.ending) && !right.ends_with(fraction.ending)) continue;
    const std::string_view factor = left.ends_with(fraction.ending) ? right : left;
    const bool is_plain = factor.size() < 20 &&
                          factor.find_first_not_of("0123456789.e") == std::string_view::npos &&
                          find_top_level(call, "+-") == call.size();
    throw InputError(
        is_plain
            ? fmt::format("a fraction takes no factor; give {}0,{}), which has the same results",
                          fraction.uniform, factor)
            : fmt::format("a fraction takes no factor; for a+(b-a) times the fraction, give {}a,b)",
                          fraction.uniform));
  }
}

/// Throws InputError if `call`, whose identifiers are `words`, scales or shifts a normal variate,
/// as `10+2*np.random.randn()` does.
void refuse_scaled_variate(std::string_view call, const std::vector<std::string>& words) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kGeneralForms{
      {{"randn", "numpy.random.normal(a,b)"},
       {"standard_normal", "numpy.random.normal(a,b)"},
       {"normal", "numpy.random.normal(a,b)"},
       {"gauss", "random.gauss(a,b)"},
       {"rnorm", "rnorm(k,a,b)"}}};
  if (find_top_level(call, "*/+-") == call.size()) return;
  for (const auto& [name, general_form] : kGeneralForms) {
    if (std::find(words.begin(), words.end(), name) != words.end())
      throw InputError(fmt::format(
          "a normal variate takes no factor or sum; for a plus b times a standard one, give {}",
          general_form));
  }
}

}  // namespace

void refuse_unsupported_call(std::string_view call) {
  // Function names come early, so a long list of arguments need not be scanned.
  constexpr std::size_t kMaxScannedBytes = 200;
  const std::vector<std::string> words = words_of(call.substr(0, kMaxScannedBytes));
  for (const UnsupportedCall& unsupported : kUnsupportedCalls) {
    for (const std::string& word : words) {
      if (unsupported.names.find(" " + word + " ") != std::string_view::npos)
        throw InputError(std::string(unsupported.reason));
    }
  }
  refuse_indexing(call);
  refuse_generator_object(call);
  refuse_scaled_fraction(call);
  refuse_scaled_variate(call, words);
  const auto is_seeding_function = [](const std::string& word) {
    return word == "seed" || word == "srand" || word == "mt_srand";
  };
  if (std::none_of(words.begin(), words.end(), is_seeding_function)) return;
  throw InputError(fmt::format(
      "the seed is what the search finds, as a whole number, so give only the calls that follow "
      "it{}",
      call.find_first_of("'\"") == std::string_view::npos ? ""
                                                          : "; " + std::string(kStringSeedAdvice)));
}

void refuse_weights(std::string_view weights, std::string_view advice) {
  if (!weights.empty())
    throw InputError(fmt::format("weights are not modelled, only equal chances; {}", advice));
}

}  // namespace ens
