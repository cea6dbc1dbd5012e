#include "stats/distributed_histogram.hpp"

#include <algorithm>
#include <atomic>

#include "base/numeric.hpp"

namespace ens::stats {

DistributedHistogram::DistributedHistogram(DeviceSet& device_set, const HistogramPlan& plan)
    : device_set_(device_set), plan_(plan) {
  for (const auto& device : device_set.devices()) {
    on_device(*device, [&] { histograms_.push_back(device->make_histogram(plan)); });
  }
}

Attempt DistributedHistogram::add(const Region& region, OffsetRange offsets,
                                  const OnFraction& on_progress, double later_seconds) {
  const SearchSpace space = region.with_window(offsets.width);
  const ScanInput input = plan_.values_from(region.offset + offsets.first);
  std::vector<std::atomic<bool>> has_counts(histograms_.size());
  const auto add_block = [&](CountingWorker& worker, const Block& block) {
    has_counts[worker.device_index] = true;
    worker.self_test.check(plan_, input.origin, block);
    histograms_[worker.device_index]->add(worker.index, input.origin, block);
  };
  const auto report = [&](double positions_done) {
    on_progress(positions_done / to_double(space.size()));
    return true;
  };
  const double seconds = seconds_to_add(device_set_, plan_, region, offsets) + later_seconds;
  const Attempt attempt = sweep_to_count(
      space, input, device_set_,
      {.add_block = add_block, .should_continue = report, .planned_seconds = seconds});
  if (attempt == Attempt::gpus_ready) return attempt;
  for (std::size_t device_index = 1; device_index < histograms_.size(); ++device_index) {
    if (has_counts[device_index]) move_counts_to_first(device_index);
  }
  return Attempt::ended;
}

void DistributedHistogram::move_counts_to_first(std::size_t device_index) {
  // The counts travel in chunks, so that the host never holds a second copy of a large table.
  const std::uint64_t chunk_words = std::clamp<std::uint64_t>(plan_.words() / 32, 1 << 12, 1 << 21);
  for (std::uint64_t first = 0; first < plan_.words(); first += chunk_words) {
    const std::vector<std::uint64_t> words = on_device(*device_set_.devices()[device_index], [&] {
      return histograms_[device_index]->drain(first, std::min(chunk_words, plan_.words() - first));
    });
    read([&](Histogram& table) { table.absorb(first, words); });
  }
}

double seconds_to_add(const DeviceSet& device_set, const HistogramPlan& plan, const Region& region,
                      OffsetRange offsets) {
  const Block block = region.with_window(offsets.width).typical_block();
  const auto ns_per_position = [&](const ScanCosts& costs) {
    return plan_histogram(plan, region.offset + offsets.first, block, costs).nanoseconds /
           to_double(block.size());
  };
  return to_double(region.seeds()) * to_double(offsets.width) *
         device_set.seconds_for(ns_per_position);
}

double seconds_to_read_table(const DeviceSet& device_set, const HistogramPlan& plan) {
  return device_set.seconds_for(
      [&](const ScanCosts& costs) { return to_double(plan.words()) * 8 * costs.table_byte_ns; });
}

}  // namespace ens::stats
