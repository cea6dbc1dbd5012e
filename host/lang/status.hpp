#pragma once

namespace ens {

/// Why an interpreter's run() returned. Interpreters do no input or output of their own.
enum class Status {
  running,      ///< The steps that it was given are used up.
  needs_input,  ///< Call feed() or end_input(), then run() again.
  halted,
};

}  // namespace ens
