// ens-stats: counts exactly what the seeds print, and tests the counts against an ideal random map.
#include <fmt/format.h>

#include <algorithm>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "common/forecast.hpp"
#include "common/options.hpp"
#include "common/progress.hpp"
#include "common/signals.hpp"
#include "cpu/device.hpp"
#include "devices/device_opener.hpp"
#include "stats_tool/count_session.hpp"
#include "stats_tool/figures.hpp"

namespace ens::cli {
namespace {

stats::Region read_region(const Arguments& arguments) {
  Query query;
  query.seeding = read_seeding(arguments).value_or(Seeding::standard);
  read_positions(arguments, query);
  return stats::Region(query);
}

unsigned read_length(const Arguments& arguments, unsigned max_length) {
  return static_cast<unsigned>(arguments.number("--length", 0, 1, max_length));
}

KeyKind read_key_kind(const Arguments& arguments) {
  const std::string of = arguments.text("--of", "bytes");
  if (of == "bytes") return KeyKind::bytes;
  return of == "parity" ? KeyKind::parities : KeyKind::whole;
}

stats::StringsTask read_strings(const Arguments& arguments, unsigned max_key_bits) {
  const KeyKind kind = read_key_kind(arguments);
  return {.region = read_region(arguments),
          .kind = kind,
          .length = read_length(arguments, max_key_bits / symbol_bits_of(kind))};
}

std::uint64_t read_memory(const Arguments& arguments) {
  return arguments.has("--memory") ? arguments.parse("--memory", "", parse_byte_size) : kMaxU64;
}

/// Throws InputError if --memory is below the `needed` bytes, which `what` need.
void require_memory(const Arguments& arguments, std::uint64_t needed, const std::string& what) {
  if (needed > read_memory(arguments)) {
    throw InputError(
        fmt::format("the memory cap is too little: {} need {}", what, describe_bytes(needed)));
  }
}

/// Returns `arguments` with fewer --threads if the threads' own buffers, of up to about 1 MiB each,
/// would be large beside --memory.
Arguments with_threads_for_memory(Arguments arguments) {
  constexpr std::uint64_t kThreadsAlwaysAllowed = 16;
  constexpr std::uint64_t kCapPerThread = 8 << 20;
  // MPI ranks on one machine divide its cores, which a number given here would override.
  if (arguments.has("--mpi") && !arguments.has("--threads")) return arguments;
  const std::uint64_t allowed =
      std::max(kThreadsAlwaysAllowed, read_memory(arguments) / kCapPerThread);
  if (resolve_thread_count(read_hardware(arguments).threads) > allowed) {
    note(fmt::format("the memory cap allows only {} threads", allowed));
    arguments.options.at("--threads") = std::to_string(allowed);
  }
  return arguments;
}

void announce(const DeviceSet& device_set, std::uint64_t passes, double seconds,
              const char* container = "table") {
  note("counting on " + device_set.describe());
  if (passes > 1)
    note(
        fmt::format("the {} does not fit in the memory, so it takes {} passes", container, passes));
  warn_if_days(seconds);
}

BiasFindings find_bias(const stats::Region& region, unsigned length, std::uint64_t memory,
                       CountSession& session, DeviceSet& device_set, const std::string& subject) {
  std::vector<stats::Column> columns;
  const auto count = [&](const OnProgress& on_progress) {
    columns = stats::measure_bias(region, length, device_set, on_progress, memory);
  };
  session.run(device_set, count, subject);
  stats::BiasFit fit = stats::fit_bias(columns, region.positions());
  return {region, std::move(columns), std::move(fit)};
}

stats::CoverageTask read_coverage_task(const Arguments& arguments) {
  // A listed string is held as a key, as a row of cells and as text.
  constexpr std::uint64_t kBytesPerListedString = 256;
  stats::CoverageTask task{read_strings(arguments, stats::kMaxKeyBits)};
  if (task.kind != KeyKind::bytes)
    arguments.refuse({"--printable"},
                     task.kind == KeyKind::parities ? "parity strings" : "whole values");
  if (!arguments.has("--missing")) arguments.refuse({"--printable"}, "a count without --missing");
  task.missing = arguments.number("--missing", 0, 0, stats::kMaxMissing);
  task.only_printable = arguments.has("--printable");
  task.memory = read_memory(arguments);
  const std::uint64_t list_bytes = std::min(task.missing, task.last_key()) * kBytesPerListedString;
  if (list_bytes > 2 * stats::kBufferAllowance)
    require_memory(arguments, list_bytes, "the strings of --missing");
  return task;
}

int coverage(const Arguments& arguments, const DeviceOpener& opener) {
  const stats::CoverageTask task = read_coverage_task(arguments);
  DeviceSet device_set = opener.device_set();
  stats::PassPlan passes{};
  device_set.run_with_retries([&] { passes = stats::plan_passes(task, device_set); });
  CountSession session(arguments);
  announce(device_set, passes.count, stats::seconds_for_coverage(task, passes, device_set),
           task.needs_sorting() ? "list" : "table");
  stats::Coverage counts;
  session.run(device_set, [&](const OnProgress& on_progress) {
    counts = stats::measure_coverage(task, passes, device_set, on_progress, note);
  });
  stats::CoverageFit fit = stats::fit_coverage(task, counts);
  const CoverageFindings findings{task, std::move(counts), std::move(fit)};
  session.deliver(findings, [&] {
    note("counting bytes at each position, for the report");
    return figures_of(findings) + heat_map(find_bias(task.region, task.length, task.memory, session,
                                                     device_set, "the count for the report"));
  });
  return kDone;
}

int covering(const Arguments& arguments, const DeviceOpener& opener) {
  arguments.refuse({"--window"}, "covering, which finds the window");
  const stats::CoveringTask task{read_strings(arguments, stats::kMaxTableBits),
                                 read_memory(arguments)};
  DeviceSet device_set = opener.device_set();
  double seconds = 0;
  device_set.run_with_retries([&] { seconds = stats::seconds_for_covering(task, device_set); });
  CountSession session(arguments);
  announce(device_set, /*passes=*/1, seconds);
  stats::Covering found;
  session.run(device_set, [&](const OnProgress& on_progress) {
    found = stats::find_covering(task, device_set, on_progress);
  });
  const CoveringFindings findings{task, found, stats::fit_covering(task, found.window)};
  session.deliver(findings, [&] { return figures_of(findings); });
  return kDone;
}

int bias(const Arguments& arguments, const DeviceOpener& opener) {
  const stats::Region region = read_region(arguments);
  const unsigned length = read_length(arguments, stats::kMaxBiasLength);
  const std::uint64_t memory = read_memory(arguments);
  require_memory(arguments, stats::min_bias_memory(length), "the counters");
  DeviceSet device_set = opener.device_set();
  CountSession session(arguments);
  const stats::BiasEstimate estimate = stats::estimate_bias(region, length, device_set, memory);
  announce(device_set, estimate.passes, estimate.seconds);
  const BiasFindings findings = find_bias(region, length, memory, session, device_set, "the count");
  session.deliver(findings, [&] { return figures_of(findings); });
  return kDone;
}

/// Opens the CPU, with as many of the wanted threads as fit the memory.
DeviceSet open_cpu_for(const stats::NeighboursTask& task, const Arguments& arguments) {
  if (arguments.text("--backend") == "cuda" || arguments.has("--devices") ||
      arguments.has("--mpi")) {
    throw InputError(
        "neighbours has no GPU kernel, and runs on the CPU of one machine; leave out --backend "
        "cuda, --devices and --mpi");
  }
  require_memory(arguments, stats::neighbours_bytes(task, 1), "the sums and one thread's values");
  const std::uint64_t memory = std::min(read_memory(arguments), available_memory() / 2);
  const unsigned wanted = resolve_thread_count(read_hardware(arguments).threads);
  unsigned threads = wanted;
  while (threads > 1 && stats::neighbours_bytes(task, threads) > memory) --threads;
  if (threads < wanted) note("the memory allows only " + format_count(threads, "thread"));
  return DeviceSet({open_cpu(threads)});
}

int neighbours(const Arguments& arguments) {
  arguments.refuse({"--window"}, "neighbours, whose --length gives the offsets");
  const stats::NeighboursTask task{.region = read_region(arguments),
                                   .length = read_length(arguments, stats::kMaxNeighbourLength),
                                   .distance = arguments.number("--distance", 1, 1)};
  const std::uint64_t pairs = task.pairs();
  DeviceSet cpu = open_cpu_for(task, arguments);
  CountSession session(arguments);
  announce(cpu, /*passes=*/1, stats::seconds_for_neighbours(task, cpu));
  std::vector<PairSums> columns;
  session.run(cpu, [&](const OnProgress& on_progress) {
    columns = stats::measure_neighbours(task, cpu, on_progress);
  });
  stats::NeighboursFit fit = stats::fit_neighbours(columns, pairs);
  const NeighboursFindings findings{task, std::move(columns), std::move(fit)};
  session.deliver(findings, [&] { return figures_of(findings); });
  return kDone;
}

using Action = std::function<int(const Arguments&)>;

/// Wraps `action` in what all the commands share: the limit on threads, and the exit on a signal.
Action counting_action(Action action) {
  return [action = std::move(action)](const Arguments& arguments) {
    try {
      return action(with_threads_for_memory(arguments));
    } catch (const Interrupted&) {
      return signal_exit_code();
    }
  };
}

Command command() {
  Section seeds = position_options();
  seeds.options.push_back(seeding_option());
  Section hardware = hardware_options();
  hardware.options.push_back(
      {"--memory", "SIZE",
       "Cap each device's memory, such as 512M; less takes more passes, or fewer threads"});
  hardware.options.push_back(mpi_option());
  const Option of{"--of", "bytes|parity|value", "What the strings are made of (default bytes)"};
  return {
      "ens-stats",
      "count exactly what the seeds of MT19937 print",
      "",
      "Every seed and offset that is asked for is counted; nothing is sampled. Beside each "
      "count stands what an ideal random map would give.",
      {seeds,
       {"Results",
        {{"--format", "table|json|csv", "How to write them (default table)"},
         output_option("--output", "Where to write them (default: standard output)"),
         output_option("--report", "Also write an HTML page with plots"),
         progress_option()}},
       hardware},
      {},
      {},
      {{"coverage",
        "which strings some seed prints, and how often",
        "",
        "Up to 32 bits, a table takes a byte or more for each string: 4 GiB for four bytes. Longer "
        "strings are listed and sorted, at 8 bytes a place on the CPU.",
        {{"Strings",
          {required({"--length", "K", "1 to 8 bytes, 1 to 64 parities, or 1 or 2 values"}),
           of,
           {"--missing", "N", "List the first N strings that no seed prints"},
           {"--printable", "", "Keep that list to printable ASCII"}}}},
        {{"ens-stats coverage --length 2 --seeds 0..65535 --missing 5 --printable",
          "Which pairs of letters these seeds cannot print."},
         {"ens-stats coverage --length 2 --seeds 0..255 --window 1000 --report pairs.html",
          "How far into the field one must look."}},
        counting_action(on_first_rank(coverage)),
        {}},
       {"covering",
        "the least window in which the seeds print every string",
        "",
        "It takes a bit for each string, and up to twice as much again: 1.5 GiB for four bytes.",
        {{"Strings",
          {required({"--length", "K", "1 to 4 bytes, 1 to 32 parities, or 1 value"}), of}}},
        {{"ens-stats covering --length 2 --seeds 0..255",
          "How long a skip any two bytes need, after one byte of input."}},
        counting_action(on_first_rank(covering)),
        {}},
       {"bias",
        "how often each byte and parity comes at each position",
        "",
        "Position p is offset + p, for each offset of the window.",
        {{"Positions", {required({"--length", "K", "1 to 4096 positions"})}}},
        {{"ens-stats bias --length 8 --seeds 0..2^24-1",
          "Whether low seeds favour any byte early on."}},
        counting_action(on_first_rank(bias)),
        {}},
       {"neighbours",
        "whether the outputs of seeds s and s + 1 are independent",
        "",
        "At each position, compares the values of two seeds that are D apart: their correlation, "
        "and how often each bit differs. It runs only on the CPU.",
        {{"Pairs",
          {required({"--length", "K", "1 to 4096 positions"}),
           {"--distance", "D", "Compare seed s with seed s + D (default 1)"}}}},
        {{"ens-stats neighbours --seeding r --length 200 --seeds 1..20000",
          "Whether the runs of a loop over set.seed(i) are independent."}},
        counting_action(neighbours),
        {}}}};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
