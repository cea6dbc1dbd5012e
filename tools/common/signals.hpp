// How a tool stops on SIGINT and SIGTERM: at once, or after it has saved its progress.
#pragma once

namespace ens::cli {

/// Makes SIGINT and SIGTERM end a container's first process at once, with exit code 130 or 143.
/// Linux discards any signal for which process 1 has no handler. Other processes need no handler.
void make_stop_signals_fatal();

/// Turns both signals into a request to stop, so the tool must poll signal_exit_code(). If it is
/// still running ten seconds after a signal, for example blocked on a full pipe, it exits
/// regardless.
void catch_stop_signals();

/// Returns 130 after SIGINT, 143 after SIGTERM, and 0 if neither has arrived.
int signal_exit_code();

}  // namespace ens::cli
