// The calls of Python's, NumPy's and PHP's generators. draw() is the reference for each: it follows
// its library step by step.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/warn.hpp"
#include "ens/integer.hpp"
#include "ens/seeding.hpp"

namespace ens {

enum class Library { python, numpy, php };

/// Those whose calls give what Call::draw() does, as a sentence would name them.
constexpr std::string_view versions_of(Library library) {
  switch (library) {
    case Library::python: return "Python 3.2 and later";
    case Library::numpy: return "NumPy's legacy generator, after numpy.random.seed(n)";
    case Library::php: break;
  }
  return "PHP 7.2 and later, and for mt_rand() with no range 7.1 too";
}

struct Call {
  enum class Kind {
    bits,       ///< as many bits as `count` needs: whole values first, and the top of the last
    fraction,   ///< 27 bits of one value above 26 of the next, over 2^53
    below,      ///< Python's: bit_length(count) bits, until they are below `count`
    masked,     ///< NumPy's: the low bits that `count - 1` needs, until they are below `count`
    remainder,  ///< PHP's: a value below a multiple of `count`, modulo `count`
  };

  /// Throws InputError, with what is supported.
  static Call parse(std::string_view text, const Warn& warn = {});

  std::string text;  ///< as a program would have it, with no spaces
  Library library;
  Kind kind;
  Integer first, count;                ///< of its results
  std::vector<std::string> choices{};  ///< the characters of `choice`

  [[nodiscard]] Seeding seeding() const {
    return library == Library::python ? Seeding::python : Seeding::standard;
  }

  /// Which of its results it returns, from 0, given the generator's values.
  [[nodiscard]] Integer draw(const std::function<std::uint32_t()>& next) const;

  /// That result as its language prints it.
  [[nodiscard]] std::string show(const Integer& index) const;
};

}  // namespace ens
