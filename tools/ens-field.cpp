// ens-field: prints one seed's values from any offset on, or the results that a library call makes
// of them. Ensemencer's name for a seed's sequence of values is the data field.
#include <fmt/format.h>

#include "base/text.hpp"
#include "base/utf8.hpp"
#include "calls/sequence.hpp"
#include "common/options.hpp"
#include "ens/field.hpp"
#include "io/output.hpp"
#include "lang/braintwist/decoder.hpp"
#include "store/seed_list.hpp"

namespace ens::cli {
namespace {

/// Returns the field of the generator `G` at offset 0, for --seed and the seeding in use.
template <class G>
BasicField<G> seeded_field(const Arguments& arguments) {
  const Seeding seeding = read_output_model(arguments, Language::ensemencer).traits.source.seeding;
  if (seeding == Seeding::python) return {seeding, arguments.parse("--seed", "0", parse_signed)};
  const ValueSource source{G::w == 32 ? Generator::mt19937 : Generator::mt19937_64, seeding};
  return {seeding, arguments.parse("--seed", "0", [&](const std::string& text) {
            return parse_seed(text, source);
          })};
}

/// Prints the results of --call. A result's offset is that of the first value that its call reads.
int show_results(const Arguments& arguments) {
  const CallSequence calls = arguments.parse(
      "--call", "", [](const std::string& text) { return CallSequence::parse(text); });
  const std::string format = arguments.text("--format", "table");
  if (format == "raw" || arguments.text("--generator", "mt19937") != "mt19937")
    throw InputError("a call's results are of mt19937, as a table or as words");
  Field field = seeded_field<Mt19937>(arguments);
  Integer offset = arguments.parse("--offset", "0", parse_integer);
  const std::uint64_t count =
      arguments.number("--count", std::max<std::size_t>(10, calls.results_per_round()));
  const std::size_t width =
      std::max<std::size_t>(6, Integer(offset + 2 * Integer(count)).get_str().size());
  field.advance(offset);
  OutputFile out;
  if (format == "table") out.write(fmt::format("{:>{}}  result\n", "offset", width));
  const NextValue next_value = [&] {
    ++offset;
    return field.next();
  };
  std::vector<Integer> results;
  calls.for_each_call(count, [&](const Call& call, std::uint64_t /*first*/, std::size_t wanted) {
    const std::string start =
        format == "table" ? fmt::format("{:>{}}  ", offset.get_str(), width) : "";
    results.clear();
    call.draw(next_value, wanted, results);
    for (const Integer& result : results)
      out.write(start + escape_for_terminal(call.outcomes->show(result)) + "\n");
  });
  out.finish();
  return kDone;
}

/// Prints the values of the generator `G`.
template <class G>
int show_values(const Arguments& arguments) {
  BasicField<G> field = seeded_field<G>(arguments);
  Integer offset = arguments.parse("--offset", "0", parse_integer);
  const std::uint64_t count = arguments.number("--count", 10);
  const std::string format = arguments.text("--format", "table");
  const bool as_raw = format == "raw";
  const bool as_words = format == "words";
  field.advance(offset);

  OutputFile out;
  const std::size_t width = std::max<std::size_t>(6, Integer(offset + count).get_str().size());
  const auto row = [&](const auto& offset_text, const auto& value, const auto& byte,
                       const auto& character, const auto& parity, const auto& instruction) {
    out.write(fmt::format("{:>{}}  {:>{}}  {:<4}  {:<9}  {:>6}", offset_text, width, value,
                          G::w == 32 ? 10 : 20, byte, character, parity));
    out.write(G::w == 32 ? "\n" : fmt::format("  {}\n", instruction));
  };
  if (!as_raw && !as_words) row("offset", "value", "byte", "character", "parity", "braintwist");
  for (std::uint64_t i = 0; i < count; ++i) {
    const WordOf<G> value = field.next();
    const auto byte = static_cast<char>(value >> (G::w - 8));
    if (as_raw) {
      out.write({&byte, 1});
    } else if (as_words) {
      out.write(std::to_string(value) + "\n");
    } else {
      row(offset.get_str(), value, to_hex({&byte, 1}), escape({&byte, 1}, " "), value & 1,
          kBrainfuckAlphabet[value & 7]);
      ++offset;
    }
  }
  out.finish();
  return kDone;
}

int show_field(const Arguments& arguments) {
  if (arguments.has("--call")) return show_results(arguments);
  if (arguments.text("--generator") == "mt19937-64") return show_values<Mt19937x64>(arguments);
  return show_values<Mt19937>(arguments);
}

Command command() {
  return {
      .name = "ens-field",
      .summary = "show a stretch of the data field",
      .operands = "",
      .details = "Any offset is reached within a fraction of a second, by jump polynomials.",
      .sections =
          {{"Options",
            {{"--seed", "S", "The seed (default 0); of any size for Python"},
             seeding_option(),
             call_option("Show the results of this call"),
             {"--offset", "N", "The first offset, of any size (default 0)"},
             {"--count", "K",
              "How many values or results (default 10, or a call's whole list if that is longer)"},
             {"--format", "table|words|raw",
              "A table (the default), a decimal value a line, or each value's top byte"},
             {"--generator", "mt19937|mt19937-64",
              "Ensemencer's (the default), or braintwist's"}}}},
      .examples = {{"ens-field --seed 100713 --count 2", "The values behind a hit."},
                   {"ens-field --offset 2^19937-2 --count 3 --format words",
                    "The end of the period, and its start again."}},
      .action = show_field};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
