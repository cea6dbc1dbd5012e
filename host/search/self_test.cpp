#include "search/self_test.hpp"

#include "sweep/device.hpp"

namespace ens {

void self_test(Scanner& scanner, Language language, bool is_shallow) {
  const auto expect = [&](const Pattern& pattern, const Block& block, std::uint64_t seed,
                          std::uint64_t offset) {
    const std::vector answer{make_candidate((seed - block.first_seed) * block.width + offset)};
    if (scanner.find(probe_for(pattern, 0, language).probe, block) != answer) {
      throw_failed_self_test();
    }
  };
  if (language == Language::braintwist) {
    expect(Pattern::brainfuck(",[.,]+]"), {848400, 32, 0, 1}, 848406, 0);
  } else if (is_shallow) {
    expect(Pattern::text("Hi"), {100700, 32, 0, 1}, 100713, 0);
  } else {
    expect(Pattern::text("Hi"), {64, 8, 0, 1000}, 70, 314);
  }
}

}  // namespace ens
