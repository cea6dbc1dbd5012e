#include "stats_tool/summary.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "base/numeric.hpp"
#include "base/text.hpp"

namespace ens::cli {
namespace {

using Row = std::vector<std::string>;

/// A table of failures or overlaps has at most this many rows. JSON has them all.
constexpr std::size_t kMaxLeadingRows = 20;

/// Formats `number` with one decimal place, such as "41,426.7", unless it is huge or tiny.
std::string decimal(double number) {
  if (number >= 1e15 || (number >= 1e-15 && number < 0.1)) return format_estimate(number);
  const auto tenths = static_cast<std::uint64_t>(std::llround(number * 10));
  return fmt::format("{}.{}", with_commas(tenths / 10), tenths % 10);
}

std::string p_text(double p) { return p < 1e-300 ? "<1e-300" : fmt::format("{:.3g}", p); }

/// Returns the parenthesis that ends a failed verdict.
std::string corrected_p_text(const stats::Verdict& verdict) {
  return verdict.p_value < 1e-300 ? "(corrected p < 1e-300)"
                                  : "(corrected p = " + p_text(verdict.p_value) + ")";
}

std::string offset_text(const Integer& offset) {
  const std::string digits = offset.get_str();
  return digits.size() > 30 ? fmt::format("a {}-digit number", digits.size()) : digits;
}

std::string range_text(const SeedRange& range) {
  return range.first == range.last ? std::to_string(range.first)
                                   : fmt::format("{}..{}", range.first, range.last);
}

/// Returns the seeds as `--seeds` takes them, or only the ends of a long list.
std::string short_seeds_text(const stats::Region& region) {
  constexpr std::size_t kMaxRanges = 5;
  const std::vector<SeedRange>& ranges = region.space.ranges();
  if (ranges.size() <= kMaxRanges) return seeds_text(region);
  return fmt::format("{},{},...,{} ({})", range_text(ranges[0]), range_text(ranges[1]),
                     range_text(ranges.back()), format_count(region.seeds(), "seed"));
}

std::string seeds_title(const stats::Region& region) {
  switch (region.source.seeding) {
    case Seeding::standard: return "Seeds " + short_seeds_text(region);
    case Seeding::python: return "Python's seeds " + short_seeds_text(region);
    case Seeding::r: return "R's seeds " + short_seeds_text(region);
  }
  return {};
}

std::string scope_of(const stats::Region& region) {
  const std::string offset = offset_text(region.offset);
  return fmt::format("{}, {}: {}, each counted exactly.", seeds_title(region),
                     region.window() == 1
                         ? "offset " + offset
                         : format_count(region.window(), "offset") + " from " + offset,
                     format_count(region.positions(), "place"));
}

/// Returns a phrase such as "2-byte strings".
std::string strings_title(const stats::StringsTask& task) {
  if (task.kind == KeyKind::whole)
    return task.length == 1 ? "whole values" : "pairs of whole values";
  return fmt::format("{}-{} strings", task.length,
                     task.kind == KeyKind::bytes ? "byte" : "bit parity");
}

/// Returns the sentence for a verdict other than "differs".
std::string no_failure_sentence(const stats::Verdict& verdict) {
  return verdict.has_enough_positions()
             ? "No test tells these counts from an ideal random map's at the 1% level."
             : "There are too few places for the p-values to be trusted.";
}

/// Returns a phrase such as "positions 45, 199 and 225", or for a long list its first few and the
/// number of others.
std::string positions_text(const std::vector<std::size_t>& columns) {
  constexpr std::size_t kMaxNamed = 6;
  if (columns.size() == 1) return fmt::format("position {}", columns[0]);
  const bool is_long = columns.size() > kMaxNamed;
  const std::size_t named = is_long ? kMaxNamed - 1 : columns.size() - 1;
  return fmt::format(
      "positions {} and {}",
      fmt::join(columns.begin(), columns.begin() + static_cast<std::ptrdiff_t>(named), ", "),
      is_long ? with_commas(columns.size() - named) + " more" : std::to_string(columns.back()));
}

/// Adds a row for each of `count` columns to `summary`. The worst of those `failing` go in a table
/// of failures, and the rest in a table of their own.
template <class RowOf>
void add_column_tables(Summary& summary, const Row& header, std::size_t count,
                       const std::vector<std::size_t>& failing, const RowOf& row_of) {
  const std::span worst(failing.data(), std::min(failing.size(), kMaxLeadingRows));
  Table failures{worst.size() == failing.size()
                     ? "Positions that fail, the worst first"
                     : fmt::format("The worst {} of the {} positions that fail", worst.size(),
                                   with_commas(failing.size())),
                 {header}};
  for (const std::size_t column : worst) failures.rows.push_back(row_of(column));
  Table others{worst.empty() ? "Positions" : "The other positions", {header}};
  for (std::size_t column = 0; column < count; ++column) {
    if (std::ranges::find(worst, column) == worst.end()) others.rows.push_back(row_of(column));
  }
  if (!worst.empty()) summary.failures.push_back(std::move(failures));
  if (worst.size() < count) summary.tables.push_back(std::move(others));
}

/// Returns `row` with the cells that show `key` appended.
Row string_row(const stats::StringsTask& task, Row row, std::uint64_t key) {
  const std::string text = task.string_of(key);
  if (task.kind == KeyKind::bytes) row.push_back(to_hex(text));
  row.push_back(task.kind == KeyKind::bytes ? "'" + escape(text) + "'" : text);
  return row;
}

/// Returns `row` with the headings of string_row()'s cells appended.
Row string_header(const stats::StringsTask& task, Row row) {
  if (task.kind == KeyKind::bytes) row.emplace_back("hex");
  row.emplace_back("string");
  return row;
}

Table occurrence_table(std::string title, const stats::StringsTask& task,
                       const std::vector<stats::Occurrence>& occurrences) {
  Table table{std::move(title), {string_header(task, {"seed", "offset"})}};
  for (const auto& [key, seed, offset] : occurrences)
    table.rows.push_back(string_row(task, {std::to_string(seed), offset_text(offset)}, key));
  return table;
}

// Coverage.

/// Returns `strings` as a share of all strings. It is rounded down, so that 100% means every one.
std::string percent_of_strings(std::uint64_t strings, const stats::StringsTask& task) {
  const double millionths = 1e6 * to_double(strings) / task.strings();
  return millionths > 0 && millionths < 1 ? fmt::format("{:.2g}%", millionths / 1e4)
                                          : fmt::format("{:.4f}%", std::floor(millionths) / 1e4);
}

std::string repeats_sentence(const stats::CoverageFit& fit) {
  const std::string ideal = format_estimate(fit.ideal.repeats());
  if (fit.repeats == 0)
    return "No two places print the same string. In an ideal random map " + ideal +
           " would repeat.";
  return fmt::format(
      "{} the string of an earlier one. In an ideal random map {} would.",
      fit.repeats == 1 ? "1 place repeats" : with_commas(fit.repeats) + " places repeat", ideal);
}

std::string overlap_sentence(const stats::Overlap& overlap, const stats::Region& region) {
  return fmt::format(
      "Seeds share a stream: seed {} from offset {} is seed {} from offset {}, for {}.",
      overlap.seed, offset_text(region.offset + overlap.offset), overlap.other_seed,
      offset_text(region.offset + overlap.other_offset), format_count(overlap.length, "place"));
}

/// Returns whether the longest overlap is too long for chance.
bool shares_a_stream(const CoverageFindings& findings) {
  const std::vector<stats::Overlap>& overlaps = findings.coverage.overlaps.longest;
  return !overlaps.empty() && overlaps[0].length > 1 &&
         findings.fit.verdict.rejects(findings.fit.longest_overlap_p_value.value_or(1));
}

std::vector<std::string> coverage_sentences(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  const bool tells_repeats = task.needs_sorting() || fit.repeats_p_value.has_value();
  std::vector<std::string> sentences;
  if (shares_a_stream(findings))
    sentences.push_back(overlap_sentence(coverage.overlaps.longest[0], task.region));
  if (fit.verdict.differs()) {
    sentences.push_back("The counts differ from an ideal random map's " +
                        corrected_p_text(fit.verdict) + ".");
    if (tells_repeats) sentences.push_back(repeats_sentence(fit));
  }
  sentences.push_back(fmt::format(
      "{} of the {} strings are printed ({}).", with_commas(coverage.covered),
      with_commas(task.all_strings().get_str()), percent_of_strings(coverage.covered, task)));
  sentences.push_back(fmt::format(
      "An ideal random map would print {}, give or take {}. The mean count of a string is {}.",
      decimal(fit.ideal.covered()), decimal(fit.ideal.covered_deviation()),
      format_estimate(fit.ideal.lambda())));
  if (!fit.verdict.differs()) {
    if (tells_repeats) sentences.push_back(repeats_sentence(fit));
    sentences.push_back(no_failure_sentence(fit.verdict));
  }
  if (fit.ideal.has_dependent_strings()) {
    sentences.emplace_back(
        "Strings in one window share symbols. The spread and the p-values allow for that, but are "
        "approximate.");
  } else if (fit.is_approximate) {
    sentences.emplace_back("With so few places, the spread and the p-values are approximate.");
  }
  if (!coverage.overlaps.is_exhaustive)
    sentences.emplace_back("The repeats are too many to follow, so longer overlaps may exist.");
  return sentences;
}

Table test_table(const CoverageFindings& findings) {
  const stats::CoverageFit& fit = findings.fit;
  Table table{"Tests", {{"hypothesis", "statistic", "ideal", "p"}}};
  // The mean of a chi-square statistic is its degrees of freedom.
  const auto add_chi_square = [&](const char* hypothesis, const stats::ChiSquare& test) {
    table.rows.push_back({hypothesis, "chi-square " + decimal(test.statistic),
                          with_commas(test.degrees_of_freedom), p_text(test.p_value)});
  };
  if (fit.repeats_p_value) {
    table.rows.push_back({"strings repeat by chance", format_count(fit.repeats, "repeat"),
                          format_estimate(fit.ideal.repeats()), p_text(*fit.repeats_p_value)});
  } else {
    add_chi_square("all strings are equally likely", fit.uniformity);
  }
  if (fit.poisson) add_chi_square("multiplicities are Poisson", *fit.poisson);
  if (fit.longest_overlap_p_value) {
    const std::vector<stats::Overlap>& overlaps = findings.coverage.overlaps.longest;
    table.rows.push_back(
        {"no seeds share a stream",
         "longest overlap " + with_commas(overlaps.empty() ? 0 : overlaps[0].length), "",
         p_text(*fit.longest_overlap_p_value)});
  }
  return table;
}

/// Returns "7", "10..19" or "20 or more".
std::string bin_text(const stats::Bin& bin) {
  if (bin.most == UINT64_MAX) return with_commas(bin.least) + " or more";
  return with_commas(bin.least) + (bin.most == bin.least ? "" : ".." + with_commas(bin.most));
}

Table multiplicity_table(const stats::CoverageFit& fit) {
  Table table{"Multiplicity", {{"times printed", "strings", "ideal"}}};
  for (const stats::Bin& bin : fit.bins)
    table.rows.push_back({bin_text(bin), with_commas(bin.observed), decimal(bin.expected)});
  return table;
}

Table extremes_table(const stats::CoverageTask& task, const stats::Coverage& coverage) {
  Table table{"Rarest and commonest of the strings that are printed",
              {string_header(task, {"kind", "times", "such strings"})}};
  const auto add = [&](const char* kind, const stats::Extreme& extreme) {
    const Row counts{kind, with_commas(extreme.times),
                     with_commas(coverage.multiplicity.at(extreme.times))};
    for (const std::uint64_t key : extreme.keys)
      table.rows.push_back(string_row(task, counts, key));
  };
  add("rarest", coverage.rarest);
  add("commonest", coverage.commonest);
  return table;
}

Table overlap_table(const std::vector<stats::Overlap>& overlaps, const stats::Region& region) {
  const std::size_t shown = std::min(overlaps.size(), kMaxLeadingRows);
  Table table{shown == overlaps.size() ? "Overlaps: runs of places that print the same strings"
                                       : fmt::format("The {} longest overlaps: runs of places that "
                                                     "print the same strings",
                                                     shown),
              {{"seed", "offset", "other seed", "its offset", "shift", "places"}}};
  for (std::size_t i = 0; i < shown; ++i) {
    const stats::Overlap& overlap = overlaps[i];
    table.rows.push_back({std::to_string(overlap.seed), offset_text(region.offset + overlap.offset),
                          std::to_string(overlap.other_seed),
                          offset_text(region.offset + overlap.other_offset),
                          Integer(Integer(overlap.other_offset) - overlap.offset).get_str(),
                          with_commas(overlap.length)});
  }
  return table;
}

Table shorter_table(const CoverageFindings& findings) {
  Table table{"Shorter strings, from the same sort",
              {{"bytes", "covered", "ideal", "give or take", "most times"}}};
  for (const auto& [length, multiplicity] : findings.coverage.shorter) {
    const stats::IdealMap ideal = findings.fit.ideal.with_length(length);
    table.rows.push_back({std::to_string(length), with_commas(stats::covered_by(multiplicity)),
                          decimal(ideal.covered()), decimal(ideal.covered_deviation()),
                          with_commas(multiplicity.rbegin()->first)});
  }
  return table;
}

Table growth_table(const CoverageFindings& findings) {
  Table table{"Growth", {{"window", "covered", "ideal", "share"}}};
  for (const auto& [window, covered] : findings.coverage.growth) {
    table.rows.push_back({with_commas(window), with_commas(covered),
                          decimal(findings.fit.ideal.with_window(to_double(window)).covered()),
                          percent_of_strings(covered, findings.task)});
  }
  return table;
}

// Covering.

/// Returns the chance of a window at least as far from the ideal, on the side where this one is.
std::string covering_chance_sentence(const stats::Tails& tails) {
  const bool is_long = tails.at_least < tails.at_most;
  const double chance = std::min(tails.at_least, tails.at_most);
  return fmt::format("It has a chance of {} to need no {} than this.",
                     chance >= 0.01 ? fmt::format("{:.0f}%", 100 * chance) : p_text(chance),
                     is_long ? "less" : "more");
}

Table missing_table(const CoveringFindings& findings) {
  constexpr std::uint64_t kListEachFrom = 10;
  Table table{"Growth", {{"window", "missing", "ideal"}}};
  // List a window once the missing strings have halved, and every window near the end.
  std::uint64_t listed = UINT64_MAX;
  for (const auto& [window, missing] : findings.covering.missing) {
    if (missing > kListEachFrom && missing > listed / 2) continue;
    listed = missing;
    table.rows.push_back({with_commas(window), with_commas(missing),
                          decimal(findings.fit.ideal.missing_at(to_double(window)))});
  }
  return table;
}

// Neighbours.

std::string correlation_text(const stats::NeighbourFit& fit) {
  return fit.correlation ? fmt::format("{:+.6f}", *fit.correlation) : "none";
}

std::string strongest_correlation_sentence(const stats::NeighboursFit& fit) {
  const auto strongest = std::ranges::max_element(
      fit.columns, {}, [](const auto& column) { return std::abs(column.correlation.value_or(0)); });
  if (!strongest->correlation) return "One pair of seeds has no correlation.";
  return fmt::format("The strongest correlation is {:.2g}, at position {}.",
                     strongest->correlation.value_or(0), strongest - fit.columns.begin());
}

void append_table(std::string& text, const Table& table) {
  std::vector<std::size_t> widths(table.rows[0].size());
  for (const Row& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  text += "\n" + table.title + "\n";
  for (const Row& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) text += fmt::format("  {:>{}}", row[i], widths[i]);
    text += '\n';
  }
}

}  // namespace

std::string seeds_text(const stats::Region& region) {
  std::vector<std::string> parts;
  for (const SeedRange& range : region.space.ranges()) parts.push_back(range_text(range));
  return fmt::format("{}", fmt::join(parts, ","));
}

Summary summarise(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  Summary summary{.title = "Coverage of " + strings_title(task),
                  .scope = scope_of(task.region),
                  .verdict = fit.verdict,
                  .sentences = coverage_sentences(findings)};
  std::vector<Table>& leading = fit.verdict.differs() ? summary.failures : summary.tables;
  const bool has_overlaps = !coverage.overlaps.longest.empty();
  if (has_overlaps && fit.verdict.differs())
    leading.push_back(overlap_table(coverage.overlaps.longest, task.region));
  leading.push_back(test_table(findings));
  summary.tables.push_back(multiplicity_table(fit));
  if (has_overlaps && !fit.verdict.differs())
    summary.tables.push_back(overlap_table(coverage.overlaps.longest, task.region));
  if (coverage.rarest.times < coverage.commonest.times)
    summary.tables.push_back(extremes_table(task, coverage));
  if (task.needs_sorting() && coverage.commonest.times > 1) {
    summary.tables.push_back(
        occurrence_table("Where the commonest are printed", task, coverage.commonest_occurrences));
  }
  if (!coverage.shorter.empty()) summary.tables.push_back(shorter_table(findings));
  if (coverage.growth.size() > 1) summary.tables.push_back(growth_table(findings));
  const std::string kind = task.only_printable ? "printable " : "";
  if (!coverage.missing.empty()) {
    summary.tables.push_back(
        {"The first " + kind + "strings that no seed prints", {string_header(task, {})}});
    for (const std::uint64_t key : coverage.missing)
      summary.tables.back().rows.push_back(string_row(task, {}, key));
  } else if (task.missing > 0) {
    summary.sentences.push_back("No " + kind + "string is missing.");
  }
  return summary;
}

Summary summarise(const CoveringFindings& findings) {
  const auto& [task, covering, fit] = findings;
  Summary summary{.title = "The covering window of " + strings_title(task),
                  .scope = fmt::format("{}, from offset {}: each place is counted exactly.",
                                       seeds_title(task.region), offset_text(task.region.offset)),
                  .verdict = fit.verdict};
  std::vector<std::string>& sentences = summary.sentences;
  if (fit.verdict.differs()) {
    sentences.push_back(fmt::format(
        "The window differs from an ideal random map's: it is too {} {}.",
        fit.tails.at_least < fit.tails.at_most ? "long" : "short", corrected_p_text(fit.verdict)));
  }
  sentences.push_back(fmt::format("A window of {} prints all {} strings, and no shorter one does.",
                                  with_commas(covering.window),
                                  with_commas(task.all_strings().get_str())));
  sentences.push_back(fmt::format(
      "An ideal random map would need {}, give or take {}. {}", format_estimate(fit.ideal.window()),
      format_estimate(fit.ideal.deviation()), covering_chance_sentence(fit.tails)));
  // In a window of 1, every string is among the last, and coverage does not grow.
  if (covering.window > 1) {
    sentences.push_back(fmt::format("The last offset prints {} that no earlier one does.",
                                    format_count(covering.last_count, "string")));
    const bool lists_all = covering.last_count == covering.last.size();
    summary.tables = {
        occurrence_table(lists_all ? "The last strings" : "The lowest of the last strings", task,
                         covering.last),
        missing_table(findings)};
  }
  if (!fit.verdict.differs()) sentences.push_back(no_failure_sentence(fit.verdict));
  sentences.emplace_back(
      task.kind == KeyKind::parities && task.length > 1
          ? "The ideal figures are approximate. Strings of parities share symbols, so "
            "the true spread is wider."
          : "The ideal figures are approximate.");
  return summary;
}

Summary summarise(const BiasFindings& findings) {
  const stats::Verdict& verdict = findings.fit.verdict;
  const std::vector<std::size_t> failing = failing_columns(findings.fit);
  const double positions = to_double(findings.region.positions());
  Summary summary{
      .title = "Bytes and parities at " + format_count(findings.columns.size(), "position"),
      .scope = scope_of(findings.region),
      .verdict = verdict};
  summary.sentences = {
      verdict.differs() ? fmt::format("At {}, the counts differ from an ideal random map's {}.",
                                      positions_text(failing), corrected_p_text(verdict))
                        : no_failure_sentence(verdict),
      fmt::format(
          "An ideal random map would give each byte {} times at a position, and {} odd values.",
          decimal(positions / 256), decimal(positions / 2)),
      fmt::format("Chi-square has 255 degrees of freedom. Holm's method corrects for {} tests.",
                  with_commas(2 * findings.columns.size()))};
  const auto row_of = [&](std::size_t i) {
    const auto& counts = findings.columns[i].counts;
    const auto byte = [&](auto count) {
      return fmt::format("{:02x}: {}", count - counts.begin(), with_commas(*count));
    };
    const stats::ColumnFit& fit = findings.fit.columns[i];
    return Row{std::to_string(i),
               byte(std::ranges::min_element(counts)),
               byte(std::ranges::max_element(counts)),
               decimal(fit.bytes.statistic),
               p_text(fit.bytes.p_value),
               p_text(fit.bytes_adjusted),
               with_commas(findings.columns[i].odd),
               p_text(fit.parity.p_value),
               p_text(fit.parity_adjusted)};
  };
  add_column_tables(summary,
                    {"position", "rarest byte", "commonest byte", "chi-square", "p", "corrected",
                     "odd", "p", "corrected"},
                    findings.columns.size(), failing, row_of);
  return summary;
}

Summary summarise(const NeighboursFindings& findings) {
  const stats::NeighboursTask& task = findings.task;
  const stats::Verdict& verdict = findings.fit.verdict;
  const std::vector<std::size_t> failing = failing_columns(findings.fit);
  const std::uint64_t pairs = task.pairs();
  Summary summary{.title = fmt::format("Seeds s and s + {} at {}", task.distance,
                                       format_count(task.length, "position")),
                  .scope = fmt::format("{}, from offset {}: {}, each counted exactly.",
                                       seeds_title(task.region), offset_text(task.region.offset),
                                       format_count(pairs, "pair")),
                  .verdict = verdict};
  summary.sentences = {
      verdict.differs() ? fmt::format("At {}, neighbouring seeds are not independent {}.",
                                      positions_text(failing), corrected_p_text(verdict))
                        : no_failure_sentence(verdict),
      strongest_correlation_sentence(findings.fit),
      fmt::format("An ideal random map would give 0, give or take {}, and each bit would differ in "
                  "{} pairs, give or take {}.",
                  format_estimate(1 / std::sqrt(to_double(pairs))), decimal(to_double(pairs) / 2),
                  decimal(std::sqrt(to_double(pairs)) / 2)),
      fmt::format("Each position tests its correlation and its 32 bits. Holm's method corrects for "
                  "{} tests.",
                  with_commas(std::uint64_t{stats::kTestsPerNeighbourColumn} * task.length))};
  const auto row_of = [&](std::size_t i) {
    const stats::NeighbourFit& fit = findings.fit.columns[i];
    return Row{std::to_string(i),
               correlation_text(fit),
               p_text(fit.correlation_p_value),
               std::to_string(fit.extreme_bit),
               with_commas(findings.columns[i].differing.at(fit.extreme_bit)),
               p_text(fit.bit_p_value),
               p_text(fit.p_corrected)};
  };
  add_column_tables(
      summary, {"position", "correlation", "p", "most uneven bit", "differs in", "p", "corrected"},
      task.length, failing, row_of);
  return summary;
}

std::string to_text(const Summary& summary) {
  std::string text = summary.title + "\n" + summary.scope + "\n\n";
  for (const std::string& sentence : summary.sentences) text += sentence + "\n";
  for (const Table& table : summary.failures) append_table(text, table);
  for (const Table& table : summary.tables) append_table(text, table);
  return text;
}

}  // namespace ens::cli
