// The base of every sink that outputs a list. CandidateList is its other end, on the host.
#pragma once

#include "backend/scanner.hpp"

namespace ens::gpu {

/// Counts the listed candidates in totals[0], and stores those that fit in `list`, in no set order.
/// If `lists_all` is false, candidates that pass are only counted, in totals[1].
struct Collector {
  Candidate* list;
  unsigned long long capacity;
  unsigned long long* totals;
  bool lists_all = true;
  unsigned long long unlisted = 0;  ///< This thread's part of totals[1].

  /// `verdict` must not be Verdict::fails.
  __device__ void emit(Candidate candidate, Verdict verdict = Verdict::passes) {
    if (!lists_all && verdict == Verdict::passes) {
      ++unlisted;
    } else if (const unsigned long long slot = atomicAdd(totals, 1ULL); slot < capacity) {
      list[slot] = candidate;
    }
  }

  __device__ void start() const {}
  __device__ void finish() const {
    if (unlisted != 0) atomicAdd(totals + 1, unlisted);
  }
};

}  // namespace ens::gpu
