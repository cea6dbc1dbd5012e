#include "stats/significance.hpp"

#include <algorithm>
#include <cmath>

#include "base/numeric.hpp"

namespace ens::stats {
namespace {

constexpr double kMinExpectedInBin = 5;

double square(double number) { return number * number; }

Verdict verdict_for(double p_corrected, bool has_enough_positions) {
  if (!has_enough_positions) return {Conclusion::too_few_positions, p_corrected};
  return {p_corrected < kSignificanceLevel ? Conclusion::differs : Conclusion::consistent,
          p_corrected};
}

/// Tests a `statistic` that has `inflation` times the variance of a chi-square variable. It is
/// referred to the scaled chi-square distribution of equal mean and variance (Satterthwaite, "An
/// approximate distribution of estimates of variance components", 1946).
ChiSquare chi_square_test(double statistic, std::uint64_t degrees_of_freedom,
                          double inflation = 1) {
  return {.statistic = statistic,
          .degrees_of_freedom = degrees_of_freedom,
          .p_value = gamma_tail(to_double(degrees_of_freedom) / inflation / 2,
                                statistic / inflation / 2, Tail::upper)};
}

/// Returns the lower ends of bins that each expect at least kMinExpectedInBin strings. The bins
/// have one width, chosen for up to forty across the counts that any string is expected to reach.
std::vector<std::uint64_t> pooled_bin_starts(const IdealMap& ideal) {
  const double reach = std::sqrt(2 * std::log(ideal.strings()) * ideal.lambda());
  const double max_bins = std::clamp(ideal.strings() / 16, 1.0, 40.0);
  const auto width = static_cast<std::uint64_t>(std::ceil(2 * reach / max_bins + 1e-9));
  std::vector<std::uint64_t> starts{0};
  for (auto most = static_cast<std::uint64_t>(std::max(0.0, ideal.lambda() - reach));
       ideal.strings_printed(most + 1, UINT64_MAX) >= kMinExpectedInBin; most += width) {
    if (ideal.strings_printed(starts.back(), most) >= kMinExpectedInBin) starts.push_back(most + 1);
  }
  return starts;
}

std::vector<Bin> fill_bins(const std::vector<std::uint64_t>& starts, const IdealMap& ideal,
                           const Multiplicity& multiplicity) {
  std::vector<Bin> bins;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const std::uint64_t most = i + 1 < starts.size() ? starts[i + 1] - 1 : UINT64_MAX;
    bins.push_back(
        {.least = starts[i], .most = most, .expected = ideal.strings_printed(starts[i], most)});
  }
  auto bin = bins.begin();
  for (const auto& [times, count] : multiplicity) {
    while (times > bin->most) ++bin;
    bin->observed += count;
  }
  return bins;
}

ChiSquare test_uniformity(const IdealMap& ideal, std::uint64_t degrees_of_freedom,
                          const Multiplicity& multiplicity) {
  double statistic = 0;
  for (const auto& [times, count] : multiplicity)
    statistic += to_double(count) * square(to_double(times) - ideal.lambda()) / ideal.lambda();
  return chi_square_test(statistic, degrees_of_freedom, ideal.chi_square_inflation());
}

ChiSquare test_poisson_fit(const std::vector<Bin>& bins) {
  double statistic = 0;
  for (const Bin& bin : bins)
    statistic += square(to_double(bin.observed) - bin.expected) / bin.expected;
  // The totals of strings and of positions are fixed, which costs two degrees of freedom.
  return chi_square_test(statistic, bins.size() - 2);
}

/// Returns the tails of the number of repeats in a sparse count. The number of runs is Poisson, and
/// each adds its length. So a run counts as one event, and one that is too long for chance is
/// significant by itself.
Tails repeat_tails(const IdealMap& ideal, std::uint64_t repeats) {
  if (ideal.equal_pairs() == 0) return {};
  // A string that occurs three times makes three pairs but only two repeats.
  const double repeats_per_pair = ideal.repeats() / ideal.equal_pairs();
  std::vector<double> rates;
  for (std::uint64_t length = 1; ideal.equal_pairs(length) > 0; ++length) {
    const double runs = ideal.runs_of_at_least(length) - ideal.runs_of_at_least(length + 1);
    rates.push_back(repeats_per_pair * runs);
  }
  return compound_poisson_tails(rates, repeats);
}

/// Returns Pearson's correlation. The moments are exact, so nothing cancels.
std::optional<double> correlation_of(const PairSums& sums, std::uint64_t pairs) {
  const auto co_moment = [&](ProductSum products, ProductSum a, ProductSum b) {
    return Integer(Integer(pairs) * to_integer(products) - to_integer(a) * to_integer(b)).get_d();
  };
  const double variances = co_moment(sums.xx, sums.x, sums.x) * co_moment(sums.yy, sums.y, sums.y);
  if (variances == 0) return std::nullopt;
  return std::clamp(co_moment(sums.xy, sums.x, sums.y) / std::sqrt(variances), -1.0, 1.0);
}

/// Returns the two-sided p-value of `heads` in `tosses` of a fair coin, by the normal approximation
/// with a continuity correction. Far in the tails it errs on the large side.
double fair_coin_p_value(std::uint64_t heads, std::uint64_t tosses) {
  const std::uint64_t tails = tosses - heads;
  const double lead = to_double(std::max(heads, tails) - std::min(heads, tails));
  return normal_two_sided(std::max(0.0, lead - 1) / std::sqrt(to_double(tosses)));
}

}  // namespace

CoverageFit fit_coverage(const CoverageTask& task, const Coverage& coverage) {
  constexpr double kMinPairsForChiSquare = 200;
  // As λ grows, the repeats vary less than a Poisson number, and their test becomes conservative.
  constexpr double kMaxSparseLambda = 0.5;
  constexpr double kMaxLambdaForExactRepeats = 0.05;
  const IdealMap ideal(task);
  const bool has_enough_positions = task.region.positions() >= kMinCoveragePositions;
  CoverageFit fit{.ideal = ideal,
                  .repeats = task.region.positions() - covered_by(coverage.multiplicity),
                  .is_approximate = ideal.has_dependent_strings() || !has_enough_positions};
  const std::vector<std::uint64_t> bin_starts = pooled_bin_starts(ideal);
  const bool pools_repeats = bin_starts.back() < 2;
  fit.bins = fill_bins(pools_repeats ? std::vector<std::uint64_t>{0, 1, 2} : bin_starts, ideal,
                       coverage.multiplicity);
  fit.uniformity = test_uniformity(ideal, task.last_key(), coverage.multiplicity);

  std::vector<double> trusted_p_values;
  if (ideal.equal_pairs() < kMinPairsForChiSquare && ideal.lambda() <= kMaxSparseLambda) {
    const Tails tails = repeat_tails(ideal, fit.repeats);
    fit.uniformity.p_value = tails.at_least;
    fit.repeats_p_value = tails.two_sided();
    fit.is_approximate |= ideal.lambda() > kMaxLambdaForExactRepeats;
    trusted_p_values.push_back(tails.two_sided());
  } else {
    if (bin_starts.size() > 2 && !ideal.has_dependent_strings())
      fit.poisson = test_poisson_fit(fit.bins);
    if (has_enough_positions) trusted_p_values.push_back(fit.uniformity.p_value);
    if (has_enough_positions && fit.poisson) trusted_p_values.push_back(fit.poisson->p_value);
  }
  // One shared stream can hide among many chance repeats, but not its length.
  if (task.needs_sorting() && task.region.window() > 1) {
    const std::vector<Overlap>& overlaps = coverage.overlaps.longest;
    const double p_value =
        overlaps.empty() ? 1 : -std::expm1(-ideal.runs_of_at_least(overlaps[0].length));
    fit.longest_overlap_p_value = p_value;
    trusted_p_values.push_back(p_value);
  }

  double least = 1;
  for (const double p_value : adjust_p_values(trusted_p_values)) least = std::min(least, p_value);
  fit.verdict = verdict_for(least, has_enough_positions || least < kSignificanceLevel);
  return fit;
}

CoveringFit fit_covering(const CoveringTask& task, std::uint64_t window) {
  const IdealCovering ideal(task);
  const Tails tails = ideal.tails_at(window);
  return {.ideal = ideal,
          .tails = tails,
          .verdict = verdict_for(tails.two_sided(), /*has_enough_positions=*/true)};
}

BiasFit fit_bias(const std::vector<Column>& columns, std::uint64_t positions) {
  const double mean = to_double(positions) / 256;
  BiasFit fit;
  std::vector<double> p_values;
  for (const Column& column : columns) {
    double statistic = 0;
    for (const std::uint64_t count : column.counts)
      statistic += square(to_double(count) - mean) / mean;
    const double excess_odd = to_double(column.odd) - to_double(positions - column.odd);
    const ColumnFit tests{.bytes = chi_square_test(statistic, 255),
                          .parity = chi_square_test(square(excess_odd) / to_double(positions), 1)};
    fit.columns.push_back(tests);
    p_values.insert(p_values.end(), {tests.bytes.p_value, tests.parity.p_value});
  }
  const std::vector<double> adjusted = adjust_p_values(p_values);
  double least = 1;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    fit.columns[i].bytes_adjusted = adjusted[2 * i];
    fit.columns[i].parity_adjusted = adjusted[2 * i + 1];
    least = std::min(least, fit.columns[i].least_adjusted());
  }
  fit.verdict = verdict_for(least, positions >= kMinBiasPositions);
  return fit;
}

// A seed belongs to up to two pairs, but the pairs form chains with no cycle. Under the null
// hypothesis their XORs are therefore independent, and the count of each differing bit is binomial.
// The products of two pairs are uncorrelated, so the correlation times the square root of the
// number of pairs is close to standard normal.
NeighboursFit fit_neighbours(const std::vector<PairSums>& columns, std::uint64_t pairs) {
  NeighboursFit fit;
  std::vector<double> p_values;
  for (const PairSums& sums : columns) {
    NeighbourFit column{.correlation = correlation_of(sums, pairs)};
    column.correlation_p_value =
        normal_two_sided(column.correlation.value_or(0) * std::sqrt(to_double(pairs)));
    p_values.push_back(column.correlation_p_value);
    const auto larger_side = [&](unsigned bit) {
      return std::max(sums.differing.at(bit), pairs - sums.differing.at(bit));
    };
    for (unsigned bit = 0; bit < sums.differing.size(); ++bit) {
      p_values.push_back(fair_coin_p_value(sums.differing.at(bit), pairs));
      if (larger_side(bit) > larger_side(column.extreme_bit)) column.extreme_bit = bit;
    }
    column.bit_p_value = fair_coin_p_value(sums.differing.at(column.extreme_bit), pairs);
    fit.columns.push_back(column);
  }
  const std::vector<double> adjusted = adjust_p_values(p_values);
  double least = 1;
  for (std::size_t test = 0; test < adjusted.size(); ++test) {
    double& p_corrected = fit.columns[test / kTestsPerNeighbourColumn].p_corrected;
    p_corrected = std::min(p_corrected, adjusted[test]);
    least = std::min(least, p_corrected);
  }
  fit.verdict = verdict_for(least, pairs >= kMinNeighbourPairs);
  return fit;
}

}  // namespace ens::stats
