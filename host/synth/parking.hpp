// Parking makes many threads look like a few. A guard over t threads costs about 2^t offsets, so
// without it a machine could have only a score of states and inputs.
//
// One `<` pushes a byte that tells the threads apart. Then each `n<#` gives every thread a new
// seed, with n chosen so that some get the same one; from then on those count as one thread. In
// the end each group is a single thread, and a `#` brings its members back.
#pragma once

#include <string>

#include "synth/thread.hpp"

namespace ens::synth {

struct ParkedGroup {
  std::vector<Place> places;  ///< where it is while parked
  Threads members;            ///< as they will be after its `#`
};

struct Parked {
  std::string text;
  std::vector<ParkedGroup> groups;  ///< the active threads, in `groups` or a few more
  ParkedGroup bystanders;           ///< in the order given
};

/// `scan` is about how far to look for each skip.
Parked park(const Threads& active, const Threads& bystanders, std::size_t groups,
            std::uint32_t scan, FieldCache& fields);

}  // namespace ens::synth
