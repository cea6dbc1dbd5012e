#pragma once

namespace ens::cli {

/// From now on SIGINT and SIGTERM ask the tool to stop. If it is stuck, as on a pipe that nobody
/// reads, it exits ten seconds later all the same.
void catch_stop_signals();

/// 130 or 143 once such a signal has come, and 0 until then.
int signal_exit_code();

}  // namespace ens::cli
