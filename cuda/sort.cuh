#pragma once

#include <cstdint>

#include "buffer.cuh"

namespace ens::gpu {

/// Queues a sort. It has a file to itself because Thrust's sort is slow to compile.
void sort(std::uint64_t* keys, std::size_t count, Scratch& scratch, const Stream& stream);

}  // namespace ens::gpu
