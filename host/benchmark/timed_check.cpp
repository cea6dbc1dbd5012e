#include "benchmark/timed_check.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "base/stopwatch.hpp"
#include "benchmark/reference_device.hpp"
#include "benchmark/trial.hpp"
#include "cpu/device.hpp"
#include "sweep/device_set.hpp"
#include "sweep/search_space.hpp"

namespace ens {
namespace {

/// Returns the last positions of `block`, as many as take at most `seconds` by `seconds_for`.
Block affordable_end_of(Block block, double seconds,
                        const std::function<double(const Block&)>& seconds_for) {
  while (block.size() > 1 && seconds_for(block) > seconds) {
    std::uint64_t& first = block.seeds > 1 ? block.first_seed : block.first_offset;
    std::uint64_t& size = block.seeds > 1 ? block.seeds : block.width;
    first += size / 2;
    size -= size / 2;
  }
  return block;
}

TimedCheck time_trial(Trial& trial, const SearchSpace& space, const DeviceInfo& device,
                      double seconds) {
  std::vector<Block> blocks(device.workers);
  const auto time_blocks_of = [&](std::uint64_t positions) {
    Position next = 0;
    for (Block& block : blocks) {
      block = space.cut(next, positions);
      next += block.size();
    }
    const Stopwatch stopwatch;
    trial.run(blocks);
    return stopwatch.seconds();
  };
  const auto max_positions = static_cast<std::uint64_t>(
      std::min<Position>(space.size() / device.workers, trial.largest_block()));
  const double median = median_seconds(time_blocks_of, max_positions, seconds);
  double positions = 0;
  for (const Block& block : blocks) positions += to_double(block.size());

  const Block& last = blocks.back();
  const auto oracle = device.is_own_cpu ? open_reference_device() : open_cpu(1);
  const Block end = affordable_end_of(last, seconds, [&](const Block& part) {
    return device.is_own_cpu ? reference_seconds(trial.input(), part)
                             : 1e-9 * trial.planned_ns(part, oracle->info().costs);
  });
  return {.rate = positions / median,
          .planned_rate = 1e9 * device.cores * to_double(blocks[0].size()) /
                          trial.planned_ns(blocks[0], device.costs),
          .compared_with = device.is_own_cpu ? oracle->info().name : "the CPU",
          .agrees = trial.agrees(last, end, *oracle)};
}

}  // namespace

double median_seconds(const std::function<double(std::uint64_t)>& seconds_for,
                      std::uint64_t max_size, double seconds) {
  constexpr std::uint64_t kFirstSize = 1 << 10;
  constexpr double kMaxGrowth = 32;
  std::uint64_t size = std::min(kFirstSize, max_size);
  std::vector<double> times;
  while (times.size() < 3) {
    times.push_back(seconds_for(size));
    if (times.back() >= 0.6 * seconds || size == max_size) continue;
    const double grown = to_double(size) * std::min(kMaxGrowth, seconds / times.back());
    size = grown < to_double(max_size) ? static_cast<std::uint64_t>(grown) : max_size;
    times.clear();
  }
  std::ranges::sort(times);
  return times[1];
}

TimedCheck time_and_check(const Workload& workload, const std::shared_ptr<Device>& device,
                          double seconds) {
  return on_device(*device, [&] {
    const std::unique_ptr<Trial> trial = make_trial(workload, device);
    const SearchSpace space(workload.query.seeds, workload.query.window, trial->input().source);
    return time_trial(*trial, space, device->info(), seconds);
  });
}

}  // namespace ens
