// The text of a call, taken apart. Its numbers and strings are read as the call's own language
// reads them. Nothing is ever run.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/warn.hpp"
#include "ens/integer.hpp"

namespace ens {

/// What a number that starts with 0 means, such as 0777.
enum class LeadingZero { octal, forbidden };

/// A name and its arguments.
class CallSyntax {
 public:
  /// Text that is no call has no name.
  CallSyntax(std::string_view text, Warn warn);

  [[nodiscard]] bool is(std::string_view wanted, std::size_t arity) const {
    return name == wanted && arguments.size() == arity;
  }

  /// All the arguments, each a sum of products and powers. Throws InputError.
  [[nodiscard]] std::vector<Integer> integers(LeadingZero leading_zero) const;

  std::string_view whole, name;
  std::vector<std::string_view> arguments;

 private:
  Warn warn_;
};

/// Such as `mt_rand(1,6)`.
std::string call_text(std::string_view name, const std::vector<Integer>& arguments);

}  // namespace ens
