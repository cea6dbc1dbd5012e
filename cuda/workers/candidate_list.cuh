// Brings a block's candidates from the device to the host, in order, however many there are.
#pragma once

#include <algorithm>
#include <functional>

#include "generic/algorithms.hpp"
#include "sinks/collector.cuh"
#include "tuning.hpp"

namespace ens::gpu {

/// The host's end of a Collector. In both functions, `queue(collector)` must queue the launches on
/// the list's stream, and may be called more than once.
class CandidateList {
 public:
  CandidateList(const Stream& stream, const GpuTuning& tuning)
      : stream_(stream),
        sort_stream_(stream.device(), Priority::high),
        algorithms_(sort_stream_, tuning) {
    totals_.reserve(2);
    candidates_.reserve(tuning.candidate_capacity);
  }

  /// Returns the candidates in ascending order. Throws DeviceError if the sort has failed.
  template <class Queue>
  std::vector<Candidate> list(const Queue& queue) {
    return collect(queue, /*lists_all=*/true).undecided;
  }

  template <class Queue>
  Tally count(const Queue& queue) {
    return collect(queue, /*lists_all=*/false);
  }

 private:
  /// With `lists_all`, every candidate is returned as if it were undecided.
  template <class Queue>
  Tally collect(const Queue& queue, bool lists_all) {
    while (true) {
      stream_.zero(totals_.get(), 2 * sizeof(unsigned long long));
      queue(Collector{.list = candidates_.get(),
                      .capacity = candidates_.capacity(),
                      .totals = totals_.get(),
                      .lists_all = lists_all});
      const std::vector<unsigned long long> totals = totals_.read(0, 2, stream_);
      if (totals[0] <= candidates_.capacity())
        return {.passed = totals[1], .undecided = read_sorted(totals[0])};
      // The count continues past the end of the buffer, so it tells how large a buffer the scan
      // needs.
      candidates_.reserve(totals[0] + totals[0] / 4);
    }
  }

  std::vector<Candidate> read_sorted(std::uint64_t found) {
    const bool is_long = found > kMaxHostSortCandidates;
    if (is_long) algorithms_.sort(candidates_.get(), found);
    std::vector<Candidate> candidates = candidates_.read(0, found, sort_stream_);
    if (!is_long) std::sort(candidates.begin(), candidates.end());
    // Candidates are distinct, so a repeat is as wrong as an inversion.
    check_sort(std::adjacent_find(candidates.begin(), candidates.end(), std::greater_equal<>()) ==
               candidates.end());
    return candidates;
  }

  const Stream& stream_;
  // A sort is a dozen short launches. At normal priority each would queue behind all the pending
  // thread blocks of the other worker's kernel. collect() has waited for stream_ before this is
  // used.
  Stream sort_stream_;
  Algorithms algorithms_;
  Buffer<unsigned long long> totals_;
  Buffer<Candidate> candidates_;
};

}  // namespace ens::gpu
