#include "sweep/first_match.hpp"

#include "base/numeric.hpp"

namespace ens {
namespace {

class FirstMatchJob : public SweepJob {
 public:
  explicit FirstMatchJob(const FirstMatchSweep& task) : task_(task) {}

  Work start_worker(Device& device) override {
    return [this, worker = task_.start_worker(device)](const Block& block) -> Commit {
      return [this, lowest = worker(block)] { found = lowest; };
    };
  }

  [[nodiscard]] std::uint64_t largest_block() const override { return task_.largest_block; }

  /// The wait for a match is memoryless, so the expected remainder never shrinks.
  [[nodiscard]] double expected_end() const override {
    return to_double(done) + task_.positions_per_match;
  }

  bool reached(Position position) override {
    done = position;
    if (task_.on_progress) task_.on_progress(static_cast<std::uint64_t>(position));
    return !found;
  }

  Position done = 0;
  std::optional<std::uint64_t> found;

 private:
  const FirstMatchSweep& task_;
};

}  // namespace

std::optional<std::uint64_t> FirstMatchSweep::run(const SearchSpace& space, const ScanInput& read,
                                                  DeviceSet& device_set) const {
  FirstMatchJob job(*this);
  device_set.run_attempts([&] {
    return sweep(space, {job.done, space.size()}, read, device_set, job);
  });
  return job.found;
}

}  // namespace ens
