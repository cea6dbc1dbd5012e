// Each seeding as a cursor: a generator for one thread that lives in registers, with no state
// array. Every cursor type has
//
//   Cursor(seed, offset)          Starts at the value at `offset`.
//   next()                        Returns the current value's untempered word, and moves on.
//   skip()                        Moves on without making the word.
//   for_each_word(seed, action)   Calls action(i, j, x[i + j]) for every seeding word, in no set
//                                 order. i is even. j is a constant, so an address needs no
//                                 arithmetic for it.
//
// A cursor serves only the shallow values, at offsets below n - m (227 for MT19937). It may move to
// offset n - m, but no further: Python's cursor would read past the end of its table.
#pragma once

#include <type_traits>

#include "kernels/seeding_steps.cuh"
#include "kernels/sink_interface.cuh"
#include "mt19937/python_seeding.hpp"
#include "mt19937/r_seeding.hpp"

namespace ens::gpu {

/// Implements for_each_word() for a seeding in which x[0] is `word`, and x[i] is
/// `next(x[i-1], i, phase)`. `phase` is for balanced_seed_step().
template <class G, class Action, class Next>
__device__ void for_each_chained_word(WordOf<G> word, const Action& action, const Next& next) {
  constexpr std::uint32_t kUnrolled = 16;
#pragma unroll 1
  for (std::uint32_t i = 0; i < G::n; i += kUnrolled) {
#pragma unroll
    for (std::uint32_t j = 0; j < kUnrolled; ++j) {
      action(i, j, word);
      word = next(word, i + j + 1, j);
    }
  }
}

/// The standard seeding. Value k is made from the near words x[k] and x[k+1], and the far word
/// x[k+397]. Each seeding word follows from the one before, so two running words are enough:
///   value    0      1      2
///   near     0, 1   1, 2   2, 3
///   far      397    398    399
template <class G>
class StandardCursor {
 public:
  using Generator = G;
  using Word = WordOf<G>;
  using Seed = Word;

  template <class Action>
  __device__ static void for_each_word(Seed seed, const Action& action) {
    for_each_chained_word<G>(seed, action, [](Word word, std::uint32_t i, std::uint32_t phase) {
      return balanced_seed_step<G>(word, i, phase);
    });
  }

  __device__ StandardCursor(Word seed, std::uint32_t offset) : near_(seed), far_(seed) {
    // Nearly all of a search's time goes here. Unrolled, a step is a shift, an XOR and a
    // multiply-add whose addend is a constant.
#pragma unroll
    for (unsigned i = 1; i <= G::m; ++i) far_ = balanced_seed_step<G>(far_, i, i - 1);
#pragma unroll 1
    while (offset_ < offset) skip();
  }

  /// Rebuilds a cursor from the near_word() and far_word() that it had at `offset`.
  __device__ static StandardCursor resumed(Word near_word, Word far_word, std::uint32_t offset) {
    StandardCursor cursor;
    cursor.near_ = near_word;
    cursor.far_ = far_word;
    cursor.offset_ = offset;
    return cursor;
  }

  __device__ Word near_word() const { return near_; }
  __device__ Word far_word() const { return far_; }

  __device__ void skip() {
    ++offset_;
    near_ = seed_step<G>(near_, offset_);
    far_ = seed_step<G>(far_, offset_ + G::m);
  }

  __device__ Word next() {
    const Word first = near_;
    const Word middle = far_;
    skip();
    return twist<G>(first, near_, middle);
  }

 private:
  StandardCursor() = default;

  Word near_, far_;
  std::uint32_t offset_ = 0;
};

static __constant__ python::BaseWords python_base = python::kBase;

/// After an early stop, values 0 and 1 may be wrong. backend/early_stop.hpp explains its use.
enum class SeedingLength { full, early_stop };

/// Python's seeding, init_by_array, in the notation of mt19937/python_seeding.hpp. Its second pass
/// needs the words of the first. They do not fit registers, so the first pass is run twice: once by
/// itself to reach its last word, and again alongside the second.
class PythonCursor {
 public:
  using Generator = Mt;
  using Seed = std::uint64_t;

  template <class Action>
  __device__ static void for_each_word(Seed seed, const Action& action) {
    const Key key(seed);
    const Passes start = key.start();
    Passes passes = start;
    action(0, 0, python::kFirstWord);
    key.run(passes, 2, Mt::n, action);
    action(0, 1, python::second_pass(passes.q, start.q, 1));
  }

  __device__ PythonCursor(Seed seed, std::uint32_t offset,
                          SeedingLength length = SeedingLength::full)
      : key_(seed), near_(key_.start()), far_(near_) {
    const auto nothing = [](std::uint32_t, std::uint32_t, std::uint32_t) {};
    key_.run(far_, 2, Mt::m + 1, nothing);
    if (offset < 2 && length == SeedingLength::full) {
      Passes end = far_;
      key_.run(end, Mt::m + 1, Mt::n, nothing);
      second_ = python::second_pass(end.q, near_.q, 1);
    }
#pragma unroll 1
    while (offset_ < offset) skip();
  }

  __device__ void skip() {
    ++offset_;
    first_ = second_;
    const std::uint32_t addend = offset_ % 2 == 0 ? key_.odd : key_.even;
    Key::step(near_, offset_ + 1, addend);
    Key::step(far_, offset_ + Mt::m, addend);
    second_ = near_.q;
  }

  __device__ std::uint32_t next() {
    const std::uint32_t word = twist<Mt>(first_, second_, far_.q);
    skip();
    return word;
  }

 private:
  /// The words of the first pass and of the second at one index.
  struct Passes {
    std::uint32_t p, q;
  };

  /// What the first pass adds at odd and at even indices, for a seed of one or two words.
  struct Key {
    __device__ explicit Key(Seed seed)
        : odd(static_cast<std::uint32_t>(seed)), even(python::even_addend(seed)) {}

    /// Runs the first pass, and returns the words from which both passes go on to index 2.
    __device__ Passes start() const {
      const std::uint32_t first = python::first_pass(python::kBaseSeed, python_base.at[1], odd);
      std::uint32_t p = python::first_pass(first, python_base.at[2], even);
      p = python::first_pass(p, python_base.at[3], odd);
#pragma unroll 10
      for (std::uint32_t i = 4; i < Mt::n; i += 2) {
        p = python::first_pass(p, python_base.at[i], even);
        p = python::first_pass(p, python_base.at[i + 1], odd);
      }
      return {first, python::first_pass(p, first, even)};
    }

    __device__ static void step(Passes& passes, std::uint32_t i, std::uint32_t addend) {
      passes.p = python::first_pass(passes.p, python_base.at[i], addend);
      passes.q = python::second_pass(passes.q, passes.p, i);
    }

    /// Takes both passes through the indices `from` to `to` - 1, and calls `action` with each word
    /// of the second. `from` and `to` are even.
    template <class Action>
    __device__ void run(Passes& passes, std::uint32_t from, std::uint32_t to,
                        const Action& action) const {
#pragma unroll 4
      for (std::uint32_t i = from; i < to; i += 2) {
        step(passes, i, even);
        action(i, 0, passes.q);
        step(passes, i + 1, odd);
        action(i, 1, passes.q);
      }
    }

    std::uint32_t odd, even;
  };

  Key key_;
  // At the indices offset_ + 1 and offset_ + m. At offset 0, near_ is what Key::start() returns.
  Passes near_, far_;
  // The seeding words offset_ and offset_ + 1.
  std::uint32_t first_ = python::kFirstWord, second_ = 0;
  std::uint32_t offset_ = 0;
};

static __constant__ r::Formulas r_formulas = r::kFormulas;

/// R's seeding, a linear congruential generator. A table of closed forms gives the words at any
/// offset directly, and the cursor takes single seeding steps from there.
class RCursor {
 public:
  using Generator = Mt;
  using Seed = std::uint32_t;

  template <class Action>
  __device__ static void for_each_word(Seed seed, const Action& action) {
    for_each_chained_word<Mt>(
        r_formulas.at[0].word_for(seed), action,
        [](std::uint32_t word, std::uint32_t, std::uint32_t) { return r::step(word); });
  }

  __device__ RCursor(Seed seed, std::uint32_t offset)
      : near_(r_formulas.at[offset].word_for(seed)),
        far_(r_formulas.at[offset + Mt::m].word_for(seed)) {}

  __device__ void skip() {
    near_ = r::step(near_);
    far_ = r::step(far_);
  }

  __device__ std::uint32_t next() {
    const std::uint32_t word = twist<Mt>(near_, r::step(near_), far_);
    skip();
    return word;
  }

 private:
  // The seeding words k and k + m, for the current offset k.
  std::uint32_t near_, far_;
};

/// Calls `action` with a std::type_identity of the MT19937 cursor for `seeding`.
template <class Action>
void with_cursor(Seeding seeding, const Action& action) {
  switch (seeding) {
    case Seeding::standard: return action(std::type_identity<StandardCursor<Mt>>());
    case Seeding::python: return action(std::type_identity<PythonCursor>());
    case Seeding::r: return action(std::type_identity<RCursor>());
  }
}

}  // namespace ens::gpu
