// Benchmarks of Python's and R's seedings, and of searches for the results of library calls. Most
// have a search for bytes as their baseline.
#include <fmt/format.h>

#include "bench/versus.hpp"
#include "benchmark/workloads.hpp"
#include "calls/model.hpp"
#include "calls/sequence.hpp"

namespace ens::bench {
namespace {

/// Returns the rate of counting a short text with `seeding`.
Rate bytes_with(Seeding seeding, std::uint64_t window = 1, const Integer& offset = 0) {
  Query query = text_query(window == 1 ? "Hi" : "Hi!", window, offset);
  query.seeding = seeding;
  return counting(query);
}

/// Returns the seeds per second of a brute-force loop in CPython.
Rate cpython_loop() {
  static constexpr unsigned kSeeds = 100'000;
  return timed(kSeeds, [] {
    run_tool(fmt::format(
        "python3 -c 'import random\nfor s in range({}): random.seed(s); random.getrandbits(8)'",
        kSeeds));
  });
}

/// The least rate of any call at offset 0, as a fraction of the rate of a search for bytes.
constexpr double kTargetAtOffset0 = 0.75;

double target_for(std::string_view call, std::uint64_t window, std::uint64_t offset) {
  if (offset > 0) return kNoTarget;
  if (window == 1) return kTargetAtOffset0;
  const bool are_dice = call == "python_dice" || call == "numpy_dice";
  return are_dice && window <= 1000 ? 0.4 : kNoTarget;
}

/// Registers the basic calls at each window and offset. Each has enough results that hits are as
/// rare as those of `Hi!`.
int calls_versus_bytes() {
  struct Case {
    std::string_view name, text, values;
  };
  struct Shape {
    std::string_view name;
    std::uint64_t window, offset;
  };
  constexpr std::string_view kDice = "4 2 6 5 3 2 6 4 6 3 5 2";
  constexpr std::string_view kCoins = "0 1 1 0 1 0 0 0 1 1 0 1 1 1 0 1 0 0 1 1 1 0 1 0 0 1 1 1 0 0";
  for (const Shape& shape : {Shape{"one_offset", 1, 0},
                             {"window_100", 100, 0},
                             {"window_1000", 1000, 0},
                             {"window_1e6", 1'000'000, 0},
                             {"offset_1e9", 1, 1'000'000'000}}) {
    for (const Case& call : {Case{"python_dice", "random.randint(1,6)", kDice},
                             {"python_coins", "random.randrange(2)", kCoins},
                             {"python_letters", "random.randrange(26)", "7 4 11 11 14 22 14"},
                             {"python_fractions", "random.random()", "0.0122 0.1123"},
                             {"numpy_dice", "numpy.random.randint(1,7)", kDice},
                             {"numpy_coins", "numpy.random.randint(0,2)", kCoins},
                             {"numpy_ten_digits", "numpy.random.randint(0,10**10)", "5 77"},
                             {"numpy_large_range", "numpy.random.randint(0,10**12)", "5 77"},
                             {"php_dice", "mt_rand(1,6)", kDice},
                             {"php_odd_range", "mt_rand(1000,10000)", "4709 1268 2563"}}) {
      const Seeding seeding = call.name.starts_with("python") ? Seeding::python : Seeding::standard;
      versus(fmt::format("calls/{}/{}", shape.name, call.name).c_str(),
             counting(call_query(call.text, call.values, shape.window, shape.offset)),
             bytes_with(seeding, shape.window, shape.offset),
             target_for(call.name, shape.window, shape.offset));
    }
  }
  return 0;
}

/// Registers shuffles, samples, remainders and mixed calls at offset 0. Each looks for about 40
/// bits of results, which are taken from one seed's output.
int other_calls_versus_bytes() {
  struct Case {
    std::string_view name, text;
    std::size_t results;
  };
  for (const auto& [name, text, results] :
       {Case{"python_choices", "random.choices('abcdef',k=16)", 16},
        {"python_pool", "random.sample(range(1,50),7)", 7},
        {"python_redrawing", "random.sample(range(100),6)", 6},
        {"python_redrawing_large", "random.sample(range(10**4),3)", 3},
        {"python_shuffle", "random.shuffle(range(15))", 15},
        {"python_cards", "random.shuffle(range(52))", 52},
        {"python_uniform", "random.uniform(-5,5)", 1},
        {"python_scaled", "int(random.random()*10)+1", 12},
        {"python_remainder", "random.getrandbits(32)%100", 6},
        {"python_wide_remainder", "random.getrandbits(64)%101", 6},
        {"python_mixed", "random.randint(1,6);random.random()", 2},
        {"numpy_permutation", "np.random.permutation(15)", 15},
        {"numpy_scaled", "int(np.random.rand()*10)", 12},
        {"numpy_coins_by_fraction", "int(np.random.rand()*2)", 40},
        {"php_remainder", "mt_rand()%100", 6},
        {"php_shuffle", "shuffle(range(1,15))", 15},
        {"php_str_shuffle", "str_shuffle('abcdefghijklmno')", 15},
        {"cpp_remainder", "mt19937()%6", 16},
        {"cpp_shift", "mt19937()>>28", 10},
        {"cpp_dice", "std::uniform_int_distribution<int>(1,6)", 16},
        {"ruby_dice", "Random.rand(1..6)", 16},
        {"ruby_token", "Random.rand(36**8)", 1},
        {"ruby_ten_digits", "Random.rand(10**10)", 2},
        {"r_runif", "runif(2)", 2},
        {"r_shuffle", "sample(15)", 15},
        {"r_letters", "sample(letters,9,TRUE)", 9},
        {"r_dice", "sample(1:6,16,replace=TRUE)", 16}}) {
    const OutputModel& model = call_model(text);
    std::string list;
    for (const std::string& result : CallSequence::parse(text).split_shown(
             model.make_replayer()->replay(808, 0, results).hit.bytes))
      list += result + " ";
    const Seeding seeding = model.traits.source.seeding;
    // R's seeding takes almost no time, so its baseline is bytes with the standard seeding.
    const bool is_r = seeding == Seeding::r;
    const double r_target = name == "r_dice" ? 5 : kNoTarget;
    versus(fmt::format("calls/one_offset/{}", name).c_str(), counting(call_query(text, list)),
           bytes_with(is_r ? Seeding::standard : seeding), is_r ? r_target : kTargetAtOffset0);
  }
  return 0;
}

/// Registers normal variates at offset 0, each against bytes with the seeding of its library.
int normals_versus_bytes() {
  struct Case {
    std::string_view name, text, values;
  };
  constexpr double kTarget = 0.5;
  constexpr std::string_view kTwo = "0.47143516 -1.19097569";
  constexpr std::string_view kRounded = "0.47 -1.19 1.43 -0.31 -0.72 0.89";
  for (const auto& [name, text, values] :
       {Case{"numpy", "np.random.randn()", kTwo},
        {"numpy_rounded", "np.random.randn()", kRounded},
        {"numpy_near_0", "np.random.randn()", "0.001 -0.002"},
        {"numpy_mixed", "np.random.randn();np.random.rand()", "0.47143516 0.78535858"},
        {"python", "random.gauss(0,1)", kTwo},
        {"python_rounded", "random.gauss(0,1)", kRounded},
        {"python_mixed", "random.gauss(0,1);random.random()", "0.47143516 0.78535858"},
        {"r", "rnorm(1)", kTwo},
        {"r_rounded", "rnorm(1)", kRounded}}) {
    versus(fmt::format("calls/normals/{}", name).c_str(), counting(call_query(text, values)),
           bytes_with(call_model(text).traits.source.seeding), kTarget);
  }
  return 0;
}

const int kCalls[] = {
    versus("python/vs_standard", bytes_with(Seeding::python), bytes_with(Seeding::standard), 0.26),
    versus("python/dice_vs_standard",
           counting(call_query("random.randint(1,6)", "4 2 6 5 3 2 6 4 6 3 5 2 1 1 4 3")),
           bytes_with(Seeding::standard), 0.26),
    versus("python/fraction_vs_standard",
           counting(call_query("random.random()", "0.8444218515250481")),
           bytes_with(Seeding::standard), 0.26),
    versus("python/vs_cpython", bytes_with(Seeding::python), cpython_loop(), kNoTarget,
           /*rounds=*/3),
    calls_versus_bytes(),
    other_calls_versus_bytes(),
    normals_versus_bytes(),
    versus("calls/five_cards_of_52",
           counting(call_query("np.random.choice(52,5,replace=False)", "7 33 2 48 19")),
           bytes_with(Seeding::standard), 0.15),
    versus("calls/common_result_counted",
           tool_counting("--call 'np.random.randint(1,7)' --values 6 --threads 1"),
           tool_counting("--hex '7?' --threads 1"), 1 / 3.0),
    versus("r/vs_standard", bytes_with(Seeding::r), bytes_with(Seeding::standard), kNoTarget),
    versus("calls/two_mt_rand_unsolved_vs_sweep",
           counting(call_query("mt_rand()", "396045854 1011212978"), 1, 0.2, Method::pinned),
           bytes_with(Seeding::standard), 15),
    versus("calls/mt_rand_2_apart_vs_sweep", counting(call_query("mt_rand()", "5 ? 7")),
           bytes_with(Seeding::standard), 8),
    versus("calls/mt_rand_8_apart_vs_sweep", counting(call_query("mt_rand()", "5 ? ? ? ? ? ? ? 7")),
           bytes_with(Seeding::standard), 8),
    versus(
        "calls/two_mt_rand_vs_sweep",
        tool_counting("--call 'mt_rand()' --values 396045854,1011212978 --threads 1", UINT32_MAX),
        bytes_with(Seeding::standard), 15),
};

}  // namespace
}  // namespace ens::bench
