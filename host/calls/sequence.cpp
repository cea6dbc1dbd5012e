#include "calls/sequence.hpp"

#include <fmt/ranges.h>

#include <array>

#include "base/text.hpp"
#include "base/utf8.hpp"
#include "calls/arithmetic.hpp"
#include "calls/nearest_calls.hpp"
#include "calls/unsupported_calls.hpp"

namespace ens {
namespace {

constexpr std::array kLibraries{&kPython, &kNumpy, &kPhp, &kCpp, &kRuby, &kR};

/// Parses `text` as a call of `library`, with any arithmetic after it. Returns nullopt if the
/// library has no such function.
std::optional<Call> read_as(const Library& library, std::string_view text, const Warn& warn) {
  CallSyntax syntax(text, library.dialect, warn);
  std::optional<Call> call = library.read(syntax);
  if (call) apply_arithmetic(syntax, *call);
  return call;
}

/// Returns the valid qualified spellings of a call such as `randint(1,6)` or `rng.randint(1,6)`,
/// worded for a message: "random.randint(1,6) for Python".
std::vector<std::string> qualified_spellings(std::string_view text) {
  std::vector<std::string> spellings;
  const std::size_t start = text.starts_with("int(") ? 4 : 0;
  const std::size_t dot = text.substr(0, text.find('(', start)).find('.');
  const std::size_t object = dot == std::string_view::npos ? 0 : dot + 1 - start;
  for (const Library* library : kLibraries) {
    if (library->name_prefix.empty()) continue;
    const std::string spelling = std::string(text).replace(start, object, library->name_prefix);
    try {
      if (read_as(*library, spelling, {}))
        spellings.push_back(
            fmt::format("{} for {}", escape_invisible(spelling, 80), library->name));
    } catch (const InputError&) {  // The library has the function, but not with these arguments.
    }
  }
  return spellings;
}

/// Parses one call with the first library that recognises it. Throws InputError otherwise, with
/// suggestions.
std::pair<const Library*, Call> read_call(std::string_view text, const Warn& warn) {
  refuse_unsupported_call(text);
  const std::string_view name = trim(text.substr(0, text.find('(')));
  const bool is_qualified = name.find('.') != std::string_view::npos;
  const bool is_rand = name == "rand";
  const std::string postscript = is_rand ? ". " + std::string(kMatlabRandAdvice) : "";
  for (const Library* library : kLibraries) {
    try {
      if (std::optional<Call> call = read_as(*library, text, warn))
        return {library, *std::move(call)};
    } catch (const InputError& error) {
      const std::vector<std::string> spellings = qualified_spellings(text);
      if (spellings.empty() || is_qualified) throw;
      throw InputError(fmt::format("as a call of {}'s, {}; or else write {}{}", library->name,
                                   error.what(), fmt::join(spellings, ", or "), postscript));
    }
  }
  if (const std::vector<std::string> spellings = qualified_spellings(text); !spellings.empty()) {
    const char* const fault =
        is_qualified ? "is not a supported call; if it is made on one of these libraries' Mersenne "
                       "Twisters,"
                     : "does not name its library;";
    throw InputError(fmt::format("{} {} write {}{}", quote(text), fault,
                                 fmt::join(spellings, ", or "), postscript));
  }
  throw InputError(fmt::format(
      "{} is not a supported call; the nearest are {}. The manual's page on library calls has all",
      quote(text), fmt::join(nearest_calls(name, kLibraries), ", ")));
}

bool is_plain_word(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return is_letter(c) || is_digit(c) || c == '_' || (c & 0x80) != 0;
  });
}

}  // namespace

CallSequence CallSequence::parse(std::string_view text, const Warn& warn) {
  CallSequence sequence;
  for (const std::string_view part : split_top_level(without_byte_order_mark(text), ';')) {
    auto [library, call] = read_call(part, warn);
    if (sequence.library != nullptr && sequence.library != library)
      throw InputError(fmt::format(
          "{} is a call of {}'s, and {} is one of {}'s, which has a generator of its own",
          quote(sequence.calls[0].text), sequence.library->name, quote(call.text), library->name));
    sequence.library = library;
    sequence.text += (sequence.calls.empty() ? "" : ";") + call.text;
    sequence.calls.push_back(std::move(call));
  }
  if (sequence.calls.empty())
    throw InputError("the call is empty; give one such as random.randint(1,6)");
  return sequence;
}

std::vector<Integer> CallSequence::draw(const NextValue& next, std::size_t count) const {
  std::vector<Integer> results;
  results.reserve(count);
  for_each_call(count, [&](const Call& call, std::size_t /*first*/, std::size_t wanted) {
    call.draw(next, wanted, results);
  });
  return results;
}

std::size_t CallSequence::results_per_round() const {
  std::size_t results = 0;
  for (const Call& call : calls) results += call.results;
  return results;
}

bool CallSequence::are_characters() const {
  return std::all_of(calls.begin(), calls.end(),
                     [](const Call& call) { return call.outcomes->are_characters(); });
}

std::string CallSequence::show(std::span<const Integer> results) const {
  const bool is_text = are_characters();
  std::string shown;
  for_each_result(results.size(), [&](const Outcomes& outcomes, std::size_t i) {
    const std::string result = outcomes.show(results[i]);
    if (!is_text && i > 0) shown += ' ';
    shown += is_text || !outcomes.is_string(result) || is_plain_word(result)
                 ? result
                 : python_literal(result);
  });
  return shown;
}

std::vector<std::string> CallSequence::split_shown(std::string_view shown) const {
  if (are_characters()) return characters_of(shown);
  std::vector<std::string> results;
  for (const std::string_view word : split(shown, ' '))
    results.push_back(word.starts_with('\'') ? unquote(word) : std::string(word));
  return results;
}

}  // namespace ens
