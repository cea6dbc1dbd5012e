#include "lang/calls/call.hpp"

#include <fmt/ranges.h>

#include <array>

#include "base/text.hpp"

namespace ens {

Call Call::parse(std::string_view text, const Warn& warn) {
  static constexpr std::array kLibraries{&kPython, &kNumpy, &kPhp};
  const CallSyntax syntax(text, warn);
  std::vector<std::string_view> examples;
  for (const Library* library : kLibraries) {
    if (std::optional<Call> call = library->read(syntax)) {
      call->library = library;
      return *std::move(call);
    }
    examples.push_back(library->examples);
  }
  throw InputError(
      fmt::format("{} is not a supported call; use {}", quote(text), fmt::join(examples, "; ")));
}

}  // namespace ens
