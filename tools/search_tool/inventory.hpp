// `--list-devices` and `--benchmark`. Both functions print to standard output and return the exit
// code.
#pragma once

#include "common/command.hpp"
#include "ens/search.hpp"

namespace ens::cli {

int list_devices(const Hardware& hardware);
int benchmark(const Hardware& hardware, const Arguments& arguments);

}  // namespace ens::cli
