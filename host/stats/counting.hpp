// What all the counting jobs share: the sweep that hands them blocks, the choice of how much memory
// to use, and the check that their counts add up.
#pragma once

#include <functional>
#include <string>

#include "backend/histogram.hpp"
#include "backend/self_test.hpp"
#include "base/warn.hpp"
#include "stats/region.hpp"
#include "sweep/sweep.hpp"

namespace ens::stats {

/// The bytes of working buffers that a count may take beyond the user's memory cap. Without such
/// an allowance, a cap that just fits a table would leave no way to fill it.
inline constexpr std::uint64_t kBufferAllowance = 8 << 20;

/// Receives the fraction of some work that is done, from 0 to 1.
using OnFraction = std::function<void(double)>;

/// One worker thread of a counting sweep.
struct CountingWorker {
  std::size_t device_index;  ///< In DeviceSet::devices().
  unsigned index;            ///< Among the workers of that device.
  SelfTest self_test;
};

struct CountingSweep {
  /// Counts one block, on the worker's thread.
  std::function<void(CountingWorker&, const Block&)> add_block;

  /// Receives the number of positions that are counted. Returns false to stop the sweep.
  std::function<bool(double)> should_continue;

  /// The estimated time from the start of this sweep to the end of the whole count.
  double planned_seconds = 0;
};

/// Runs `counting` over every block of `space`.
Attempt sweep_to_count(const SearchSpace& space, const ScanInput& input, DeviceSet& device_set,
                       const CountingSweep& counting);

/// Acts as sweep_to_count(), for a `device_set` that no GPUs can take over.
void sweep_fixed_devices(const SearchSpace& space, const ScanInput& input, DeviceSet& device_set,
                         const CountingSweep& counting);

/// Returns the bytes that `device` has to spare, at most the user's `cap`. Throws InputError if
/// `cap` is below `needed`, and DeviceLost if the spare memory is. Either message ends in
/// `shortfall(the bytes on offer)`.
std::uint64_t memory_to_use(Device& device, std::uint64_t cap, std::uint64_t needed,
                            const std::function<std::string(std::uint64_t)>& shortfall);

/// Acts as `device_set.run_attempts(pass)`, except when a device runs out of memory. Then
/// `shrink()` must halve the memory that `pass` takes, or return false if it cannot, and only in
/// that case is the device lost. `warn` is told of each halving.
void run_pass_within_memory(DeviceSet& device_set, const std::function<Attempt()>& pass,
                            const std::function<bool()>& shrink, const Warn& warn);

/// Returns the number of strings that occur at least once.
std::uint64_t covered_by(const Multiplicity& multiplicity);

/// Returns the total number of occurrences of all strings.
std::uint64_t positions_in(const Multiplicity& multiplicity);

/// Throws BackendFault, for counts that add up to `positions_counted` and not to `positions`.
[[noreturn]] void throw_miscount(std::uint64_t positions_counted, std::uint64_t positions);

}  // namespace ens::stats
