#include "sort.cuh"

#include <thrust/sort.h>

namespace ens::gpu {

void sort(std::uint64_t* keys, std::size_t count, Scratch& scratch, const Stream& stream) {
  if (count < 2) return;
  with_thrust("sorting", [&] { thrust::sort(scratch.on(stream), keys, keys + count); });
}

}  // namespace ens::gpu
