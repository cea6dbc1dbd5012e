// A search for Seed text is a search for results of `random.random()`, one range for each
// character.
#include "lang/seed/model.hpp"

#include <algorithm>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"
#include "lang/seed/interpreter.hpp"

namespace ens {
namespace {

/// Replays a hit by decoding its text. A pattern tests the top byte of a value, so each character
/// is reported as the top byte of one. Its parity is that of its ASCII code.
class SeedReplayer : public Replayer {
 public:
  Replay replay(std::uint64_t seed, const Integer& offset, std::size_t length) override {
    Replay replay{.hit = {.seed = seed,
                          .offset = offset,
                          .bytes = SeedDecoder(seed).decode(length),
                          .parity = {}}};
    for (const char character : replay.hit.bytes) {
      replay.values.push_back(static_cast<std::uint32_t>(character) << 24);
      replay.hit.parity += is_odd(character) ? '1' : '0';
    }
    return replay;
  }
};

/// Returns the range of `random.random()` results that gives each character of `pattern`.
std::vector<ResultRange> fractions_of(const Pattern& pattern) {
  std::vector<ResultRange> ranges;
  for (const ValueTest& test : pattern.tests())
    ranges.push_back(fractions_for(static_cast<char>(byte_of(test.bits))));
  return ranges;
}

class SeedModel : public OutputModel {
 public:
  SeedModel()
      : OutputModel({.name = "seed",
                     .extension = ".seed",
                     .synth_advice = "ens-synth seed, which writes any text",
                     .source = {Generator::mt19937, Seeding::python},
                     .supports_any_query = false}) {}

  void check(const Query& query) const override {
    const auto& tests = query.pattern.tests();
    const auto is_character = [](const ValueTest& test) {
      return test.mask == 0xFF000000 && test.low == 0 && test.high == UINT32_MAX;
    };
    if (tests.empty() || !std::all_of(tests.begin(), tests.end(), is_character) ||
        query.offset != 0 || query.window != 1)
      throw InputError("a Seed search takes one text, at offset 0 and window 1");
    (void)fractions_of(query.pattern);  // Throws for a character that Seed lacks.
  }

  [[nodiscard]] std::optional<ValueTests> value_tests(const Query& query) const override {
    return ens::value_tests(CallSequence::parse("random.random()"), fractions_of(query.pattern));
  }

  [[nodiscard]] double chance(const Query& query) const override {
    return std::pow(96.0, -to_double(query.pattern.size()));
  }

  [[nodiscard]] Pattern pattern_for(std::string_view text, bool /*ignore_case*/) const override {
    check_seed_text(text);
    return Pattern::text(text);
  }

  [[nodiscard]] std::unique_ptr<Replayer> make_replayer() const override {
    return std::make_unique<SeedReplayer>();
  }

  [[nodiscard]] std::string program_for(const Hit& hit) const override {
    return SeedProgram{.length = hit.bytes.size(), .seed = hit.seed}.text();
  }

  [[nodiscard]] bool recognises_program(std::string_view program) const override {
    return program.find_first_not_of("0123456789 ") == std::string_view::npos &&
           split(program, ' ').size() == 2;
  }

  [[nodiscard]] std::string output_of(std::string_view program, const Hit& hit) const override {
    if (!recognises_program(program)) return {};
    const SeedProgram other = SeedProgram::parse(program);
    return other.length == hit.bytes.size() ? SeedDecoder(other.seed).decode(other.length) : "";
  }
};

}  // namespace

const OutputModel& seed_model() {
  static const SeedModel model;
  return model;
}

}  // namespace ens
