#include "stats/findings.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/number.hpp"
#include "base/text.hpp"

namespace ens::cli {
namespace {

std::string decimal(double number) {
  if (number >= 1e15) return roughly(number);
  const auto tenths = static_cast<std::uint64_t>(std::llround(number * 10));
  return fmt::format("{}.{}", with_commas(tenths / 10), tenths % 10);
}

std::string chance(double p) { return p < 1e-300 ? "<1e-300" : fmt::format("{:.3g}", p); }

std::string offset_text(const Integer& offset) {
  const std::string digits = offset.get_str();
  return digits.size() > 30 ? fmt::format("a {}-digit number", digits.size()) : digits;
}

std::string seeds_title(const stats::Places& places) {
  switch (places.source.seeding) {
    case Seeding::standard: return "Seeds " + seeds_text(places);
    case Seeding::python: return "Python's seeds " + seeds_text(places);
    case Seeding::r: return "R's seeds " + seeds_text(places);
  }
  return {};
}

std::string scope_of(const stats::Places& places) {
  const std::uint64_t window = places.space.window();
  const std::string offset = offset_text(places.offset);
  return fmt::format(
      "{}, {}: {}, each counted exactly.", seeds_title(places),
      window == 1 ? "offset " + offset : counted(window, "offset") + " from " + offset,
      counted(places.positions(), "place"));
}

/// Such as "2-byte strings".
std::string strings_title(const stats::StringsTask& task) {
  if (task.kind == KeyKind::whole)
    return task.length == 1 ? "whole values" : "pairs of whole values";
  return fmt::format("{}-{} strings", task.length,
                     task.kind == KeyKind::bytes ? "byte" : "bit parity");
}

std::string sentence_for(const stats::Verdict& verdict) {
  if (!verdict.has_enough_places) return "There are too few places for the p-values to be trusted.";
  return verdict.differs()
             ? fmt::format("The counts differ from an ideal random map's (corrected p = {}).",
                           chance(verdict.p_value))
             : "No test tells these counts from an ideal random map's at the 1% level.";
}

Grid tests_of(const stats::CoverageFit& fit) {
  Grid grid{"Tests", {{"hypothesis", "chi-square", "degrees of freedom", "p"}}};
  const auto add = [&](const char* name, const stats::ChiSquare& test) {
    grid.rows.push_back(
        {name, decimal(test.statistic), with_commas(test.freedom), chance(test.p_value)});
  };
  add("all strings are equally likely", fit.uniformity);
  if (fit.poisson) add("multiplicities are Poisson", *fit.poisson);
  return grid;
}

std::vector<std::string> string_row(const stats::StringsTask& task, std::vector<std::string> row,
                                    std::uint64_t key) {
  const std::string text = task.string_of(key);
  if (task.kind == KeyKind::bytes) row.push_back(to_hex(text));
  row.push_back(task.kind == KeyKind::bytes ? "'" + escape(text) + "'" : text);
  return row;
}

std::vector<std::string> string_header(const stats::StringsTask& task,
                                       std::vector<std::string> row) {
  if (task.kind == KeyKind::bytes) row.emplace_back("hex");
  row.emplace_back("string");
  return row;
}

Grid extremes_of(const stats::CoverageTask& task, const stats::Coverage& coverage) {
  Grid grid{"Rarest and commonest of the strings that are printed",
            {string_header(task, {"kind", "times", "such strings"})}};
  for (const auto& [kind, extreme] :
       {std::pair("rarest", &coverage.rarest), {"commonest", &coverage.commonest}}) {
    for (const std::uint64_t key : extreme->keys) {
      grid.rows.push_back(string_row(task,
                                     {kind, with_commas(extreme->times),
                                      with_commas(coverage.multiplicity.at(extreme->times))},
                                     key));
    }
  }
  return grid;
}

Grid places_of(std::string title, const stats::StringsTask& task,
               const std::vector<stats::Printing>& printings) {
  Grid grid{std::move(title), {string_header(task, {"seed", "offset"})}};
  for (const auto& [key, seed, offset] : printings)
    grid.rows.push_back(string_row(task, {std::to_string(seed), offset_text(offset)}, key));
  return grid;
}

Grid shorter_of(const CoverageFindings& findings) {
  Grid grid{"Shorter strings, from the same sort",
            {{"bytes", "covered", "ideal", "give or take", "most times"}}};
  for (const auto& [length, printed] : findings.coverage.shorter) {
    const stats::IdealMap ideal = findings.ideal_for(length);
    grid.rows.push_back({std::to_string(length), with_commas(stats::covered_by(printed)),
                         decimal(ideal.covered()), decimal(ideal.covered_deviation()),
                         with_commas(printed.rbegin()->first)});
  }
  return grid;
}

}  // namespace

std::string seeds_text(const stats::Places& places) {
  std::vector<std::string> parts;
  for (const auto& [first, last] : places.space.ranges()) {
    parts.push_back(first == last ? std::to_string(first) : fmt::format("{}..{}", first, last));
  }
  return fmt::format("{}", fmt::join(parts, ","));
}

std::string bin_text(const stats::Bin& bin) {
  if (bin.most == UINT64_MAX) return with_commas(bin.least) + " or more";
  return with_commas(bin.least) + (bin.most == bin.least ? "" : ".." + with_commas(bin.most));
}

Account account_of(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  const auto percent = [&](double strings) {
    // It is rounded down, so that nothing is 100% unless it is all.
    const double millionths = 1e6 * strings / findings.task.strings();
    return millionths > 0 && millionths < 1 ? fmt::format("{:.2g}%", millionths / 1e4)
                                            : fmt::format("{:.4f}%", std::floor(millionths) / 1e4);
  };
  Account account{
      "Coverage of " + strings_title(task),
      scope_of(task.places),
      {fmt::format("{} of the {} strings are printed ({}).", with_commas(coverage.covered),
                   with_commas(task.all_strings().get_str()), percent(real(coverage.covered))),
       fmt::format(
           "An ideal random map would print {}, give or take {}. The mean count of a string is {}.",
           decimal(fit.ideal.covered()), decimal(fit.ideal.covered_deviation()),
           roughly(fit.ideal.lambda())),
       sentence_for(stats::judge(fit))},
      {tests_of(fit), {"Multiplicity", {{"times printed", "strings", "ideal"}}}}};
  for (const stats::Bin& bin : fit.bins) {
    account.grids.back().rows.push_back(
        {bin_text(bin), with_commas(bin.observed), decimal(bin.expected)});
  }
  account.grids.push_back(extremes_of(task, coverage));
  if (task.needs_sorting()) {
    const std::uint64_t repeats = task.places.positions() - coverage.covered;
    account.sentences.push_back(
        repeats == 0 ? "No two places print the same string."
                     : fmt::format("{} the string of an earlier one.",
                                   repeats == 1 ? "1 place repeats"
                                                : with_commas(repeats) + " places repeat"));
    account.grids.push_back(
        places_of("Where the commonest are printed", task, coverage.commonest_places));
  }
  if (!coverage.shorter.empty()) account.grids.push_back(shorter_of(findings));
  if (coverage.growth.size() > 1) {
    account.grids.push_back({"Growth", {{"window", "covered", "ideal", "share"}}});
    for (const auto& [window, covered] : coverage.growth) {
      account.grids.back().rows.push_back({with_commas(window), with_commas(covered),
                                           decimal(findings.ideal_at(real(window)).covered()),
                                           percent(real(covered))});
    }
  }
  const std::string kind = task.only_printable ? "printable " : "";
  if (!coverage.missing.empty()) {
    account.grids.push_back(
        {"The first " + kind + "strings that no seed prints", {string_header(task, {})}});
    for (const std::uint64_t key : coverage.missing)
      account.grids.back().rows.push_back(string_row(task, {}, key));
  } else if (task.missing > 0) {
    account.sentences.push_back("No " + kind + "string is missing.");
  }
  return account;
}

Account account_of(const CoveringFindings& findings) {
  constexpr std::uint64_t kListEachFrom = 10;
  const auto& [task, covering, ideal] = findings;
  Account account{
      "The covering window of " + strings_title(task),
      fmt::format("{}, from offset {}: each place is counted exactly.", seeds_title(task.places),
                  offset_text(task.places.offset)),
      {fmt::format("A window of {} prints all {} strings, and no shorter one does.",
                   with_commas(covering.window), with_commas(task.all_strings().get_str())),
       fmt::format("An ideal random map would need {}, give or take {}. It has a chance of {:.0f}% "
                   "to need no more than this.",
                   roughly(ideal.window()), roughly(ideal.deviation()),
                   100 * ideal.chance_within(real(covering.window))),
       fmt::format("Its last offset prints {} that no earlier one does.",
                   counted(covering.last_count, "string"))},
      {places_of(covering.last_count > covering.last.size() ? "The lowest of the last strings"
                                                            : "The last strings",
                 task, covering.last),
       {"Growth", {{"window", "missing", "ideal"}}}}};
  std::uint64_t listed = UINT64_MAX;
  for (const auto& [window, missing] : covering.missing) {
    if (missing > kListEachFrom && missing > listed / 2) continue;
    account.grids.back().rows.push_back({with_commas(window), with_commas(listed = missing),
                                         decimal(ideal.missing_at(real(window)))});
  }
  return account;
}

Account account_of(const BiasFindings& findings) {
  const auto& [places, columns, fits] = findings;
  const double positions = real(places.positions());
  Grid grid{"Positions",
            {{"position", "rarest byte", "commonest byte", "chi-square", "p", "corrected", "odd",
              "p", "corrected"}}};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto& counts = columns[i].counts;
    const auto byte = [&](auto at) {
      return fmt::format("{:02x}: {}", at - counts.begin(), with_commas(*at));
    };
    const stats::ColumnFit& fit = fits[i];
    grid.rows.push_back({std::to_string(i), byte(std::min_element(counts.begin(), counts.end())),
                         byte(std::max_element(counts.begin(), counts.end())),
                         decimal(fit.bytes.statistic), chance(fit.bytes.p_value),
                         chance(fit.bytes_adjusted), with_commas(columns[i].odd),
                         chance(fit.parity.p_value), chance(fit.parity_adjusted)});
  }
  return {
      "Bytes and parities at " + counted(columns.size(), "position"),
      scope_of(places),
      {sentence_for(stats::judge(fits, places.positions())),
       fmt::format(
           "An ideal random map would give each byte {} times at a position, and {} odd values.",
           decimal(positions / 256), decimal(positions / 2)),
       fmt::format("Chi-square has 255 degrees of freedom. Holm's method corrects for {} tests.",
                   2 * columns.size())},
      {grid}};
}

std::string to_text(const Account& account) {
  std::string text = account.title + "\n" + account.scope + "\n\n";
  for (const std::string& sentence : account.sentences) text += sentence + "\n";
  for (const Grid& grid : account.grids) {
    std::vector<std::size_t> widths(grid.rows[0].size());
    for (const auto& row : grid.rows) {
      for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
    }
    text += "\n" + grid.title + "\n";
    for (const auto& row : grid.rows) {
      for (std::size_t i = 0; i < row.size(); ++i)
        text += fmt::format("  {:>{}}", row[i], widths[i]);
      text += '\n';
    }
  }
  return text;
}

}  // namespace ens::cli
