#include "sort.cuh"

#include <thrust/sort.h>

namespace ens::gpu {

void sort(std::uint64_t* keys, std::size_t count, Scratch& scratch, const Stream& stream) {
  with_thrust("sorting", [&] { thrust::sort(scratch.on(stream), keys, keys + count); });
}

}  // namespace ens::gpu
