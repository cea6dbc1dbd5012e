#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

#include "ens/error.hpp"

namespace ens {

/// What a call of Python, NumPy, PHP, C++, Ruby or R must return, time after time. The call is
/// written as in its language, such as `random.randint(1,6)`, `mt19937()%100` or `sample(10)`.
/// Several, with `;` between them, are made in turn, and one that returns a list gives its items.
/// Both factories throw InputError for an unknown call, and for a result that it cannot give.
class Results {
 public:
  Results() = default;

  /// Such as `[4, 2, ?, 1..3]`. A fraction matches what rounds, or is cut, to its digits.
  static Results values(std::string_view call, std::string_view list);

  /// The characters that the call picks, or whose codes the call returns.
  static Results text(std::string_view call, std::string_view characters);

  [[nodiscard]] std::size_t size() const;

  // These three are internal.
  struct Details;
  explicit Results(Details details);
  [[nodiscard]] const Details& details() const { return *details_; }

 private:
  std::shared_ptr<const Details> details_;
};

}  // namespace ens
