#include "benchmark/known_answers.hpp"

namespace ens {

// The values come from NTL (the jumps), CPython and R.
std::vector<KnownAnswer> known_answers() {
  return {
      {"seed 0 at offset 10^12", Seeding::standard, 0, 1'000'000'000'000, "1860452746 ? 9456744"},
      {"seed 1 at offset 2^128", Seeding::standard, 1, Integer(1) << 128,
       "3531178415 ? 3583478664"},
      {"Python's seed 2^32+5", Seeding::python, 4294967301, 0, "675479763 ? 1213270837"},
      {"R's seed 42", Seeding::r, 42, 0, "3929062039 ? 1228959944"}};
}

bool finds(Scanner& scanner, const KnownAnswer& known) {
  const SharedProbe probe =
      probe_for(Pattern::values(known.values), known.offset, {Generator::mt19937, known.seeding})
          .probe;
  const Block block{.first_seed = known.seed, .seeds = 2, .first_offset = 0, .width = 1};
  return scanner.find(probe, block) == std::vector{make_candidate(0)};
}

}  // namespace ens
