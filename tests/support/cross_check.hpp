// Small jobs that between them run every kernel of a device,
// each compared with something that does not share that device's code.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "backend/device.hpp"

namespace ens::test {

struct CheckResult {
  std::string name;
  std::string compared_with;  ///< Such as "the reference".
  bool agrees = false;
};

/// Compares `device` with known answers and with the reference device. A block that fills a large
/// GPU would take the reference device minutes, so that block is compared with the CPU back end.
/// Throws DeviceLost.
std::vector<CheckResult> cross_check(const std::shared_ptr<Device>& device);

}  // namespace ens::test
