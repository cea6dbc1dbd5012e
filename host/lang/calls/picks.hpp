// Picks from a population: one item, a shuffle, or a sample with no repeats. The libraries agree on
// how these are made, and differ only in how they draw a number below a count.
#pragma once

#include "lang/calls/call.hpp"

namespace ens {

/// How a library draws a number below `count`. A count of 0 stands for 2^64.
struct Chooser {
  std::uint64_t (*below)(std::uint64_t count, const NextValue& next);
  void (*add_steps)(std::uint64_t count, const ResultRange& range, StepList& list);
};

OneResult one_of(SharedOutcomes population, const Chooser& chooser);

}  // namespace ens
