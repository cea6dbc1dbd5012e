#include "stats/counting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <stdexcept>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens::stats {
namespace {

class CountingJob : public SweepJob {
 public:
  CountingJob(const DeviceSet& device_set, const CountingSweep& counting)
      : devices_(device_set.devices()), counting_(counting), workers_started_(devices_.size()) {}

  Work start_worker(Device& device) override {
    std::size_t device_index = 0;
    while (devices_[device_index].get() != &device) ++device_index;
    CountingWorker worker{.device_index = device_index,
                          .index = workers_started_[device_index]++,
                          .self_test = SelfTest(device)};
    return [this, worker](const Block& block) mutable -> Commit {
      counting_.add_block(worker, block);
      return {};
    };
  }

  [[nodiscard]] std::uint64_t largest_block() const override { return kMaxHistogramBlock; }
  [[nodiscard]] double planned_seconds() const override { return counting_.planned_seconds; }
  bool reached(Position position) override {
    return counting_.should_continue(to_double(position));
  }

 private:
  const Devices& devices_;
  const CountingSweep& counting_;
  std::vector<std::atomic<unsigned>> workers_started_;  // For each device.
};

}  // namespace

Attempt sweep_to_count(const SearchSpace& space, const ScanInput& input, DeviceSet& device_set,
                       const CountingSweep& counting) {
  CountingJob job(device_set, counting);
  return sweep(space, {0, space.size()}, input, device_set, job);
}

void sweep_fixed_devices(const SearchSpace& space, const ScanInput& input, DeviceSet& device_set,
                         const CountingSweep& counting) {
  if (sweep_to_count(space, input, device_set, counting) != Attempt::ended)
    throw std::logic_error("GPUs took over a sweep that cannot move to them");
}

std::uint64_t memory_to_use(Device& device, std::uint64_t cap, std::uint64_t needed,
                            const std::function<std::string(std::uint64_t)>& shortfall) {
  if (cap < needed) throw InputError("the memory cap of " + shortfall(cap));
  return on_device(device, [&] {
    const std::uint64_t spare = device.table_memory();
    if (spare < needed) throw DeviceError("its spare memory of " + shortfall(spare));
    return std::min(cap, spare);
  });
}

void run_pass_within_memory(DeviceSet& device_set, const std::function<Attempt()>& pass,
                            const std::function<bool()>& shrink, const Warn& warn) {
  device_set.run_attempts([&] {
    while (true) {
      try {
        return pass();
      } catch (const DeviceLost& loss) {
        if (!loss.is_out_of_memory() || !shrink()) throw;
        if (warn)
          warn(loss.device()->info().name +
               " has less free memory than was planned for, so the count takes more passes");
      }
    }
  });
}

std::uint64_t covered_by(const Multiplicity& multiplicity) {
  std::uint64_t sum = 0;
  for (const auto& [times, strings] : multiplicity) sum += times > 0 ? strings : 0;
  return sum;
}

std::uint64_t positions_in(const Multiplicity& multiplicity) {
  std::uint64_t sum = 0;
  for (const auto& [times, strings] : multiplicity) sum += times * strings;
  return sum;
}

void throw_miscount(std::uint64_t positions_counted, std::uint64_t positions) {
  throw BackendFault(fmt::format("the counts add up to {}, not {}", with_commas(positions_counted),
                                 with_commas(positions)));
}

}  // namespace ens::stats
