// The part that all of a search's sinks share: it takes the candidates from the kernel's threads.
#pragma once

#include "backend/scanner.hpp"

namespace ens::gpu {

/// Counts every candidate, and stores those that fit. With no list it only counts.
struct Collector {
  Candidate* list;
  unsigned long long capacity;
  unsigned long long* total;
  unsigned long long unlisted = 0;

  __device__ void emit(Candidate candidate) {
    if (list == nullptr) {
      ++unlisted;
    } else if (const unsigned long long slot = atomicAdd(total, 1ULL); slot < capacity) {
      list[slot] = candidate;
    }
  }

  __device__ void start() const {}
  __device__ void finish() const {
    if (unlisted != 0) atomicAdd(total, unlisted);
  }
};

}  // namespace ens::gpu
