// ens-gpu-search: finds the seeds and offsets at which MT19937's output matches a pattern.
//
// A search such as `--target Hi` takes this path:
//
//   1. main() passes command() to cli::run(), which parses the options and calls search().
//   2. search() turns the options into a SearchTask, loads any checkpoint, and opens the devices.
//   3. run_session() (tools/search_tool/session.cpp) opens the output and calls the driver.
//   4. run_search() (host/search/driver.cpp) has the devices scan blocks of positions, replays
//      their candidates on the reference interpreter, and delivers the hits in order.
//   5. SearchOutput (host/store/search_output.hpp) writes each hit, and saves checkpoints.
#include <cmath>

#include "common/options.hpp"
#include "common/progress.hpp"
#include "devices/device_opener.hpp"
#include "registry/output_models.hpp"
#include "search_tool/inventory.hpp"
#include "search_tool/session.hpp"
#include "store/target_list.hpp"

namespace ens::cli {
namespace {

/// Throws InputError if two options would both read standard input.
void refuse_sharing_standard_input(const Arguments& arguments) {
  for (const std::string option : {"--values-file", "--targets-file"}) {
    if (arguments.text(option) == "-" && arguments.text("--seeds-file") == "-")
      throw InputError(option + " and --seeds-file cannot both be standard input");
  }
}

/// Fills `reading` as read_pattern() does.
Query read_query(const Arguments& arguments, std::vector<std::string>& reading) {
  refuse_sharing_standard_input(arguments);
  Query query = read_pattern(arguments, reading);
  const OutputModel::Traits& traits = output_model_of(query).traits;
  if (!traits.supports_any_query) arguments.refuse({"--targets-file"}, traits.name);
  read_positions(arguments, query);
  query.limit = arguments.number("--limit", *query.limit, /*min_value=*/1);
  if (arguments.has("--all")) query.limit.reset();

  if (arguments.has("--targets-file")) {
    query.targets = read_targets(arguments.text("--targets-file"), note);
    query.ignore_case = arguments.has("--ignore-case");
  } else if (length_of(query) == 0) {
    throw InputError("nothing to find; give --target, --hex, --parity, --values or --targets-file");
  }
  return query;
}

HitFormat read_format(const Arguments& arguments) {
  const std::string name = arguments.text("--format");
  if (name == "jsonl") return HitFormat::jsonl;
  if (name == "csv") return HitFormat::csv;
  return HitFormat::table;
}

SearchOutput::Options read_output_options(const Arguments& arguments) {
  return {.format = read_format(arguments),
          .output = arguments.text("--output", "-"),
          .checkpoint = arguments.options.at("--checkpoint"),
          .is_best_prefix = arguments.has("--best")};
}

SessionLimits read_limits(const Arguments& arguments) {
  return {.time_limit_seconds = arguments.has("--time-limit")
                                    ? arguments.parse("--time-limit", "", parse_seconds)
                                    : HUGE_VAL,
          .checkpoint_interval_seconds = arguments.parse("--checkpoint-every", "3", parse_seconds)};
}

/// The tool's action. With --mpi it runs on rank 0 only.
int search(const Arguments& arguments, const DeviceOpener& opener) {
  const Hardware hardware = read_hardware(arguments);
  if (arguments.has("--list-devices")) return list_devices(hardware);
  if (arguments.has("--benchmark")) return benchmark(hardware, arguments);
  arguments.refuse({"--benchmark-only"}, "a search, but only to --benchmark");

  const SessionLimits limits = read_limits(arguments);
  std::vector<std::string> reading;
  const SearchTask task(read_query(arguments, reading), arguments.has("--count"),
                        arguments.parse("--shard", "1/1", Shard::parse));
  SearchOutput output(task, read_output_options(arguments), note);
  int exit_code = kDone;
  if (output.state().finished) {
    exit_code = report_finished(arguments, task, output);
  } else {
    DeviceSet device_set = opener.device_set();
    exit_code = run_session(arguments, task, output, device_set, limits);
  }
  if (exit_code == kNothingFound) {
    for (const std::string& line : reading) note(line);
  }
  return exit_code;
}

Command command() {
  Section patterns = pattern_options();
  patterns.options.push_back(
      excluding({"--target", "--hex", "--values", "--values-file", "--parity", "--call"},
                {"--targets-file", "FILE", "One target a line, all found in one sweep"}));
  Section hardware = hardware_options();
  hardware.options.push_back(
      excluding({"--mpi"}, {"--list-devices", "", "Show what can search here"}));
  hardware.options.push_back(
      excluding({"--mpi", "--list-devices"},
                {"--benchmark", "", "Time common work on each device, and check its results"}));
  hardware.options.push_back(
      {"--benchmark-only", "REGEX", "With --benchmark: only the lines whose names match"});
  return {
      .name = "ens-gpu-search",
      .summary = "find the seeds and offsets where MT19937 gives a pattern",
      .operands = "",
      .details =
          "A value's byte is its top eight bits, and its parity its lowest bit. Hits come in order "
          "of "
          "seed and then offset, and each is replayed on the reference interpreter before it is "
          "printed.",
      .sections = {patterns,
                   position_options(),
                   {"Results",
                    {{"--limit", "N", "The lowest N hits, for each target (default 10)"},
                     excluding({"--limit"}, {"--all", "", "Every hit"}),
                     excluding({"--limit", "--all"}, {"--count", "", "Only the number of hits"}),
                     excluding({"--targets-file"},
                               {"--best", "",
                                "The hits of the longest start of the pattern that has any"}),
                     {"--format", "table|jsonl|csv", "How to write them (default table)"},
                     output_option("--output", "Where to write them (default: standard output)"),
                     progress_option()}},
                   {"Long searches",
                    {output_option("--checkpoint",
                                   "Save progress there; the same command again carries on"),
                     {"--checkpoint-every", "TIME", "How often to save it (default 3s)"},
                     {"--time-limit", "TIME",
                      "Stop after 90s, 30m, 12h or 2d, with exit code 3 if unfinished"},
                     {"--shard", "I/N", "Search only part I, from 1, of N consecutive parts"},
                     mpi_option()}},
                   hardware},
      .examples =
          {{"ens-gpu-search --target Hi", "The ten lowest seeds that start by printing Hi."},
           {"ens-gpu-search --target 'Hi!' --seeds 0 --window 1e8 --all",
            "Every such place in seed 0's first hundred million values."},
           {R"(ens-gpu-search --hex '?? 3? 0a' --parity '1??' --seeds 0..2^20-1 --count)",
            "How many of those seeds give an odd value, then 0x30 to 0x3f, then a line feed."},
           {"ens-gpu-search --call 'random.randint(1,6)' --values '4 2 6 5 3 2 6 4 6 3 5 2' "
            "--limit 1",
            "The lowest seed that makes Python roll these."},
           {"ens-gpu-search --lang braintwist --target ',[.,]+]' --limit 1",
            "A one-seed cat program."}},
      .action = on_first_rank(search)};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
