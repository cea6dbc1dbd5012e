#include "store/target_list.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "backend/scanner.hpp"
#include "base/text.hpp"
#include "io/text_reader.hpp"

namespace ens {

std::vector<std::string> read_targets(const std::string& path, const Warn& warn) {
  constexpr std::uint64_t kMaxFileBytes = 1'000'000'000;
  TextReader text(path, kMaxFileBytes);
  std::vector<std::string> targets;
  // `seen` holds indices into `targets`, so that no target is stored twice. It never rehashes.
  const auto hash = [&](std::size_t i) { return std::hash<std::string>()(targets[i]); };
  const auto equal = [&](std::size_t i, std::size_t k) { return targets[i] == targets[k]; };
  std::unordered_set<std::size_t, decltype(hash), decltype(equal)> seen(kMaxTargets + 1, hash,
                                                                        equal);
  std::string spaces_warning;
  for (std::string line; text.read_line(line);) {
    if (trim(line).empty()) continue;
    if (line.size() > Pattern::kMaxLength) {
      throw InputError(fmt::format("{}: the target has {}, past the limit of {}", text.location(),
                                   format_count(line.size(), "byte"),
                                   with_commas(Pattern::kMaxLength)));
    }
    if (spaces_warning.empty() && trim(line) != line) {
      spaces_warning =
          fmt::format("{}: the spaces around {} are part of the target, here and on later lines",
                      text.location(), quote(line));
    }
    targets.push_back(line);
    if (!seen.insert(targets.size() - 1).second) targets.pop_back();
    if (targets.size() > kMaxTargets) {
      throw InputError(fmt::format("{} has more than the limit of {}; split the list", text.name(),
                                   format_count(kMaxTargets, "target")));
    }
  }
  if (targets.empty()) throw InputError(text.name() + " holds no targets; give one a line");
  if (warn && !spaces_warning.empty()) warn(spaces_warning);
  return targets;
}

}  // namespace ens
