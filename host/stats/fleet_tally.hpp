// One tally over a whole fleet: each device counts in a table of its own, and the tables are then
// added up on the first.
#pragma once

#include <functional>

#include "backend/self_test.hpp"
#include "backend/tally.hpp"
#include "base/warn.hpp"
#include "sweep/sweep.hpp"

namespace ens::stats {

/// Where to count.
struct Places {
  /// Throws InputError, also for more than 2^63 positions.
  explicit Places(const Query& query);

  [[nodiscard]] std::uint64_t seeds() const { return static_cast<std::uint64_t>(space.seeds()); }
  [[nodiscard]] std::uint64_t positions() const { return static_cast<std::uint64_t>(space.size()); }

  /// From the lowest seed to the highest.
  [[nodiscard]] SeedRange seed_span() const {
    return {space.ranges().front().first, space.ranges().back().last};
  }

  Source source;
  Space space;
  Integer offset;
};

/// Counts one block. It is given the device's number in the fleet, the worker's number on that
/// device, and that worker's self-test.
using AddBlock = std::function<void(std::size_t, unsigned, SelfTest&, const Block&)>;

/// Has the fleet's workers `add` every block of the space, for as long as `goes_on(positions
/// done)`.
void sweep_to_count(const Space& space, const ValuesRead& read, const Fleet& fleet,
                    const AddBlock& add, const std::function<bool(double)>& goes_on);

/// Everything here throws DeviceLost, and the counts are then gone.
class FleetTally {
 public:
  FleetTally(const Fleet& fleet, const TallyPlan& plan);

  /// Counts `width` offsets of every seed, from `first` places past the offset. `on_progress`
  /// gets the share of them that is done.
  void add(const Places& places, std::uint64_t first, std::uint64_t width,
           const std::function<void(double)>& on_progress);

  /// Calls `question` with the table of all counts so far.
  template <class Question>
  auto ask(const Question& question) {
    return on_device(*fleet_.devices()[0], [&] { return question(*tallies_[0]); });
  }

 private:
  void gather(std::size_t from);

  const Fleet& fleet_;
  TallyPlan plan_;
  std::vector<std::unique_ptr<Tally>> tallies_;  // as the fleet's devices
};

/// Guesses, for FleetTally::add() and for one look at every counter. Stages of a count differ by
/// far in their rates, so progress is weighed by these.
double seconds_to_add(const Fleet& fleet, const TallyPlan& plan, const Places& places,
                      std::uint64_t first, std::uint64_t width);
double seconds_to_look(const Fleet& fleet, const TallyPlan& plan);

/// What a device has to spare, up to the user's `cap`. If that is less than is `needed`, the cap is
/// refused or the device is lost, with a message that ends in `shortfall(memory)`.
std::uint64_t memory_to_use(Device& device, std::uint64_t cap, std::uint64_t needed,
                            const std::function<std::string(std::uint64_t)>& shortfall);

/// How many strings are printed at all, and at how many places between them.
std::uint64_t covered_by(const Multiplicity& printed);
std::uint64_t places_in(const Multiplicity& printed);

/// Throws RunError: counts that no overflow explains do not add up to the positions.
[[noreturn]] void throw_miscount(std::uint64_t counted, std::uint64_t positions);

}  // namespace ens::stats
