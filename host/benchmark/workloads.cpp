#include "benchmark/workloads.hpp"

#include <set>

#include "ens/field.hpp"

namespace ens {

Query call_query(std::string_view call, std::string_view results, std::uint64_t window,
                 const Integer& offset) {
  Query query;
  query.results = Results::values(call, results);
  query.offset = offset;
  query.window = window;
  return query;
}

Query text_query(std::string_view text, std::uint64_t window, const Integer& offset) {
  Query query;
  query.pattern = Pattern::text(text);
  query.offset = offset;
  query.window = window;
  return query;
}

std::vector<std::string> sample_targets(std::size_t count, std::size_t length, std::uint8_t lowest,
                                        std::uint8_t highest) {
  Field64 random(length);
  std::set<std::string> targets;
  while (targets.size() < count) {
    std::string target;
    while (target.size() < length)
      target += static_cast<char>(lowest + random.next() % (highest - lowest + 1U));
    targets.insert(target);
  }
  return {targets.begin(), targets.end()};
}

std::vector<Workload> standard_workloads() {
  Query many;
  many.targets = sample_targets(10'000, 4);
  Query pinned;
  pinned.pattern = Pattern::values("2657703298,0x57000000..0x57FFFFFF");
  Query python = text_query("Hi", 1);
  python.seeding = Seeding::python;
  Query braintwist;
  braintwist.language = Language::braintwist;
  braintwist.pattern = Pattern::brainfuck(",[.,]+]");
  constexpr std::string_view kDice = "4 2 6 5 3 2 6 4 6 3 5 2";
  const auto window_of = [](std::uint64_t offsets) {
    Query query;
    query.window = offsets;
    return query;
  };
  return {
      {"Hi", text_query("Hi", 1)},
      {"10,000 targets", many},
      {"an exact value and a byte", pinned},
      {"Hi with Python's seeding", python},
      {"braintwist", braintwist},
      {"Hi at offset 10^9", text_query("Hi", 1, 1'000'000'000)},
      {"Hi! in a window of 200", text_query("Hi!", 200)},
      {"Hi! in a window of 10,000", text_query("Hi!", 10'000)},
      {"one seed's endless window", text_query("Hi!", UINT64_MAX, Integer(1) << 64)},
      {"Python's dice", call_query("random.randint(1,6)", kDice)},
      {"NumPy's dice", call_query("np.random.randint(1,7)", kDice)},
      {"PHP's dice", call_query("mt_rand(1,6)", kDice)},
      {"R's dice", call_query("sample(6,12,TRUE)", kDice)},
      {"NumPy's 5 cards of 52", call_query("np.random.choice(52,5,replace=False)", "7 33 2 48 19")},
      {"Python's dice in a window of 1,000", call_query("random.randint(1,6)", kDice, 1000)},
      {"listing every hit of H", text_query("H", 1), Work::listing},
      {"coverage of 2 bytes", window_of(1), Work::histogram, 2},
      {"coverage of 4 bytes", window_of(1), Work::histogram, 4},
      {"coverage of 8 bytes", window_of(1), Work::key_list, 8},
      {"coverage of 3 bytes in a window of 10,000", window_of(10'000), Work::histogram, 3},
      {"the sieve, for 2 seeds", window_of(UINT64_MAX), Work::sieve, 2}};
}

}  // namespace ens
