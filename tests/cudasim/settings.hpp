// The CUDASIM_ variables.
#pragma once

#include <cstdlib>

namespace sim {

inline long setting(const char* name, long otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::atol(text);
}

struct Settings {
  long devices = setting("CUDASIM_DEVICES", 1);
  long first_card = setting("CUDASIM_FIRST_CARD", 0);
  long memory_mib = setting("CUDASIM_MEMORY_MIB", 8192);
  long taken_mib = setting("CUDASIM_TAKEN_MIB", 0);
  long multiprocessors = setting("CUDASIM_MULTIPROCESSORS", 2);
  long capability = setting("CUDASIM_CAPABILITY", 75);
  long start_ms = setting("CUDASIM_START_MS", 0);
  long fail_launch = setting("CUDASIM_FAIL_LAUNCH", 0);
  long fail_all = setting("CUDASIM_FAIL_ALL", 0);
  const char* skip_kernel = std::getenv("CUDASIM_SKIP_KERNEL");
  long seed = setting("CUDASIM_SEED", 1);
  long envreg = setting("CUDASIM_ENVREG", 0);
  const char* exclusive = std::getenv("CUDASIM_EXCLUSIVE");
  long trace = setting("CUDASIM_TRACE", 0);
};

inline const Settings& settings() {
  static const Settings instance;
  return instance;
}

}  // namespace sim
