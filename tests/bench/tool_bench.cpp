// Benchmarks of whole commands, most of them against a count of `Hi` over the same seeds.
#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <random>

#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "bench/versus.hpp"
#include "synth/ensemencer/printer.hpp"
#include "synth/ensemencer/proof.hpp"
#include "synth/ensemencer/straight_writer.hpp"

namespace ens::bench {
namespace {

/// Returns the seeds per second of the command line `words`, run on the first `seeds` seeds.
Rate command(const std::string& words, double seeds) {
  return timed(seeds, [=] {
    run_tool(fmt::format("{} -q --backend cpu --cpu-target $TARGET --seeds 0..{:.0f}", words,
                         seeds - 1));
  });
}

Rate sweep(double seeds, const std::string& options = "") {
  return command("ens-gpu-search --target Hi --count " + options, seeds);
}

Rate coverage(int length, double seeds, const std::string& options = "") {
  return command(fmt::format("ens-stats coverage --length {} {}", length, options), seeds);
}

/// `neighbours` may take three times as long as `bias` with the same `options` and seeds.
int neighbours_vs_bias(const char* name, const std::string& options, double seeds,
                       int distance = 1) {
  return versus(
      name, command(fmt::format("ens-stats neighbours --distance {} {}", distance, options), seeds),
      command("ens-stats bias " + options, seeds), 1 / 3.0, /*rounds=*/3);
}

/// Returns the rate of a search that lists its hits, so that a checkpoint has output to flush. It
/// runs for long enough to save several checkpoints.
Rate listing(bool with_checkpoint) {
  return [=] {
    const std::string stem =
        std::filesystem::temp_directory_path() / fmt::format("ens-bench-{}", getpid());
    const double rate = command("ens-gpu-search --target Hi --all --output " + stem + ".hits" +
                                    (with_checkpoint ? " --checkpoint " + stem + ".saved" : ""),
                                0x1p30)();
    for (const char* suffix : {".hits", ".saved"}) std::filesystem::remove(stem + suffix);
    return rate;
  };
}

/// Returns `size` bytes that are random, but repeat every `period` bytes.
std::string periodic_text(std::size_t size, std::size_t period) {
  std::mt19937 random(1);
  std::string text(size, 0);
  for (std::size_t i = 0; i < size; ++i)
    text[i] = i < period ? static_cast<char>(random()) : text[i - period];
  return text;
}

synth::Options printer_options() {
  return {.effort = 1, .max_skip = synth::kDefaultPrinterMaxSkip, .threads = usable_cores()};
}

/// Returns the bytes per second of writing a printer for periodic_text(`size`, `period`).
Rate printing(std::size_t size, std::size_t period = SIZE_MAX) {
  return timed(to_double(size),
               [=] { synth::write_printer(periodic_text(size, period), printer_options()); });
}

/// As printing(), for straight code alone, with no search for repeats.
Rate printing_straight(std::size_t size) {
  return timed(to_double(size), [=] {
    const std::string text = periodic_text(size, SIZE_MAX);
    synth::prove_printer(
        synth::write_straight({.output = text, .next = synth::kHalt}, printer_options()), text);
  });
}

const int kPrinters[] = {
    versus("print/no_repeats_vs_straight_code_1kB", printing(1000), printing_straight(1000),
           1 / 1.2, /*rounds=*/3),
    versus("print/no_repeats_vs_straight_code_200kB", printing(200'000), printing_straight(200'000),
           1 / 1.2, /*rounds=*/3),
    versus("print/2MB_vs_200kB", printing(2'000'000), printing(200'000), 1 / 1.5, /*rounds=*/3),
    versus("print/2MB_vs_200kB_with_repeats", printing(2'000'000, 100'000),
           printing(200'000, 10'000), 1 / 1.5, /*rounds=*/3),
};

const int kCommands[] = {
    versus("stats/length_1_vs_count", coverage(1, 0x1p27), sweep(0x1p27), 1 / 1.3),
    versus("stats/length_2_vs_count", coverage(2, 0x1p27), sweep(0x1p27), 1 / 1.3),
    versus("stats/length_3_vs_count", coverage(3, 0x1p27), sweep(0x1p27), kNoTarget),
    versus("stats/length_4_of_all_seeds_vs_count", coverage(4, 0x1p32), sweep(0x1p32), 1 / 3.0,
           /*rounds=*/1),
    versus("stats/length_5_vs_count", coverage(5, 0x1p28), sweep(0x1p28), 1 / 2.5, /*rounds=*/3),
    versus("stats/length_8_vs_count", coverage(8, 0x1p28), sweep(0x1p28), 1 / 2.5, /*rounds=*/3),
    versus("stats/length_8_of_all_seeds_in_4G_vs_count", coverage(8, 0x1p32, "--memory 4G"),
           sweep(0x1p32), 1 / 12.0, /*rounds=*/1),
    // 1,041,878 is the window in which the seeds 0..255 cover every string of three bytes.
    versus("stats/covering_vs_coverage", command("ens-stats covering --length 3", 256),
           coverage(3, 256, "--window 1041878"), 0.5),
    neighbours_vs_bias("stats/neighbours_vs_bias_length_8", "--length 8", 0x1p26),
    neighbours_vs_bias("stats/neighbours_vs_bias_length_8_far_apart", "--length 8", 0x1p26,
                       /*distance=*/1000),
    neighbours_vs_bias("stats/neighbours_vs_bias_length_200_of_r", "--length 200 --seeding r",
                       0x1p22),
    neighbours_vs_bias("stats/neighbours_vs_bias_length_4096", "--length 4096", 0x1p18),
    // The rates are of seeds, and half as many values a second at 900 positions is the target.
    versus("stats/bias_900_vs_227", command("ens-stats bias --length 900", 0x1p20),
           command("ens-stats bias --length 227", 0x1p22), 0.5 * 227 / 900),
    versus("search/best_vs_sweep", command("ens-gpu-search --target Hello,World --best", 0x1p28),
           sweep(0x1p28), 1 / 1.1),
    versus("long/checkpoint_vs_none", listing(true), listing(false), 0.98, /*rounds=*/5),
    versus("long/two_ranks_vs_two_threads",
           command("mpirun -n 2 ens-gpu-search --target Hi --count --mpi --threads 1", 0x1p31),
           sweep(0x1p31, "--threads 2"), 0.9, /*rounds=*/3),
};

}  // namespace
}  // namespace ens::bench
