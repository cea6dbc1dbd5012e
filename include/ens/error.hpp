#pragma once

#include <stdexcept>

namespace ens {

/// The base of everything that the library throws. `what()` is one line for the user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The request is wrong, and would fail again on any machine. The tools exit 2.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A sound request could not be finished: a device, the disk or a limit. The tools exit 3.
class RunError : public Error {
 public:
  using Error::Error;
};

}  // namespace ens
