#include "stats/count_session.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "common/forecast.hpp"
#include "common/progress.hpp"
#include "common/signals.hpp"
#include "stats/report.hpp"

namespace ens::cli {

CountSession::CountSession(const Arguments& arguments)
    : arguments_(arguments), output_(arguments.text("--output", "-"), /*keeps_digest=*/false) {
  if (arguments.has("--report")) {
    arguments.parse("--report", "", check_replaceable);
    for (const char* suffix : {"", ".tmp"}) {
      if (same_regular_file(arguments.text("--report") + suffix, arguments.text("--output", "-")))
        throw InputError("the report would overwrite the output; give them different names");
    }
  }
  output_.open_empty(note);
  stop_if_unread();
  catch_stop_signals();
}

void CountSession::stop_if_unread() {
  if (!arguments_.has("--report")) output_.flush();
}

void CountSession::run(const DeviceSet& device_set,
                       const std::function<void(const OnProgress&)>& count,
                       const std::string& subject) {
  const Stopwatch stopwatch;
  Progress progress(arguments_, "places");
  Forecast forecast(device_set);
  count([&](double done, double total) {
    if (signal_exit_code() != 0) {
      note(fmt::format(
          "stopped at {:.1f}% of {}, after {} places in {}; counts do not resume, so the same "
          "command starts again",
          std::floor(1000 * done / total) / 10, subject, format_estimate(done),
          describe_seconds(stopwatch.seconds())));
      throw Interrupted();
    }
    stop_if_unread();
    forecast.update(done, total);
    progress.update(done, total);
  });
  progress.finish();
}

void CountSession::write_results(const std::string& text) {
  try {
    output_.write(text);
    output_.finish(/*is_complete=*/true);
  } catch (const ClosedPipe&) {
    if (!arguments_.has("--report")) throw;
  }
}

void CountSession::write_report(const Summary& summary, const std::string& figures_html) const {
  replace_file(arguments_.text("--report"),
               report_page(summary, figures_html, arguments_.command_line));
}

}  // namespace ens::cli
