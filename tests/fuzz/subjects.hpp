// The parsers of users' input, each with the properties that must hold whatever it is given.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ens::test {

struct FuzzSubject {
  std::string_view name;

  /// Throws InputError if the input is refused, and std::logic_error if a property fails.
  void (*parse)(std::string_view input);

  /// Good inputs, for mutations to start from.
  std::vector<std::string> samples;
};

const std::vector<FuzzSubject>& fuzz_subjects();

/// Whether the subject accepts the input. A refusal must be one line of text.
bool accepts(const FuzzSubject& subject, std::string_view input);

}  // namespace ens::test
