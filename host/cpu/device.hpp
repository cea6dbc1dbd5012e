// The CPU as a Device, and the choice of its instruction set.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "backend/device.hpp"

namespace ens {

inline constexpr unsigned kMaxThreads = 4096;

/// `threads` 0 means one for each usable core. So many `ranks` share the memory.
std::shared_ptr<Device> open_cpu(unsigned threads, unsigned ranks = 1,
                                 std::optional<Method> preferred = {});

/// The instruction sets that are built in.
std::string describe_cpu_build();

/// Those of them that this processor has, best first.
std::vector<std::string> cpu_targets();

/// Makes all vector code from now on use that one of cpu_targets(). Not while a job runs.
void use_cpu_target(const std::string& name);

}  // namespace ens
