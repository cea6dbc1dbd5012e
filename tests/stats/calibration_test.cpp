// Checks by simulation that the stated spreads are the true ones, and that a p-value falls below a
// level about as often as the level says. Every trial is seeded, so the results never vary.
//
// Most trials count the output of std::mt19937_64 with plain loops. The last tests run the real
// counts over many ranges of standard seeds. Each case prints what it measured.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <random>

#include "base/numeric.hpp"
#include "cpu/device.hpp"
#include "stats/significance.hpp"
#include "support/backends.hpp"

namespace ens::stats {
namespace {

struct StringsShape {
  KeyKind kind;
  unsigned length;
  std::uint64_t seeds, window;
  int trials;

  /// Returns the task for trial number `trial`, which has a range of seeds of its own.
  [[nodiscard]] StringsTask task(int trial = 0) const {
    const std::uint64_t first = trial * seeds;
    return {Region(test::query_for({}, {first, first + seeds - 1}, 0, window)), kind, length};
  }

  [[nodiscard]] std::string name() const {
    return std::to_string(length) + " symbols of " + std::to_string(symbol_bits_of(kind)) +
           " bits, " + std::to_string(seeds) + " seeds by " + std::to_string(window);
  }
};

/// Collects the trials of one case.
class Trials {
 public:
  explicit Trials(std::string name) : name_(std::move(name)) {}

  void add(const Verdict& verdict, double measure = 0) {
    EXPECT_TRUE(verdict.has_enough_positions()) << name_;
    p_values_.push_back(verdict.p_value);
    measures_.push_back(measure);
  }

  /// The verdicts must not reject more often than their level allows, give or take chance. To show
  /// that the tests have power, a level of 10% must reject at least `min_share` of that.
  void expect_calibrated(double min_share) const {
    std::cout << name_ << ": " << count_below(0.01) << " of " << p_values_.size()
              << " p-values are below 0.01, and " << count_below(0.1) << " below 0.1\n";
    for (const double level : {0.01, 0.1}) {
      const double expected = level * to_double(p_values_.size());
      EXPECT_LE(count_below(level), expected + 3.5 * std::sqrt(expected)) << name_;
    }
    const double expected = min_share * 0.1 * to_double(p_values_.size());
    EXPECT_GE(count_below(0.1), expected - 3.5 * std::sqrt(expected)) << name_;
  }

  /// The measures must have about this `mean` and `deviation`. `tolerance` is the error that an
  /// approximate formula may have, as a share of the deviation.
  void expect_moments(double mean, double deviation, double tolerance) const {
    const double trials = to_double(measures_.size());
    double shift = 0;
    for (const double measure : measures_) shift += (measure - mean) / deviation / trials;
    double variance = 0;
    for (const double measure : measures_)
      variance += std::pow((measure - mean) / deviation - shift, 2) / (trials - 1);
    std::cout << name_ << ": the true spread is " << std::sqrt(variance)
              << " of the stated one, and the mean is " << shift << " spreads off\n";
    EXPECT_NEAR(shift, 0, tolerance + 3.5 / std::sqrt(trials)) << name_;
    EXPECT_NEAR(std::sqrt(variance), 1, tolerance + 3.5 / std::sqrt(trials)) << name_;
  }

 private:
  [[nodiscard]] double count_below(double level) const {
    return to_double(std::ranges::count_if(p_values_, [&](double p) { return p < level; }));
  }

  std::string name_;
  std::vector<double> p_values_, measures_;
};

/// Gives ideal symbols, several from each value of the generator.
class IdealSymbols {
 public:
  explicit IdealSymbols(const StringsTask& task)
      : random_(task.length + task.region.positions()),
        symbol_bits_(task.symbol_bits()),
        key_mask_(task.last_key()) {}

  std::uint64_t first_key() { return random_() & key_mask_; }

  std::uint64_t key_after(std::uint64_t key) {
    if (bits_left_ == 0) {
      bits_ = random_();
      bits_left_ = 64;
    }
    const std::uint64_t symbol = bits_ >> (64 - symbol_bits_);
    bits_ <<= symbol_bits_;
    bits_left_ -= symbol_bits_;
    return (key << symbol_bits_ | symbol) & key_mask_;
  }

 private:
  std::mt19937_64 random_;
  unsigned symbol_bits_;
  std::uint64_t key_mask_;
  std::uint64_t bits_ = 0;
  unsigned bits_left_ = 0;
};

Coverage simulate_coverage(const StringsTask& task, IdealSymbols& symbols) {
  std::vector<std::uint64_t> keys;
  for (std::uint64_t seed = 0; seed < task.region.seeds(); ++seed) {
    keys.push_back(symbols.first_key());
    for (std::uint64_t i = 1; i < task.region.window(); ++i)
      keys.push_back(symbols.key_after(keys.back()));
  }
  // An open-addressed table of the keys that occur.
  std::vector<std::pair<std::uint64_t, std::uint64_t>> counts(
      std::min(task.last_key() + 1, std::bit_ceil(2 * keys.size())));
  for (const std::uint64_t key : keys) {
    std::size_t slot = key & (counts.size() - 1);
    while (counts[slot].second > 0 && counts[slot].first != key)
      slot = (slot + 1) & (counts.size() - 1);
    counts[slot] = {key, counts[slot].second + 1};
  }
  std::vector<std::uint64_t> strings_with(keys.size() + 1);
  for (const auto& entry : counts) ++strings_with[entry.second];
  Coverage coverage;
  coverage.covered = counts.size() - strings_with[0];
  strings_with[0] = task.last_key() + 1 - coverage.covered;
  for (std::size_t times = 0; times < strings_with.size(); ++times) {
    if (strings_with[times] > 0) coverage.multiplicity[times] = strings_with[times];
  }
  return coverage;
}

Trials coverage_trials(const StringsShape& shape) {
  const CoverageTask task{shape.task()};
  IdealSymbols symbols(task);
  Trials trials(shape.name());
  for (int trial = test::scaled_rounds(shape.trials); trial > 0; --trial) {
    const Coverage coverage = simulate_coverage(task, symbols);
    trials.add(fit_coverage(task, coverage).verdict, to_double(coverage.covered));
  }
  return trials;
}

// Pearson's test of the Poisson fit holds only if every bin expects at least five strings.
TEST(CoverageFit, PoolsEveryStringIntoBinsThatExpectFiveOrMore) {
  for (const std::uint64_t seeds : {300, 2000, 50'000}) {
    const CoverageTask task{StringsShape{KeyKind::bytes, 1, seeds, 1, 1}.task()};
    IdealSymbols symbols(task);
    const CoverageFit fit = fit_coverage(task, simulate_coverage(task, symbols));
    EXPECT_GT(fit.bins.size(), 2U) << seeds;
    std::uint64_t observed = 0;
    double expected = 0;
    for (const Bin& bin : fit.bins) {
      EXPECT_GE(bin.expected, 5) << seeds << " seeds, the bin from " << bin.least;
      observed += bin.observed;
      expected += bin.expected;
    }
    EXPECT_EQ(observed, 256U) << seeds;
    EXPECT_NEAR(expected, 256, 1e-6) << seeds;
  }
}

TEST(Calibration, OfTheSpreadOfCoverage) {
  for (const StringsShape& shape : {StringsShape{KeyKind::parities, 16, 1, 60'000, 400},
                                    {KeyKind::parities, 12, 4000, 2, 1000},
                                    {KeyKind::parities, 12, 800, 5, 1000},
                                    {KeyKind::parities, 12, 4000, 1, 1000},
                                    {KeyKind::parities, 9, 2, 600, 2000},
                                    {KeyKind::bytes, 2, 30, 1000, 400}}) {
    const Trials trials = coverage_trials(shape);
    const IdealMap ideal(shape.task());
    trials.expect_moments(ideal.covered(), ideal.covered_deviation(), /*tolerance=*/0.05);
    trials.expect_calibrated(/*min_share=*/0.8);
  }
}

// Each has the fewest positions at which chi-square is trusted.
TEST(Calibration, OfChiSquareAtItsSmallestSize) {
  for (const unsigned length : {1, 2, 4, 6, 8, 11, 14}) {
    for (const std::uint64_t window : {1, 50}) {
      const std::uint64_t positions = length < 14 ? 1000 : 2600;
      coverage_trials({KeyKind::parities, length, positions / window, window, 1000})
          .expect_calibrated(/*min_share=*/0.7);
    }
  }
}

// The number of repeats is discrete, so its test is the more conservative the fewer are expected.
TEST(Calibration, OfTheNumberOfRepeats) {
  for (const StringsShape& shape : {StringsShape{KeyKind::parities, 16, 5, 800, 1000},
                                    {KeyKind::parities, 20, 1, 4000, 1000},
                                    {KeyKind::parities, 20, 1000, 3, 1000},
                                    {KeyKind::parities, 12, 1, 1200, 1000},
                                    {KeyKind::bytes, 2, 4000, 1, 1000},
                                    {KeyKind::bytes, 3, 10, 1500, 400},
                                    {KeyKind::whole, 1, 200'000, 1, 60}}) {
    coverage_trials(shape).expect_calibrated(/*min_share=*/0.2);
  }
}

std::uint64_t simulate_covering(const StringsTask& task, IdealSymbols& symbols) {
  std::vector<std::uint64_t> keys(task.region.seeds());
  for (std::uint64_t& key : keys) key = symbols.first_key();
  std::vector<bool> is_printed(task.last_key() + 1);
  std::uint64_t window = 0;
  for (std::uint64_t missing = is_printed.size(); missing > 0; ++window) {
    for (std::uint64_t& key : keys) {
      missing -= is_printed[key] ? 0 : 1;
      is_printed[key] = true;
      key = symbols.key_after(key);
    }
  }
  return window;
}

TEST(Calibration, OfTheCoveringWindow) {
  for (const StringsShape& shape : {StringsShape{KeyKind::bytes, 1, 1, 1, 3000},
                                    {KeyKind::bytes, 1, 300, 1, 3000},
                                    {KeyKind::parities, 1, 1, 1, 3000},
                                    {KeyKind::parities, 3, 1, 1, 3000},
                                    {KeyKind::parities, 5, 1, 1, 3000},
                                    {KeyKind::parities, 8, 1, 1, 3000},
                                    {KeyKind::parities, 8, 100, 1, 3000},
                                    {KeyKind::parities, 11, 1, 1, 1000}}) {
    const CoveringTask task{shape.task()};
    IdealSymbols symbols(task);
    Trials trials(shape.name());
    for (int trial = test::scaled_rounds(shape.trials); trial > 0; --trial) {
      const std::uint64_t window = simulate_covering(task, symbols);
      trials.add(fit_covering(task, window).verdict, to_double(window));
    }
    trials.expect_calibrated(/*min_share=*/shape.length >= 8 && shape.seeds == 1 ? 0.5 : 0);
    const IdealCovering ideal(task);
    if (shape.kind == KeyKind::bytes && shape.seeds == 1)
      trials.expect_moments(ideal.window(), ideal.deviation(), /*tolerance=*/0.02);
  }
}

TEST(Calibration, OfSortedCountsOverRangesOfSeeds) {
  DeviceSet cpu({open_cpu(1)});
  for (const StringsShape& shape : {StringsShape{KeyKind::parities, 33, 1000, 200, 60},
                                    {KeyKind::bytes, 5, 1000, 200, 20},
                                    {KeyKind::whole, 2, 1000, 20, 20}}) {
    Trials trials(shape.name());
    for (int trial = 0; trial < test::scaled_rounds(shape.trials); ++trial) {
      const CoverageTask task{shape.task(trial)};
      trials.add(fit_coverage(task, measure_coverage(task, plan_passes(task, cpu), cpu)).verdict);
    }
    trials.expect_calibrated(/*min_share=*/0);
  }
}

TEST(Calibration, OfBiasOverRangesOfSeeds) {
  DeviceSet cpu({open_cpu(1)});
  for (const std::uint64_t window : {1, 50}) {
    const StringsShape shape{KeyKind::bytes, 8, kMinBiasPositions / window, window, 300};
    Trials trials(shape.name());
    for (int trial = 0; trial < test::scaled_rounds(shape.trials); ++trial) {
      const Region region = shape.task(trial).region;
      trials.add(fit_bias(measure_bias(region, shape.length, cpu), region.positions()).verdict);
    }
    // In a window the columns are nearly the same test, so Holm's method overcorrects.
    trials.expect_calibrated(/*min_share=*/window == 1 ? 0.8 : 0);
  }
}

TEST(Calibration, OfNeighboursOverRangesOfSeeds) {
  DeviceSet cpu({open_cpu(1)});
  const StringsShape shape{KeyKind::whole, 8, kMinNeighbourPairs + 1, 1, 1000};
  Trials trials(shape.name());
  for (int trial = 0; trial < test::scaled_rounds(shape.trials); ++trial) {
    const NeighboursTask task{.region = shape.task(trial).region, .length = shape.length};
    const NeighboursFit fit = fit_neighbours(measure_neighbours(task, cpu), task.pairs());
    trials.add(fit.verdict, fit.columns[0].correlation.value_or(0));
  }
  trials.expect_calibrated(/*min_share=*/0.7);
  trials.expect_moments(0, 1 / std::sqrt(to_double(kMinNeighbourPairs)), /*tolerance=*/0);
}

}  // namespace
}  // namespace ens::stats
