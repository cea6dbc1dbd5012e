#include "stats_tool/report.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "stats_tool/plot.hpp"

namespace ens::cli {
namespace {

constexpr const char* kStyle = R"(
body { max-width: 880px; margin: 2.5rem auto; padding: 0 1rem; font: 16px/1.5 system-ui, sans-serif; color: #24292f; background: #fff }
h1 { margin-bottom: 0; line-height: 1.2 }
h2 { margin: 2.2rem 0 .5rem; font-size: 1.15rem }
.scope, figcaption, footer { color: #57606a; overflow-wrap: anywhere }
.summary { padding: .3rem 1.2rem; border-left: 4px solid #4c8bc9; background: #f3f7fb }
.summary p { margin: .5rem 0 }
.summary p:first-child { font-size: 1.2rem; font-weight: 600 }
.summary.differs { border-color: #b2182b; background: #fdf3f3 }
figure { margin: 2.2rem 0; break-inside: avoid }
figure > svg { display: block; width: calc(100% - 76px); margin: 36px 20px 52px 56px; overflow: visible; font-size: 13px; fill: #24292f }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: .85rem }
.legend i { display: inline-block; width: 12px; height: 12px; margin-right: 5px; border: 1px solid #d0d7de; vertical-align: -2px }
figcaption, footer, table { font-size: .9rem }
.table { max-height: 40rem; overflow: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; border-bottom: 1px solid #e3e6ea; text-align: right; white-space: pre }
th { position: sticky; top: 0; background: #f6f8fa; white-space: normal; vertical-align: bottom }
pre { padding: .8rem 1rem; background: #f6f8fa; white-space: pre-wrap; overflow-wrap: anywhere }
footer { margin: 2rem 0 }
@media (max-width: 800px) {
  .wide { display: none }
  .folded, .folded tbody { display: block }
  .folded tr { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); padding: .25rem 0; border-bottom: 1px solid #d0d7de }
  .folded tr:first-child { position: sticky; top: 0; background: #f6f8fa }
  .folded th, .folded td { position: static; padding: 0 .3rem; border: 0; white-space: normal }
  .folded td:first-child { font-weight: 600 }
  .folded tr > :last-child { grid-column: 3 }
}
@media (max-width: 480px) {
  body { margin: 1.2rem auto }
  h1 { font-size: 1.45rem }
  .summary { padding: .2rem .8rem }
  .summary p:first-child { font-size: 1.05rem }
  table { font-size: .8rem }
  th, td { padding: .2rem .3rem }
  td:nth-child(-n + 2) { white-space: pre-wrap }
}
@media print { .table { max-height: none } }
)";

/// Returns an HTML element that holds `text`, escaped.
std::string element(const char* name, std::string_view text, const char* attributes = "") {
  return fmt::format("<{0}{1}>{2}</{0}>", name, attributes, escape_markup(text));
}

std::string table_html(const Table& table) {
  constexpr std::size_t kMaxRows = 5000;
  // On a narrow screen, each row of a table with more columns is folded into lines of three cells.
  constexpr std::size_t kMaxUnfoldedColumns = 6;
  std::string html =
      element("h2", table.title) + R"(<div class="table">)" +
      (table.rows[0].size() > kMaxUnfoldedColumns ? R"(<table class="folded">)" : "<table>");
  for (std::size_t row = 0; row < table.rows.size() && row <= kMaxRows; ++row) {
    html += "\n<tr>";
    for (const std::string& cell : table.rows[row]) html += element(row == 0 ? "th" : "td", cell);
    html += "</tr>";
  }
  html += "</table></div>\n";
  if (table.rows.size() <= kMaxRows + 1) return html;
  return html + element("p", "The command below prints all " +
                                 format_count(table.rows.size() - 1, "row") + ".");
}

}  // namespace

std::string report_page(const Summary& summary, const std::string& figures_html,
                        const std::string& command_line) {
  const std::string title = "MT19937: " + summary.title;
  std::string html =
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">)" +
      element("title", title) + "<style>" + kStyle + "</style></head><body>\n" +
      element("h1", title) + element("p", summary.scope, R"( class="scope")") +
      (summary.verdict.differs() ? R"(<div class="summary differs">)" : R"(<div class="summary">)");
  for (const std::string& sentence : summary.sentences) html += element("p", sentence);
  html += "</div>\n";
  for (const Table& table : summary.failures) html += table_html(table);
  html += figures_html;
  for (const Table& table : summary.tables) html += table_html(table);
  return html + element("h2", "To repeat this") + element("pre", command_line) +
         element("footer", "Made by ens-stats " ENS_VERSION
                           ". A value's byte is its top eight bits, and its parity its lowest bit. "
                           "A place is a seed "
                           "and an offset, counted in values from 0. Seeding is that of "
                           "std::mt19937, unless the seeds are said to be Python's or R's.") +
         "\n</body></html>\n";
}

}  // namespace ens::cli
