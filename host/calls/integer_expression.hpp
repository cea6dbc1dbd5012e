// Evaluates the integer expressions in a call's arguments, by recursive descent:
//
//   shift   = sum {"<<" sum}
//   sum     = product {("+" | "-") product}
//   product = signed {"*" signed}
//   signed  = ("+" | "-") signed | power
//   power   = atom [("**" | "^") signed]
//   atom    = literal | constant | "(" shift ")" | "int(" shift ")"
//
// These operators have this order of precedence in every modelled language that has them, with one
// exception: `^` is a power here, as it is in R.
#pragma once

#include <string_view>

#include "calls/syntax.hpp"

namespace ens {

/// Returns the value of `text`, with literals and constants read as in `dialect`. Throws InputError
/// if `text` is malformed, is not a whole number, or is too large.
Integer evaluate_integer(std::string_view text, const Dialect& dialect);

/// Returns whether the expression `text` has a literal such as `2.5` or `1e3`, outside any int(),
/// which makes its value a float in a program.
bool has_float_literal(std::string_view text);

}  // namespace ens
