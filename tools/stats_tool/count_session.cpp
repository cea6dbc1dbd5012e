#include "stats_tool/count_session.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "common/forecast.hpp"
#include "common/progress.hpp"
#include "common/signals.hpp"

namespace ens::cli {

CountSession::CountSession(const Arguments& arguments)
    : arguments_(arguments), output_(arguments.text("--output", "-"), note) {
  if (arguments.has("--report")) report_.emplace(arguments.text("--report"), note);
  stop_if_unread();
  catch_stop_signals();
}

void CountSession::stop_if_unread() {
  if (!report_) output_.throw_if_pipe_closed();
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
  } catch (const ClosedPipe&) {
    if (!report_) throw;
  }
}

}  // namespace ens::cli
