// What is here, and how fast it is. Both return the exit code.
#pragma once

#include "ens/search.hpp"

namespace ens::cli {

int list_devices(const Hardware& hardware);
int benchmark(const Hardware& hardware);

}  // namespace ens::cli
