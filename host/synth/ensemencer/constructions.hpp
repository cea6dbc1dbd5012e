// The four ways to compile a machine, from the most specialised to the most general. compile()
// tries those that apply. Each returns the text of a program that is yet to be proved.
#pragma once

#include <optional>
#include <string>

#include "sweep/device_set.hpp"
#include "synth/ensemencer/field_cache.hpp"
#include "synth/ensemencer/machine.hpp"
#include "synth/options.hpp"

namespace ens::synth {

/// Returns the shortest program of up to 7 bytes, of the form `#`, then digits, `?` and `.`, for a
/// machine of one state that only prints. Returns nullopt if there is none within the skip budget.
std::optional<std::string> write_by_enumeration(const Machine& machine, const Options& options,
                                                FieldCache& fields);

/// Writes a machine of one state whose outputs are equally long, as `#n.n.` with no guards: each
/// skip leads to an offset where every input's seed has its next output byte. With k inputs a skip
/// is about 256^k, so the search runs on `device_set`. Returns nullopt for any other machine, or if
/// the skip budget is too small.
std::optional<std::string> write_in_lockstep(const Machine& machine, const Options& options,
                                             DeviceSet& device_set);

/// Writes the whole machine in one beam search, with its state in the buffer (layout.hpp). Returns
/// nullopt if the machine has too many commands, or needs more than `max_branches` branches alive
/// at once.
std::optional<std::string> write_directly(const Machine& machine, std::size_t max_branches,
                                          const Options& options, FieldCache& fields);

/// Writes any machine of up to 256 states, by parking (parking.hpp) all but `max_branches` branches
/// at a time. If `has_start`, state 0 takes its one row without reading any input.
std::string write_with_parking(const Machine& machine, std::size_t max_branches,
                               const Options& options, FieldCache& fields, bool has_start = false);

struct OrderedLimits {
  std::uint64_t skip_per_command;  ///< a soft limit on the mean skip
  std::uint64_t work;              ///< BeamLimits::work, for all the rows
  unsigned threads;
};

struct OrderedRows {
  std::string text;
  BranchPosition bystander;  ///< where the bystander is after `text`, if there is one
};

/// Writes the code that follows the `#` of a machine of one state, by parking, with the code for
/// `rows` in about the order given. There may be up to kMaxOrderedBranches rows. Each restarts with
/// one of `restart_seeds`. The input `bystander`, if any, passes through all that code.
OrderedRows write_in_order(const std::vector<Transition>& rows, const ByteSet& restart_seeds,
                           std::optional<std::uint8_t> bystander, const OrderedLimits& limits,
                           FieldCache& fields);

/// Returns the number of rows plus the bytes that they print, push and append. Each takes about one
/// command with a long skip.
std::uint64_t count_commands(const Machine& machine);

/// Returns the most branches that can be alive at once, if skips are to have a mean of
/// `skip_per_command`. A command that serves any one of t branches needs a skip of about
/// 256 * 2^t / t.
std::size_t affordable_branches(std::uint64_t skip_per_command);

/// BeamLimits::work for one machine at the default effort, which takes a few seconds.
inline constexpr std::uint64_t kBeamWork = 12'000'000'000;

}  // namespace ens::synth
