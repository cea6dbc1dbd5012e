#include "calls/nearest_calls.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <utility>

#include "base/numeric.hpp"
#include "base/text.hpp"

namespace ens {
namespace {

/// Returns the Levenshtein distance of `a` and `b`, as a share of the longer one's length.
double relative_edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);  // The distances from a prefix of `a` to each of `b`.
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (c == b[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return to_double(row.back()) / to_double(std::max<std::size_t>({1, a.size(), b.size()}));
}

/// The name of a call in lower case, split after its last `.` or `::`.
struct QualifiedName {
  explicit QualifiedName(std::string_view call) {
    constexpr std::size_t kMaxLength = 100;
    std::string name = to_lower(call.substr(0, std::min(kMaxLength, call.find_first_of("(<"))));
    if (name.starts_with("np.")) name.replace(0, 2, "numpy");
    qualifier = name.substr(0, name.find_last_of(".:") + 1);
    function = name.substr(qualifier.size());
  }

  std::string qualifier, function;
};

}  // namespace

std::vector<std::string> nearest_calls(std::string_view name,
                                       std::span<const Library* const> libraries) {
  constexpr std::size_t kCallsNamed = 3;
  constexpr double kQualifierWeight = 0.4;  // Relative to the function's own name.
  const QualifiedName typed(name);
  std::multimap<double, std::string> by_distance;
  for (const Library* library : libraries) {
    for (const std::string_view form : split(library->calls, ' ')) {
      const std::string call = std::string(library->name_prefix) + std::string(form);
      const QualifiedName known(call);
      by_distance.emplace(
          relative_edit_distance(typed.function, known.function) +
              kQualifierWeight * relative_edit_distance(typed.qualifier, known.qualifier),
          fmt::format("{} for {}", call, library->name));
    }
  }
  std::vector<std::string> nearest;
  for (const auto& [distance, call] : by_distance) {
    if (nearest.size() < kCallsNamed) nearest.push_back(call);
  }
  return nearest;
}

}  // namespace ens
