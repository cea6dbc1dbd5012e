#include "solve/equations.hpp"

#include "ens/error.hpp"
#include "mt19937/python_seeding.hpp"
#include "mt19937/r_seeding.hpp"
#include "mt19937/seeding.hpp"

namespace ens {
namespace {

constexpr std::uint32_t kTopBit = ~kLowerMask<Mt19937>;

/// Returns the standard seed whose seeding word number `index` is `word`.
std::uint32_t seed_with_word(std::uint32_t index, std::uint32_t word) {
  for (; index > 0; --index) word = undo_seed_step(word, index);
  return word;
}

/// Solves for x[k+1] given w[k] and w[k+1], by depth-first search over its bits (Hensel lifting).
///
/// In a seeding step a bit affects only higher bits, except for the word's top two. Those two are
/// guessed, and so is the top bit of x[k]. The low j bits of w[k+1] then depend only on the low
/// j + 1 bits of x[k+1], so a wrong choice of a bit shows almost at once.
class AdjacentEquation {
 public:
  AdjacentEquation(std::uint32_t k, std::uint32_t first, std::uint32_t second)
      : k_(k), first_(first), second_(second) {}

  std::vector<std::uint32_t> solve() && {
    for (std::uint32_t guess = 0; guess < 8; ++guess) lift(guess << 31, guess >> 1 << 30, 0);
    return std::move(seeds_);
  }

 private:
  /// `previous` has the top bit of x[k]. `word` has the top two and the `known` low bits of x[k+1].
  void lift(std::uint32_t previous, std::uint32_t word, unsigned known) {
    using G = Mt19937;
    const std::uint32_t middle = seed_step<G>(twist<G>(previous, word, first_), k_ + G::m + 1);
    const std::uint32_t wrong_bits = twist<G>(word, seed_step<G>(word, k_ + 2), middle) ^ second_;
    if (known == 30) {
      if (wrong_bits == 0) seeds_.push_back(seed_with_word(k_ + 1, word));
    } else if ((wrong_bits & ((1U << known) - 1) >> 1) == 0) {
      lift(previous, word, known + 1);
      lift(previous, word | 1U << known, known + 1);
    }
  }

  std::uint32_t k_, first_, second_;
  std::vector<std::uint32_t> seeds_;
};

/// Undoes mix(), and returns the top bit of x[k+227] above the low 31 bits of x[k+228]. mix()
/// shifts that word right, and XORs in the constant `a` if it was odd. Only `a` can set the top
/// bit.
std::uint32_t unmix(LaggedPair pair) {
  const std::uint32_t mixed = pair.early ^ pair.late;
  const std::uint32_t was_odd = mixed >> 31;
  return (mixed ^ was_odd * Mt19937::a) << 1 | was_odd;
}

/// Returns the inverse of `odd` modulo 2^32. Each Newton iteration doubles the correct low bits.
constexpr std::uint32_t inverse_of(std::uint32_t odd) {
  std::uint32_t inverse = odd;  // Correct in its low three bits.
  for (int i = 0; i < 4; ++i) inverse *= 2 - odd * inverse;
  return inverse;
}

/// Returns R's seed whose seeding word number `index` is `word`.
std::uint32_t r_seed_with_word(std::uint32_t index, std::uint32_t word) {
  const r::Formula& formula = r::kFormulas.at[index];
  return (word - formula.addend) * inverse_of(formula.factor);
}

/// Returns Python's seed of one word and its seed of two words that may give the seeding words `q`,
/// the first of which is word number `first_index`, at least 2.
///
/// With the names of mt19937/python_seeding.hpp: four words of q give three words of p, and those
/// give the first pass's addend at one odd and one even index.
std::array<std::uint64_t, 2> python_seeds_with_words(std::uint32_t first_index,
                                                     const std::array<std::uint32_t, 4>& q) {
  std::array<std::uint32_t, 4> p{};
  // second_pass() with a word and an index of 0 is the mask that it XORs into p[i].
  for (std::uint32_t j = 1; j < p.size(); ++j)
    p[j] = (q[j] + first_index + j) ^ python::second_pass(q[j - 1], 0, 0);
  std::array<std::uint32_t, 2> addend_by_parity{};
  for (std::uint32_t j = 2; j < p.size(); ++j) {
    const std::uint32_t i = first_index + j;
    addend_by_parity[i % 2] = p[j] - python::first_pass(p[j - 1], python::kBase.at[i], 0);
  }
  const std::uint64_t low = addend_by_parity[1];
  const std::uint64_t high = addend_by_parity[0] - 1;
  return {low, high << 32 | low};
}

}  // namespace

std::vector<std::uint32_t> seeds_from_adjacent_words(std::uint32_t k, std::uint32_t first,
                                                     std::uint32_t second) {
  return AdjacentEquation(k, first, second).solve();
}

std::array<std::uint32_t, 2> seeds_from_lagged_pair(Seeding seeding, std::uint32_t k,
                                                    LaggedPair pair) {
  const std::uint32_t index = k + kLag + 1;
  const std::array<std::uint32_t, 2> words{unmix(pair) & ~kTopBit, unmix(pair) | kTopBit};
  switch (seeding) {
    case Seeding::standard:
      return {seed_with_word(index, words[0]), seed_with_word(index, words[1])};
    case Seeding::r: return {r_seed_with_word(index, words[0]), r_seed_with_word(index, words[1])};
    case Seeding::python: break;
  }
  throw Error("one pair of values does not determine a seed of Python's");
}

// Five pairs give four whole seeding words.
std::array<std::uint64_t, 2> python_seeds_from_lagged_pairs(
    std::uint32_t k, const std::array<LaggedPair, kPythonPairs>& pairs) {
  std::array<std::uint32_t, kPythonPairs - 1> q{};
  for (std::uint32_t j = 0; j < q.size(); ++j)
    q[j] = (unmix(pairs[j]) & ~kTopBit) | (unmix(pairs[j + 1]) & kTopBit);
  return python_seeds_with_words(k + kLag + 1, q);
}

std::vector<std::uint64_t> seeds_from_first_state(Seeding seeding, const std::uint32_t* state) {
  switch (seeding) {
    case Seeding::standard: return {seed_with_word(1, state[1])};
    case Seeding::r: return {r_seed_with_word(1, state[1])};
    case Seeding::python: break;
  }
  const auto [narrow, wide] = python_seeds_with_words(2, {state[2], state[3], state[4], state[5]});
  if (narrow == wide) return {narrow};
  return {narrow, wide};
}

}  // namespace ens
