// A Mersenne Twister that can jump to any offset in its output. "Data field" is Ensemencer's name
// for the whole output of one seed, and an offset is the index of a value in it, from 0.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "ens/integer.hpp"
#include "ens/seeding.hpp"
#include "ens/twister.hpp"

namespace ens {

/// Returns 2^19937-1, the number of values after which either generator repeats.
const Integer& period();

/// A generator that stands at some offset in one seed's data field. `G` is Mt19937 or Mt19937x64.
/// A copy advances independently of the original. It is a `std::uniform_random_bit_generator`, so
/// the distributions of <random> and `std::shuffle` can draw from it.
template <class G>
class BasicField {
 public:
  using result_type = WordOf<G>;

  /// The least and the greatest value.
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  /// Starts at offset 0 of `seed` with the standard seeding, which takes about a microsecond.
  /// Mt19937 treats a seed of more than 32 bits as the original Ensemencer interpreter does:
  /// seeding word 0 is the seed's low half, and word 1 is computed from the whole seed.
  explicit BasicField(std::uint64_t seed = 0);

  /// Starts at offset 0 of `seed` with the given `seeding`. The standard seeding takes 0 to 2^64-1.
  /// Python's takes a seed of any size and ignores its sign. R's reduces the seed modulo 2^32.
  /// Throws InputError if `seeding` does not support the seed or the generator.
  BasicField(Seeding seeding, const Integer& seed);

  /// Returns the value at the current offset, and advances by one.
  WordOf<G> next() {
    if (index_ == G::n) refill();
    return temper<G>(words_[G::n + index_++]);
  }

  /// Acts as next().
  result_type operator()() { return next(); }

  /// Advances by `distance` values, backwards if it is negative. A long distance is covered by a
  /// jump-ahead, whose time grows with the number of bits in `distance`: a few milliseconds for 64
  /// bits, or a fraction of a millisecond if a nearly equal distance was used recently.
  void advance(const Integer& distance);

 private:
  void refill();

  // Room for 2n consecutive words. The current state is the n words from index_ on, and the next
  // value comes from the word after them. index_ == n means that refill() must generate that word.
  std::vector<WordOf<G>> words_;
  std::size_t index_ = 0;
};

using Field = BasicField<Mt19937>;       ///< Gives the values of `std::mt19937`.
using Field64 = BasicField<Mt19937x64>;  ///< Gives the values of `std::mt19937_64`.

}  // namespace ens
