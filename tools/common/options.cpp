#include "common/options.hpp"

#include "base/text.hpp"
#include "calls/pasted/value_file.hpp"
#include "calls/pasted/value_list.hpp"
#include "calls/results.hpp"
#include "cpu/device.hpp"
#include "io/file.hpp"
#include "registry/output_models.hpp"
#include "store/seed_list.hpp"

namespace ens::cli {

Option language_option(const std::string& help) {
  std::string names;
  for (const Language language : all_languages()) {
    names.append(names.empty() ? "" : "|").append(output_model_of(language).traits.name);
  }
  return {"--lang", names, help};
}

std::optional<Language> read_language(const Arguments& arguments) {
  const std::string name = arguments.text("--lang");
  return find_language([&](const OutputModel& model) { return model.traits.name == name; });
}

Language language_of_file(const std::string& path) {
  const auto has_its_extension = [&](const OutputModel& model) {
    return to_lower(path).ends_with(model.traits.extension);
  };
  return find_language(has_its_extension).value_or(Language::ensemencer);
}

Option seeding_option() {
  return {"--seeding", "std|python|r|R",
          "That of C++, NumPy, PHP and Ruby (the default), of Python's random.seed, or of R's "
          "set.seed"};
}

std::optional<Seeding> read_seeding(const Arguments& arguments) {
  for (const Seeding seeding : kSeedings) {
    if (to_lower(arguments.text("--seeding")) == name_of(seeding)) return seeding;
  }
  return std::nullopt;
}

Option call_option(const std::string& help) {
  return {"--call", "CALL",
          help +
              ", of Python, NumPy, PHP, C++, Ruby or R, such as 'random.randint(1,6)', "
              "'mt19937()%100' or "
              "'sample(10)'. Several, with ; between, are made in turn. It implies the seeding"};
}

const OutputModel& read_output_model(const Arguments& arguments, Language language) {
  const auto normalise = [](const std::string& text) {
    return CallSequence::parse(text, warn).text;
  };
  const std::string call = arguments.has("--call") ? arguments.parse("--call", "", normalise) : "";
  const std::optional<Seeding> seeding = read_seeding(arguments);
  const OutputModel& model = output_model_of(language, seeding.value_or(Seeding::standard), call);
  if (seeding.value_or(model.traits.source.seeding) != model.traits.source.seeding) {
    arguments.refuse({"--seeding"}, call.empty() ? model.traits.name : call);
  }
  return model;
}

Section pattern_options() {
  return {
      "Pattern",
      {{"--target", "TEXT",
        "The bytes of consecutive values, as typed (UTF-8, no escapes); with --call, its results "
        "as characters"},
       {"--ignore-case", "", "Let ASCII letters have either case"},
       excluding({"--target"}, {"--hex", "DIGITS",
                                "The same in hex, such as '48 ?? 6?'; ? is any nibble. With "
                                "--call, each byte is one result"}),
       excluding({"--target", "--hex"},
                 {"--values", "LIST",
                  "Whole 32-bit values, or a call's results, such as "
                  "'2357136044,?,10..99' or '[4, 0, 3]'; ?*N is N that were not seen"}),
       excluding({"--target", "--hex", "--values"},
                 {"--values-file", "FILE", "The same from a file"}),
       {"--parity", "BITS",
        "The same values' parities, such as '1?0'; alone or with one of the above"},
       seeding_option(),
       call_option("Find the results of this call, repeated"),
       {"--alphabet", "TEXT",
        "With --call and --target: character i of TEXT, from 0, stands for the result i"},
       language_option("With braintwist, --target is the Brainfuck that a one-seed program "
                       "starts with, ? is any instruction, and seeds have 64 bits. With seed, it "
                       "is the start of a Befunge text")}};
}

namespace {

/// Passes the text of --values or --values-file to `take`, if either was given.
void read_values(const Arguments& arguments, const std::function<void(const std::string&)>& take) {
  if (arguments.has("--values")) arguments.parse("--values", "", take);
  if (arguments.has("--values-file")) read_value_file(arguments.text("--values-file"), take);
}

/// Returns the results that the options require of `call`; empty if they give none.
Results read_call_results(const Arguments& arguments, std::string_view call, const Warn& explain) {
  arguments.refuse({"--parity", "--ignore-case"}, "a call");
  Results results;
  read_values(arguments,
              [&](const std::string& list) { results = results_of_values(call, list, explain); });
  if (arguments.has("--hex")) {
    results = arguments.parse("--hex", "", [&](const std::string& digits) {
      return results_of_hex(call, digits, explain);
    });
  }
  if (arguments.has("--target")) {
    results = arguments.parse("--target", "", [&](const std::string& text) {
      return arguments.has("--alphabet")
                 ? results_of_token(call, text, arguments.text("--alphabet"), explain)
                 : Results::text(call, text);
    });
  }
  if (results.size() > 0) {
    for (const std::string& line : results.details().warnings) warn(line);
  }
  return results;
}

/// Returns the pattern that the options require of the values of `model`; empty if they give none.
Pattern read_value_pattern(const Arguments& arguments, const OutputModel& model,
                           const Warn& explain) {
  Pattern pattern;
  read_values(arguments, [&](const std::string& list) {
    pattern = pattern_of_values(list, {.warn = warn, .explain = explain});
  });
  if (arguments.has("--target")) {
    pattern = arguments.parse("--target", "", [&](const std::string& text) {
      return model.pattern_for(text, arguments.has("--ignore-case"));
    });
  }
  if (arguments.has("--hex")) pattern = arguments.parse("--hex", "", Pattern::hex);
  if (arguments.has("--parity")) {
    pattern = arguments.parse("--parity", "", [&](const std::string& text) {
      return pattern.size() > 0 ? pattern & Pattern::parity(text) : Pattern::parity(text);
    });
  }
  if (pattern.size() > 0 && !arguments.has("--target"))
    arguments.refuse({"--ignore-case"}, "a pattern that is not text");
  return pattern;
}

}  // namespace

Query read_pattern(const Arguments& arguments, std::vector<std::string>& reading) {
  Query query;
  query.language = read_language(arguments).value_or(Language::ensemencer);
  const OutputModel& model = read_output_model(arguments, query.language);
  const OutputModel::Traits& traits = model.traits;
  query.seeding = traits.source.seeding;
  if (!traits.supports_any_query)
    arguments.refuse({"--hex", "--values", "--values-file", "--ignore-case"}, traits.name);
  if (arguments.has("--alphabet") && (traits.call.empty() || !arguments.has("--target")))
    throw InputError(
        "--alphabet needs the --call that gives the indices, and the token as --target");

  const Warn explain = [&](const std::string& line) { reading.push_back(line); };
  if (traits.call.empty()) {
    query.pattern = read_value_pattern(arguments, model, explain);
  } else {
    query.results = read_call_results(arguments, traits.call, explain);
  }
  return query;
}

Section position_options() {
  return {"Where",
          {{"--seeds", "A..B",
            "A range, one seed, or a comma list of both (default: all; for Python's, those below "
            "2^32)"},
           excluding({"--seeds"},
                     {"--seeds-file", "FILE", "The same from a file, on any number of lines"}),
           {"--offset", "N", "The first offset, of any size (default 0)"},
           {"--window", "W", "How many offsets, from there on (default 1)"}}};
}

void read_positions(const Arguments& arguments, Query& query) {
  const ValueSource source = output_model_of(query).traits.source;
  if (arguments.has("--seeds")) {
    query.seeds = arguments.parse(
        "--seeds", "", [&](const std::string& text) { return parse_seeds(text, source, warn); });
  }
  if (arguments.has("--seeds-file")) {
    query.seeds = read_seeds(arguments.text("--seeds-file"), source, warn);
  }
  query.offset = arguments.parse("--offset", "0", parse_integer);
  query.window = arguments.number("--window", /*fallback=*/1, /*min_value=*/1);
}

Section hardware_options() {
  return {
      "Hardware",
      {{"--backend", "auto|cuda|cpu", "The default, auto, uses every GPU, or else the CPU"},
       {"--devices", "LIST", "Only these GPUs, such as 0,1"},
       {"--threads", "N", "CPU threads (default: one for each core)"},
       {"--cpu-target", "NAME", "Use this instruction set, such as AVX2, in place of the best"}}};
}

Hardware read_hardware(const Arguments& arguments) {
  constexpr std::uint64_t kLastDevice = 1023;
  Hardware hardware;
  const std::string backend = arguments.text("--backend", "auto");
  if (backend == "cuda") hardware.backend = Backend::cuda;
  if (backend == "cpu") hardware.backend = Backend::cpu;
  if (hardware.backend == Backend::cpu) arguments.refuse({"--devices"}, "--backend cpu");
  hardware.threads = static_cast<unsigned>(
      arguments.number("--threads", /*fallback=*/0, /*min_value=*/1, kMaxThreads));
  if (arguments.has("--devices")) {
    arguments.parse("--devices", "", [&](const std::string& list) {
      for (const std::string_view item : split_numbers(list)) {
        hardware.devices.push_back(static_cast<int>(parse_u64(item, 0, kLastDevice)));
      }
    });
  }
  if (arguments.has("--cpu-target")) arguments.parse("--cpu-target", "", use_cpu_target);
  return hardware;
}

}  // namespace ens::cli
