#include "common/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace ens::cli {
namespace {

std::atomic<int> exit_code;

extern "C" void on_signal(int signal) {
  constexpr unsigned kGraceSeconds = 10;
  if (signal == SIGALRM) _exit(exit_code == 0 ? 128 + signal : exit_code.load());
  int none = 0;
  if (exit_code.compare_exchange_strong(none, 128 + signal)) alarm(kGraceSeconds);
}

extern "C" void exit_at_once(int signal) { _exit(128 + signal); }

}  // namespace

void make_stop_signals_fatal() {
  if (getpid() != 1) return;
  for (const int signal : {SIGINT, SIGTERM}) (void)std::signal(signal, exit_at_once);
}

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGALRM}) sigaction(signal, &action, nullptr);
}

int signal_exit_code() { return exit_code; }

}  // namespace ens::cli
