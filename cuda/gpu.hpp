// The CUDA back end's interface to the rest of the program. It includes no CUDA header, and a build
// without CUDA links absent.cpp in its place.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "backend/device.hpp"
#include "base/warn.hpp"
#include "tuning.hpp"

namespace ens {

/// Opens the GPUs with the given `numbers`. If `numbers` is empty, opens every usable one, and
/// tells `warn` of each card that it leaves out. Throws NoGpu if there is no driver or card,
/// DeviceError if no card opens or a named one does not, and InputError for a number that no GPU
/// has.
///
/// Processes that see the same cards divide them round-robin by `share`. A process touches no card
/// but its own, since a card in exclusive mode admits only one. If there are more processes than
/// cards, each process gets one card, and an equal share of its memory.
Devices open_gpus(const std::vector<int>& numbers, const GpuTuning& tuning = {},
                  RankShare share = {}, const Warn& warn = {});

/// Returns a string that is equal for two processes exactly when they see the same cards.
std::string identify_gpus();

/// Returns the CUDA device number, or nullopt if `device` did not come from open_gpus().
std::optional<int> gpu_number(const Device& device);

/// Returns the toolkit's version and the architectures in this build, or "" without CUDA.
std::string describe_gpu_build();

}  // namespace ens
