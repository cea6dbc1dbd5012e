// Character c is decided by Python's random(), which reads the values at offsets 2c and 2c + 1. The
// length of the text selects one of three methods:
//
//   about 4 characters   search the seeds in order, on the devices
//   up to 113            construct a seed of 313 words (keys.cpp)
//   up to 2,000          solve for a whole state (state_solver.cpp), and invert the seeding
#include "synth/seed/writer.hpp"

#include "backend/self_test.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"
#include "lang/seed/interpreter.hpp"
#include "lang/seed/model.hpp"
#include "mt19937/python_seeding.hpp"
#include "sweep/first_match.hpp"
#include "synth/seed/keys.hpp"

namespace ens::synth {
namespace {

/// Returns a worker that finds a block's lowest seed for `text`: `device` lists the candidates of
/// `probe`, and the decoder confirms them. `text` and `probe` must outlive the worker.
FirstMatchSweep::Worker make_seed_worker(Device& device, std::string_view text,
                                         const SharedProbe& probe) {
  return [text, &probe, scanner = std::shared_ptr(device.make_scanner()),
          test = SelfTest(device)](const Block& block) mutable -> std::optional<std::uint64_t> {
    test.check(*scanner, probe, block, /*will_count=*/false);
    for (const Candidate candidate : scanner->find(probe, block)) {
      const std::uint64_t seed = block.first_seed + position_of(candidate);
      if (SeedDecoder(seed).decode(text.size()) == text) return seed;
    }
    return std::nullopt;
  };
}

/// Returns the lowest seed below `seed_count` that decodes to `text`, if there is one. Returns
/// nullopt without searching if the expected number of hits is a half or less.
std::optional<std::uint64_t> lowest_seed(std::string_view text, std::uint64_t seed_count,
                                         DeviceSet& device_set) {
  const OutputModel& model = seed_model();
  Query query;
  query.pattern = Pattern::text(text);
  const double seeds_per_hit = 1 / model.chance(query);
  if (seeds_per_hit >= 2 * to_double(seed_count)) return std::nullopt;
  const ValueTests translated = model.value_tests(query).value_or(ValueTests());
  const SharedProbe probe =
      probe_for(std::get<Pattern>(translated.tests), 0, model.traits.source).probe;
  const auto start_worker = [&](Device& device) { return make_seed_worker(device, text, probe); };
  return FirstMatchSweep{start_worker, seeds_per_hit}.run(
      SearchSpace({{0, seed_count - 1}}, 1, probe->source), *probe, device_set);
}

/// Returns the range of first values that put random() within `fractions` whatever the second value
/// is. A fraction has 53 bits: the top 27 of the first value, then the top 26 of the second.
ValueRange first_value_range(const ResultRange& fractions) {
  const auto top_27_bits = [](const Integer& fraction) {
    return static_cast<std::uint32_t>(fraction.get_ui() >> 26);
  };
  return {(top_27_bits(fractions.low) + 1) << 5, (top_27_bits(fractions.high) << 5) - 1};
}

Integer seed_for(std::string_view text, const Options& options, DeviceSet& device_set) {
  check_seed_text(text);
  std::vector<ValueRange> values;
  for (const char character : text) values.push_back(first_value_range(fractions_for(character)));
  if (text.empty()) return 0;
  // At the default effort, this many seeds almost surely hold any text of four characters.
  if (const auto lowest = lowest_seed(text, options.scaled(350'000'000), device_set))
    return *lowest;
  return python::seed_of(values.size() <= kMaxShortKeyRanges
                             ? find_short_key(values, options.scaled(1 << 25))
                             : key_for_state(solve_for_state(values)));
}

}  // namespace

std::string write_seed(std::string_view text, const Options& options, DeviceSet& device_set) {
  if (text.size() > kMaxSeedCharacters) {
    throw InputError("the text has " + format_count(text.size(), "character") +
                     ", past the limit of " + with_commas(kMaxSeedCharacters));
  }
  std::string program = SeedProgram{text.size(), seed_for(text, options, device_set)}.text();
  const SeedProgram read_back = SeedProgram::parse(program);
  if (SeedDecoder(read_back.seed).decode(read_back.length) != text)
    throw RunError("the program does not decode to its text; please report this");
  return program;
}

}  // namespace ens::synth
