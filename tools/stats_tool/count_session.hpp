// What every command of ens-stats does around its count: checks the outputs beforehand, shows
// progress, stops on a signal, and writes the results and the report.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "common/command.hpp"
#include "io/whole_output.hpp"
#include "stats_tool/records.hpp"
#include "stats_tool/report.hpp"
#include "stats_tool/summary.hpp"
#include "sweep/device_set.hpp"

namespace ens::cli {

class CountSession {
 public:
  /// Checks that the output and any report can be written, so that neither fails only after
  /// the counting. Throws ClosedPipe if nobody reads the output and there is no report to write.
  explicit CountSession(const Arguments& arguments);

  /// Calls `count` with a callback for its progress. After SIGINT or SIGTERM, that callback says
  /// how far the count came and throws Interrupted. `subject` names the count in that message.
  void run(const DeviceSet& device_set, const std::function<void(const OnProgress&)>& count,
           const std::string& subject = "the count");

  /// Writes the results, and then any report, with the plots that `figures_html` returns. A reader
  /// that closes the pipe early does not stop the report.
  template <class Findings>
  void deliver(const Findings& findings, const std::function<std::string()>& figures_html) {
    const std::string format = arguments_.text("--format", "table");
    if (format == "table") {
      write_results(to_text(summarise(findings)));
    } else {
      if (!findings.fit.verdict.has_enough_positions())
        warn("there are too few places for the p-values to be trusted");
      write_results(format == "json" ? to_json(findings) : to_csv(findings));
    }
    if (report_)
      report_->write(report_page(summarise(findings), figures_html(), arguments_.command_line));
  }

 private:
  void stop_if_unread();
  void write_results(const std::string& text);

  const Arguments& arguments_;
  WholeOutput output_;
  std::optional<WholeOutput> report_;
};

/// Unwinds a count that a signal has stopped. signal_exit_code() then gives the exit code.
class Interrupted : public std::exception {};

}  // namespace ens::cli
