// *Parking* makes many branches (branch.hpp) count as a few. A guard over t branches needs a skip
// of about 2^t, so without parking a machine could have only about 20 states and inputs.
//
// One `<` makes each branch push a byte, its *tag*, which saves its identity. Then each `n<#` gives
// every branch a new seed, with n chosen so that some of the seeds collide. Branches with the same
// seed are at one position, and count as one from then on. In the end each group occupies one
// position, or a few. A `#` *wakes* a group: each member reads its own tag as its seed, and so they
// separate again. With made-up bytes:
//
//   branch   tag   seed after `n<#`   after another   after its group's `#`
//   a        17    90                 4               17
//   b        52    90                 4               52
//   c        8     33                 4               8
//   d        17    61                 200             17
//
// Here a, b and c are one group. d has the same tag as a, so it must be in another.
#pragma once

#include <string>

#include "synth/ensemencer/branch.hpp"

namespace ens::synth {

struct ParkedGroup {
  std::vector<BranchPosition> positions;  ///< where the group is while it is parked
  Branches members;                       ///< as they will be when the group is woken
};

/// The commands that park some branches, and the groups that result.
struct Parked {
  std::string text;
  std::vector<ParkedGroup> groups;  ///< a partition of the active branches
  ParkedGroup bystanders;           ///< all the bystanders, in the order given
};

/// With more branches than this, chance collisions are too common to keep given groups apart.
inline constexpr std::size_t kMaxOrderedBranches = 64;

struct ParkingOptions {
  std::size_t groups;        ///< how many to make of the active branches
  std::uint32_t skip_limit;  ///< skips stay below it, unless no such skip makes progress

  /// If true, the groups are consecutive runs of the active branches, of which there may be up to
  /// kMaxOrderedBranches. Otherwise they are whatever merges soonest, and there may be a few more.
  bool keeps_order = false;

  ByteSet preferred_tags{};  ///< tags that are worth a longer skip
};

/// Parks the `active` branches in groups, and the `bystanders` in one group of their own.
Parked park(const Branches& active, const Branches& bystanders, const ParkingOptions& options,
            FieldCache& fields);

}  // namespace ens::synth
