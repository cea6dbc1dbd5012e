// The strings and numbers inside a call, read as the call's own language reads them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/warn.hpp"
#include "ens/integer.hpp"

namespace ens {

/// What a number that starts with 0 means, such as 0777.
enum class LeadingZero { octal, forbidden };

/// A sum of products and powers, with `**` or `^`. Throws InputError.
Integer read_integer(std::string_view text, LeadingZero leading_zero, const Warn& warn);

/// The bytes of a Python string with its quotes. Throws InputError.
std::string unquote(std::string_view literal);

/// With no space and no `|`, which would part the columns of a table.
std::string python_literal(std::string_view text);

/// The same call with escapes for what a shell would act on between double quotes.
std::string shell_safe(std::string_view python);

/// Each in UTF-8. Throws InputError.
std::vector<std::string> characters_of(std::string_view text);

}  // namespace ens
