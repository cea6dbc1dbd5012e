#include "stats_tool/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "stats_tool/plot.hpp"

namespace ens::cli {
namespace {

constexpr std::string_view kObservedColour = "#2f74b5";
constexpr std::string_view kIdealColour = "#d9731e";
constexpr std::string_view kSecondColour = "#3f9b6d";
constexpr std::string_view kFailureColour = "#b2182b";
constexpr const char* kWindowTitle = "window: offsets of each seed";

void add_count_and_ideal_legend(Plot& plot) {
  plot.add_legend("MT19937, counted", kObservedColour);
  plot.add_legend("ideal random map", kIdealColour);
}

/// A logarithmic scale for counts. It has no true zero, so 0 is drawn a little below its range.
class CountScale {
 public:
  /// The scale reaches from 1, or from `least` if that is lower, to `most`.
  CountScale(double least, double most)
      : low_(std::floor(std::log10(std::clamp(least, 1e-15, 1.0)))),
        high_(std::log10(std::max(most, 10.0))),
        zero_(low_ - (high_ - low_) / 9) {}

  [[nodiscard]] double height_of(double count) const {
    return count > 0 ? std::max(low_, std::log10(count)) : zero_;
  }

  [[nodiscard]] Axis axis(const std::string& title) const {
    const double margin = (high_ - low_) / 25;
    Axis axis = Axis::logarithmic(title + " (log scale)", low_, high_ + margin);
    axis.low = zero_ - margin;
    axis.ticks.push_back({zero_, "0"});
    return axis;
  }

 private:
  double low_, high_, zero_;
};

/// Returns an axis with one unit for each of `bins`, and as many labels as fit.
Axis bin_axis(const std::vector<stats::Bin>& bins) {
  constexpr std::size_t kCharactersPerAxis = 100;
  const auto name = [&](std::size_t i) {
    const stats::Bin& bin = bins[i];
    if (bin.most == UINT64_MAX) return "≥ " + with_commas(bin.least);
    return i == 0 && bin.most > 0 ? "≤ " + with_commas(bin.most) : with_commas(bin.least);
  };
  Axis axis{"times that a string is printed", -0.7, to_double(bins.size()) - 0.3};
  const std::size_t every =
      1 + bins.size() * (with_commas(bins.back().least).size() + 3) / kCharactersPerAxis;
  for (std::size_t i = 0; i < bins.size(); i += every)
    axis.ticks.push_back({to_double(i), name(i)});
  return axis;
}

std::string multiplicity_figure(const stats::CoverageFit& fit) {
  double least = HUGE_VAL;
  double most = 0;
  for (const stats::Bin& bin : fit.bins) {
    least = std::min(least, bin.expected);
    most = std::max({most, bin.expected, to_double(bin.observed)});
  }
  const bool is_logarithmic = most > 200 * least;
  const CountScale scale(least, most);
  const auto height = [&](double strings) {
    return is_logarithmic ? scale.height_of(strings) : strings;
  };
  std::vector<Box> bars;
  std::vector<Point> ideal;
  for (const stats::Bin& bin : fit.bins) {
    const double x = to_double(ideal.size());
    bars.push_back({{x - 0.4, height(0)}, {x + 0.4, height(to_double(bin.observed))}});
    ideal.push_back({x, height(bin.expected)});
  }
  Plot plot("How often each string is printed", bin_axis(fit.bins),
            is_logarithmic ? scale.axis("strings") : Axis::linear("strings", 0, most * 1.05, 1));
  plot.add_boxes(bars, kObservedColour);
  plot.add_dots(ideal, kIdealColour);
  add_count_and_ideal_legend(plot);
  return plot.html(
      fmt::format("An ideal random map gives a Poisson distribution with mean {}. A bar takes the "
                  "counts from its label up to the next bar's, and the outer bars take the tails.",
                  format_estimate(fit.ideal.lambda())));
}

std::string growth_figure(const CoverageFindings& findings) {
  constexpr int kCurvePoints = 200;
  const double strings = findings.task.strings();
  const double window = to_double(findings.task.region.window());
  const double nearly_all = 10 * strings / to_double(findings.task.region.seeds());
  const double end = std::log10(std::max({window, nearly_all, 10.0})) * 1.02;
  std::vector<Point> ideal;
  for (int i = 0; i <= kCurvePoints; ++i) {
    const double x = end * i / kCurvePoints;
    ideal.push_back({x, 100 * findings.fit.ideal.with_window(std::pow(10, x)).covered() / strings});
  }
  std::vector<Point> observed;
  for (const auto& [width, covered] : findings.coverage.growth)
    observed.push_back({std::log10(to_double(width)), 100 * to_double(covered) / strings});
  Plot plot("How coverage grows with the window",
            Axis::logarithmic(std::string(kWindowTitle) + " (log scale)", -0.02 * end, end),
            Axis::linear("strings covered, %", 0, 103));
  plot.add_line(ideal, kIdealColour);
  plot.add_dots(observed, kObservedColour);
  add_count_and_ideal_legend(plot);
  return plot.html(
      "Each dot is an exact count. The curve is 1 − exp(−λ), where λ is places over strings; "
      "past the last dot it is only a forecast.");
}

struct RepeatCount {
  double x, observed, expected;
};

std::string repeats_figure(const std::string& title, Axis x,
                           const std::vector<RepeatCount>& counts) {
  double least = 1;
  double most = 1;
  for (const RepeatCount& count : counts) {
    if (count.expected > 0) least = std::min(least, count.expected);
    most = std::max({most, count.observed, count.expected});
  }
  const CountScale scale(least, most);
  std::vector<Point> observed;
  std::vector<Point> ideal;
  for (const RepeatCount& count : counts) {
    observed.push_back({count.x, scale.height_of(count.observed)});
    ideal.push_back({count.x, scale.height_of(count.expected)});
  }
  Plot plot(title, std::move(x), scale.axis("repeats"));
  plot.add_line(ideal, kIdealColour);
  plot.add_rings(ideal, kIdealColour);
  plot.add_dots(observed, kObservedColour);
  add_count_and_ideal_legend(plot);
  return plot.html(
      "A repeat is a place that prints the string of an earlier one. Where an ideal random map has "
      "far less than one, the count should be 0.");
}

std::string repeats_by_length_figure(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  std::vector<RepeatCount> counts;
  for (const auto& [length, multiplicity] : coverage.shorter) {
    counts.push_back(
        {.x = to_double(length),
         .observed = to_double(task.region.positions() - stats::covered_by(multiplicity)),
         .expected = fit.ideal.with_length(length).repeats()});
  }
  counts.push_back({.x = to_double(task.length),
                    .observed = to_double(fit.repeats),
                    .expected = fit.ideal.repeats()});
  return repeats_figure("Repeats, by the length of the strings",
                        Axis::linear("length", counts.front().x - 0.5, counts.back().x + 0.5, 1),
                        counts);
}

std::string repeats_by_window_figure(const CoverageFindings& findings) {
  std::vector<RepeatCount> counts;
  for (const auto& [window, covered] : findings.coverage.growth) {
    counts.push_back({.x = std::log10(to_double(window)),
                      .observed = to_double(findings.task.region.seeds() * window - covered),
                      .expected = findings.fit.ideal.with_window(to_double(window)).repeats()});
  }
  const double end = std::max(1.0, counts.back().x);
  return repeats_figure(
      "Repeats, by the window",
      Axis::logarithmic(std::string(kWindowTitle) + " (log scale)", -0.04 * end, 1.04 * end),
      counts);
}

Axis position_axis(std::size_t columns) {
  const double margin = std::max(0.5, 0.015 * to_double(columns));
  Axis axis = Axis::linear("position", -margin, to_double(columns) - 1 + margin, 1);
  std::erase_if(axis.ticks, [](const Tick& tick) { return tick.at < 0; });
  return axis;
}

/// One p-value for each column.
struct PValueSeries {
  std::string name;
  std::string_view colour;
  std::vector<double> p_values{};
};

/// Plots small p-values upwards, against the level that the least of `tests` must pass.
std::string p_value_figure(const std::array<PValueSeries, 2>& all_series, std::size_t tests,
                           const std::string& remark) {
  constexpr double kSmallestShown = 1e-30;
  const double threshold = stats::kSignificanceLevel / to_double(tests);
  double least = threshold / 10;
  for (const PValueSeries& series : all_series)
    least = std::min(least, *std::ranges::min_element(series.p_values));
  const double top = std::log10(std::max(least, kSmallestShown));
  Plot plot("The p-values at each position", position_axis(all_series[0].p_values.size()),
            Axis::logarithmic("p, before correction (log scale)", -0.02 * top, 1.04 * top));
  for (const PValueSeries& series : all_series) {
    std::vector<Point> dots;
    dots.reserve(series.p_values.size());
    for (const double p : series.p_values)
      dots.push_back({to_double(dots.size()), std::log10(std::max(p, kSmallestShown))});
    plot.add_dots(dots, series.colour);
    plot.add_legend(series.name, series.colour);
  }
  plot.add_level(std::log10(threshold), kFailureColour);
  plot.add_legend("corrected threshold", kFailureColour);
  return plot.html(fmt::format(
      "A dot above the dashed line fails. The line is 1% divided among {} tests, or {}.{}{}",
      with_commas(tests), format_estimate(threshold),
      least < kSmallestShown ? " A smaller p than 1e-30 is drawn at 1e-30." : "", remark));
}

std::string correlation_figure(const NeighboursFindings& findings) {
  const double deviation = 1 / std::sqrt(to_double(findings.task.pairs()));
  double reach = 3.5 * deviation;
  std::vector<Point> dots;
  for (const stats::NeighbourFit& column : findings.fit.columns) {
    dots.push_back({to_double(dots.size()), column.correlation.value_or(0)});
    reach = std::max(reach, 1.1 * std::abs(dots.back().y));
  }
  Plot plot("The correlation at each position", position_axis(dots.size()),
            Axis::linear("Pearson's correlation", -reach, reach));
  plot.add_dots(dots, kObservedColour);
  plot.add_level(3 * deviation, kIdealColour);
  plot.add_level(-3 * deviation, kIdealColour);
  add_count_and_ideal_legend(plot);
  return plot.html(
      "The dashed lines are three standard deviations from 0. An ideal random map puts about one "
      "dot in 370 beyond them.");
}

/// The columns that a heat map shows, from its top.
struct HeatMapRows {
  std::vector<std::size_t> failing, others;
};

/// Columns that are less than a window apart count mostly the same values, and would draw stripes.
/// So a column is shown only if it shares no value with one that is shown already.
HeatMapRows choose_rows(const BiasFindings& findings, const std::vector<std::size_t>& failing) {
  constexpr std::size_t kMaxRowsOfEachKind = 128;
  std::vector<std::size_t> shown;
  const auto add_if_apart = [&](std::size_t column, std::vector<std::size_t>& rows) {
    const bool is_apart = std::ranges::all_of(shown, [&](std::size_t other) {
      return std::max(column, other) - std::min(column, other) >= findings.region.window();
    });
    if (!is_apart || rows.size() == kMaxRowsOfEachKind) return;
    shown.push_back(column);
    rows.push_back(column);
  };
  HeatMapRows rows;
  for (const std::size_t column : failing) add_if_apart(column, rows.failing);
  for (std::size_t column = 0; column < findings.columns.size(); ++column) {
    if (!findings.fit.verdict.rejects(findings.fit.columns[column].least_adjusted()))
      add_if_apart(column, rows.others);
  }
  return rows;
}

/// One row of a heat map, in pixels from the top.
struct HeatMapRow {
  std::size_t column;
  double top, bottom;
};

/// Appends rows for `columns` to `rows`, and labels as many of them on `axis` as fit. The axis runs
/// downwards in pixels, and grows to hold them.
void lay_out_rows(const std::vector<std::size_t>& columns, double max_pixels,
                  std::vector<HeatMapRow>& rows, Axis& axis) {
  constexpr double kLabelPixels = 16;
  constexpr double kGapPixels = 14;
  if (columns.empty()) return;
  const double height = std::clamp(std::floor(max_pixels / to_double(columns.size())), 2.0, 28.0);
  const auto label_every = static_cast<std::size_t>(std::ceil(kLabelPixels / height));
  if (!rows.empty()) axis.low += kGapPixels;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    rows.push_back({.column = columns[i], .top = axis.low, .bottom = axis.low + height});
    if (i % label_every == 0)
      axis.ticks.push_back({axis.low + height / 2, std::to_string(columns[i])});
    axis.low += height;
  }
}

std::string heat_map_scope(const BiasFindings& findings, const HeatMapRows& rows,
                           std::size_t failing) {
  std::string scope;
  if (failing > 0) {
    scope = rows.failing.size() == failing
                ? "The positions that fail come first, the worst on top. "
                : fmt::format("The worst {} of the {} positions that fail come first. ",
                              rows.failing.size(), with_commas(failing));
  }
  const std::size_t shown = rows.failing.size() + rows.others.size();
  if (shown == findings.columns.size()) return scope;
  return scope + fmt::format("{} of the {} positions {} shown{}. ", shown,
                             with_commas(findings.columns.size()), shown == 1 ? "is" : "are",
                             findings.region.window() == 1
                                 ? ""
                                 : ", since those less than a window apart count the same values");
}

struct Shade {
  const char* colour;
  const char* label;
};

constexpr std::array<Shade, 7> kShades{{{"#2166ac", "below −3"},
                                        {"#67a9cf", "−3 to −2"},
                                        {"#d1e5f0", "−2 to −1"},
                                        {"#f7f7f7", "within 1"},
                                        {"#fddbc7", "1 to 2"},
                                        {"#ef8a62", "2 to 3"},
                                        {"#b2182b", "above 3"}}};

}  // namespace

std::string figures_of(const CoverageFindings& findings) {
  // A plot against the window or the length needs more than one of them.
  const bool has_window = findings.task.region.window() > 1;
  if (!findings.task.needs_sorting())
    return multiplicity_figure(findings.fit) + (has_window ? growth_figure(findings) : "");
  std::string figures;
  if (!findings.coverage.shorter.empty()) figures += repeats_by_length_figure(findings);
  if (has_window) figures += repeats_by_window_figure(findings);
  return figures + multiplicity_figure(findings.fit);
}

std::string figures_of(const CoveringFindings& findings) {
  if (findings.covering.window == 1) return {};
  const stats::IdealCovering& ideal = findings.fit.ideal;
  const CountScale scale(1, ideal.strings());
  const double window_for_one = std::log(ideal.strings()) * ideal.strings() / ideal.seeds();
  const double end = std::max(to_double(findings.covering.window), ideal.window());
  std::vector<Point> observed{{0, scale.height_of(ideal.strings())}};
  for (const auto& [window, missing] : findings.covering.missing)
    observed.push_back({to_double(window), scale.height_of(to_double(missing))});
  Plot plot("The strings that are still missing",
            Axis::linear(kWindowTitle, -0.02 * end, 1.05 * end, 1), scale.axis("strings"));
  plot.add_line({observed[0], {window_for_one, scale.height_of(1)}}, kIdealColour);
  plot.add_dots(observed, kObservedColour);
  add_count_and_ideal_legend(plot);
  return plot.html(
      "Each dot is an exact count. The last is the covering window, where none is missing. An "
      "ideal random map loses the same share of the strings at every offset.");
}

std::string figures_of(const BiasFindings& findings) {
  std::array<PValueSeries, 2> series{{{"bytes", kObservedColour}, {"parities", kSecondColour}}};
  for (const stats::ColumnFit& column : findings.fit.columns) {
    series[0].p_values.push_back(column.bytes.p_value);
    series[1].p_values.push_back(column.parity.p_value);
  }
  const std::string remark =
      findings.region.window() == 1
          ? ""
          : " Neighbouring positions share most of their offsets, so their p-values move together.";
  return p_value_figure(series, 2 * findings.columns.size(), remark) + heat_map(findings);
}

std::string figures_of(const NeighboursFindings& findings) {
  std::array<PValueSeries, 2> series{
      {{"correlation", kObservedColour}, {"most uneven of the 32 bits", kSecondColour}}};
  for (const stats::NeighbourFit& column : findings.fit.columns) {
    series[0].p_values.push_back(column.correlation_p_value);
    series[1].p_values.push_back(column.bit_p_value);
  }
  return p_value_figure(series, stats::kTestsPerNeighbourColumn * findings.columns.size(), "") +
         correlation_figure(findings);
}

std::string heat_map(const BiasFindings& findings) {
  const std::vector<std::size_t> failing = failing_columns(findings.fit);
  const HeatMapRows chosen = choose_rows(findings, failing);
  std::vector<HeatMapRow> rows;
  Axis positions{"position", 0, 0};
  lay_out_rows(chosen.failing, /*max_pixels=*/640, rows, positions);
  lay_out_rows(chosen.others, /*max_pixels=*/256, rows, positions);

  const double mean = to_double(findings.region.positions()) / 256;
  const double deviation = std::sqrt(mean * 255 / 256);
  std::array<std::vector<Box>, kShades.size()> cells;
  for (const HeatMapRow& row : rows) {
    for (std::size_t byte = 0; byte < 256; ++byte) {
      const double z = (to_double(findings.columns[row.column].counts.at(byte)) - mean) / deviation;
      const auto shade = static_cast<std::size_t>(3 + std::clamp(std::trunc(z), -3.0, 3.0));
      cells.at(shade).push_back(
          {{to_double(byte) - 0.5, row.top}, {to_double(byte) + 0.5, row.bottom}});
    }
  }
  Axis bytes{"byte (hex)", -0.5, 255.5};
  for (unsigned byte = 0; byte < 256; byte += 32)
    bytes.ticks.push_back({to_double(byte), fmt::format("{:02x}", byte)});
  bytes.ticks.push_back({255, "ff"});
  Plot plot("Each byte at each position, in standard deviations from the ideal count", bytes,
            positions, positions.low);
  for (std::size_t shade = 0; shade < kShades.size(); ++shade) {
    plot.add_boxes(cells.at(shade), kShades.at(shade).colour);
    plot.add_legend(kShades.at(shade).label, kShades.at(shade).colour);
  }
  // The normal distribution's share beyond three deviations holds only for large counts.
  const std::string chance =
      findings.fit.verdict.has_enough_positions()
          ? fmt::format(
                "Chance alone puts about {} of these {} cells beyond three standard "
                "deviations; the count here is {}.",
                format_estimate(0.0027 * 256 * to_double(rows.size())),
                with_commas(256 * rows.size()), cells.front().size() + cells.back().size())
          : "With so few places, chance alone puts many cells beyond three standard deviations.";
  return plot.html(heat_map_scope(findings, chosen, failing.size()) + chance);
}

}  // namespace ens::cli
