#include "stats/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/number.hpp"
#include "base/text.hpp"
#include "ens/coverage.hpp"

namespace ens::stats {
namespace {

constexpr std::size_t kExamples = 5;

std::vector<std::uint64_t> growth_windows(std::uint64_t window) {
  std::vector<std::uint64_t> windows;
  for (std::uint64_t power = 1; power < window; power *= 2) windows.push_back(power);
  windows.push_back(window);
  return windows;
}

void append(std::vector<std::uint32_t>& keys, Tally& table, std::uint64_t times, std::uint64_t most,
            bool only_printable = false) {
  if (keys.size() >= most) return;
  const auto more = table.keys_with(times, most - keys.size(), only_printable);
  keys.insert(keys.end(), more.begin(), more.end());
}

/// `beats` says whether one count is more extreme than another.
template <class Order>
void update(Extreme& extreme, Tally& table, const Multiplicity::value_type& bin, Order beats) {
  const auto& [times, strings] = bin;
  if (extreme.times == 0 || beats(times, extreme.times)) extreme = {times, {}};
  if (times == extreme.times)
    append(extreme.keys, table, times, std::min(kExamples, extreme.keys.size() + strings));
}

/// Adds a finished table to what earlier passes found.
void summarise(const CoverageTask& task, std::uint64_t keys, Tally& table, Coverage& coverage) {
  const Multiplicity multiplicity = table.multiplicity();
  std::uint64_t missing = keys;
  for (const auto& [times, strings] : multiplicity) {
    coverage.multiplicity[times] += strings;
    coverage.covered += strings;
    missing -= strings;
  }
  coverage.growth[task.places.space.window()] = coverage.covered;
  if (missing > 0) {
    coverage.multiplicity[0] += missing;
    append(coverage.missing, table, 0, std::min(task.missing, coverage.missing.size() + missing),
           task.only_printable);
  }
  if (multiplicity.empty()) return;
  update(coverage.rarest, table, *multiplicity.begin(), std::less());
  update(coverage.commonest, table, *multiplicity.rbegin(), std::greater());
}

TallyPlan pass_from(std::uint64_t first_key, const CoverageTask& task, const Passes& passes) {
  return {task.kind,
          task.length,
          static_cast<std::uint32_t>(first_key),
          passes.counter_bytes,
          std::min(passes.keys, task.strings() - first_key),
          task.places.source.seeding,
          task.places.positions() > task.strings() / 1024};
}

/// A guess at what is left of a pass when so much of the window is `done`.
double seconds_after(std::uint64_t done, const Places& places, const TallyPlan& plan,
                     const Fleet& fleet) {
  constexpr double kLooksInASummary = 10;
  const double window_to_see_all =
      real(plan.all_keys()) * (std::log(real(plan.keys)) + 1) / real(places.seeds());
  const std::uint64_t whole = places.space.window();
  double seconds = kLooksInASummary * seconds_to_look(fleet, plan);
  for (const std::uint64_t window : growth_windows(whole)) {
    if (window <= done || (window < whole && real(done) > window_to_see_all)) continue;
    seconds +=
        seconds_to_look(fleet, plan) + seconds_to_add(fleet, plan, places, done, window - done);
    done = window;
  }
  return seconds;
}

/// The window is swept in bands that double, with a look at the table after each, until every
/// string has been seen.
Coverage with_pass(Coverage coverage, const CoverageTask& task, const TallyPlan& plan,
                   const Fleet& fleet, const OnProgress& on_progress) {
  const Places& places = task.places;
  const std::uint64_t whole = places.space.window();
  const auto report = [&](double share_of_pass) {
    const double passes =
        real(coverage.passes + divide_up(task.strings() - plan.first_key, plan.keys));
    if (on_progress)
      on_progress((real(coverage.passes) + share_of_pass) * real(places.positions()),
                  passes * real(places.positions()));
  };
  FleetTally tally(fleet, plan);
  std::uint64_t done = 0;
  std::uint64_t covered = 0;
  double spent = 0;
  for (const std::uint64_t window : growth_windows(whole)) {
    if (covered < plan.keys || window == whole) {
      const double band = seconds_to_add(fleet, plan, places, done, window - done);
      const double all = spent + band + seconds_after(window, places, plan, fleet);
      tally.add(places, done, window - done,
                [&](double share) { report((spent + share * band) / all); });
      spent += band + seconds_to_look(fleet, plan);
      done = window;
      if (window < whole) covered = tally.ask([](Tally& table) { return table.covered(); });
    }
    coverage.growth[window] += covered;
  }
  tally.ask([&](Tally& table) { summarise(task, plan.keys, table, coverage); });
  report(1);
  ++coverage.passes;
  return coverage;
}

}  // namespace

std::string CoverageTask::string_of(std::uint32_t key) const {
  std::string text(length, 0);
  for (auto symbol = text.rbegin(); symbol != text.rend(); ++symbol, key >>= symbol_bits()) {
    *symbol = static_cast<char>(kind == KeyKind::bytes ? key & 0xFF : '0' + (key & 1));
  }
  return text;
}

Passes plan_passes(const CoverageTask& task, const Fleet& fleet, unsigned least_bytes) {
  const double mean = real(task.places.positions()) / real(task.strings());
  unsigned bytes = least_bytes;
  while (bytes < 8 && mean + 8 * std::sqrt(mean) + 16 > std::ldexp(1, static_cast<int>(8 * bytes)))
    bytes *= 2;
  const std::uint64_t whole = task.strings() * bytes;
  const auto needed = round_up<std::uint64_t>(divide_up(whole, kMaxPasses), 8);
  const auto shortfall = [&](std::uint64_t cap) {
    return fmt::format(
        "{} is too little: {} of counters need at least {}, to take at most {} passes",
        describe_bytes(cap), describe_bytes(whole), describe_bytes(needed),
        with_commas(kMaxPasses));
  };
  if (task.memory < needed) throw InputError("the memory cap of " + shortfall(task.memory));
  std::uint64_t cap = task.memory;
  for (const auto& device : fleet.devices()) {
    const std::uint64_t room = on_device(*device, [&] {
      const std::uint64_t spare = device->table_memory();
      if (spare < needed) throw DeviceError("its spare memory of " + shortfall(spare));
      return spare;
    });
    cap = std::min(cap, room);
  }
  const std::uint64_t count = divide_up(task.strings(), cap / 8 * 8 / bytes);
  const std::uint64_t keys = divide_up(task.strings(), count);
  return {bytes, keys, divide_up(task.strings(), keys)};
}

double seconds_for_coverage(const CoverageTask& task, const Passes& passes, const Fleet& fleet) {
  return real(passes.count) * seconds_after(0, task.places, pass_from(0, task, passes), fleet);
}

Coverage measure_coverage(const CoverageTask& task, Passes passes, Fleet& fleet,
                          const OnProgress& on_progress) {
  while (true) {
    Coverage coverage;
    for (std::uint64_t first = 0; first < task.strings();) {
      const Devices planned_for = fleet.devices();
      fleet.run_with_retries([&] {
        if (fleet.devices() != planned_for) passes = plan_passes(task, fleet, passes.counter_bytes);
        const TallyPlan plan = pass_from(first, task, passes);
        coverage = with_pass(coverage, task, plan, fleet, on_progress);
        first += plan.keys;
      });
    }
    std::uint64_t counted = 0;
    for (const auto& [times, strings] : coverage.multiplicity) counted += times * strings;
    if (counted == task.places.positions()) return coverage;
    if (counted > task.places.positions() || passes.counter_bytes == 8)
      throw_miscount(counted, task.places.positions());
    fleet.run_with_retries([&] { passes = plan_passes(task, fleet, 2 * passes.counter_bytes); });
  }
}

}  // namespace ens::stats

ens::CoverageCounts ens::count_coverage(const Query& places, unsigned length,
                                        const Hardware& hardware) {
  if (length < 1 || length > stats::kMaxCoverageBytes)
    throw InputError("coverage is counted for strings of 1 to 4 bytes");
  if (places.language != Language::ensemencer)
    throw InputError("coverage is counted for Ensemencer");
  const stats::CoverageTask task{stats::Places(places), KeyKind::bytes, length};
  Fleet fleet = Fleet::open(hardware);
  stats::Coverage counts;
  fleet.run_with_retries([&] { counts = measure_coverage(task, plan_passes(task, fleet), fleet); });
  return {task.strings(), counts.covered, counts.multiplicity};
}
