// Benchmarks of jump-ahead, against Boost.Random's discard(), of rewinding, and of the Ensemencer
// interpreter.
#include <boost/random/mersenne_twister.hpp>

#include "bench/versus.hpp"
#include "ens/field.hpp"
#include "lang/ensemencer/interpreter.hpp"
#include "mt19937/jump.hpp"
#include "solve/whole_state.hpp"

namespace ens::bench {
namespace {

constexpr int kRepeats = 10;

Rate repeated(std::function<void()> action) {
  return timed(kRepeats, [action = std::move(action)] {
    for (int i = 0; i < kRepeats; ++i) action();
  });
}

Rate boost_discard() {
  return repeated([] {
    boost::random::mt19937 engine(1);
    engine.discard(UINT64_MAX);
    benchmark::DoNotOptimize(engine());
  });
}

/// Jumps with no polynomial in the cache.
void fresh_jump() {
  clear_jump_cache();
  Field field(1);
  field.advance(UINT64_MAX);
  benchmark::DoNotOptimize(field.next());
}

/// Runs one iteration of the binary cat, whose `<EOF>` skips all but 86,623 values of the period.
void loop_once() {
  static Ensemencer machine("86622.", {Rewind::jump});
  machine.run(3);
  machine.output().clear();
}

void fresh_loop() {
  clear_jump_cache();
  loop_once();
}

constexpr unsigned kRewoundOffsets = 100'000'000;

/// Rewinds a state whose seed lies just past the window.
void rewind_window() {
  Field field(1);
  field.advance(kRewoundOffsets);
  std::vector<ValueTest> tests(Mt19937::n);
  for (ValueTest& test : tests) test.low = test.high = field.next();
  if (const auto state = WholeState::of(Pattern(tests)))
    benchmark::DoNotOptimize(
        state->rewind(0, kRewoundOffsets, [](const Solutions&) { return true; }));
}

void generate_window() {
  boost::random::mt19937 engine(1);
  for (unsigned i = 0; i < kRewoundOffsets; ++i) benchmark::DoNotOptimize(engine());
}

const int kJumps[] = {
    versus("rewind/vs_boost_generating", timed(kRewoundOffsets, rewind_window),
           timed(kRewoundOffsets, generate_window), 1),
    versus("jump/fresh_vs_boost_discard", repeated(fresh_jump), boost_discard(), 4),
    versus("jump/new_eof_vs_boost_discard", repeated(fresh_loop), boost_discard(), 5),
    versus("jump/repeated_eof_vs_boost_discard", repeated(loop_once), boost_discard(), 20),
    versus(
        "run/binary_cat_vs_50000_bytes",
        timed(30'000,
              [] { run_tool("yes 01 | tr -d '\\n' | head -c 30000 | ens-run -e '#86622.'"); }),
        [] { return 50'000.0; }, 1),
};

}  // namespace
}  // namespace ens::bench
