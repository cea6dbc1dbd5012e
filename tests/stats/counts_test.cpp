// The exact counts of the statistics, against plain loops over the reference generator.
#include <algorithm>
#include <span>

#include "base/numeric.hpp"
#include "cpu/device.hpp"
#include "ens/coverage.hpp"
#include "stats/bias.hpp"
#include "stats/coverage.hpp"
#include "stats/covering.hpp"
#include "stats/distributed_histogram.hpp"
#include "support/backends.hpp"
#include "support/search_only.hpp"

namespace ens::stats {
namespace {

using test::Rng;

Region region_of(SeedRange seeds, std::uint64_t offset = 0, std::uint64_t window = 1) {
  return Region(test::query_for({}, seeds, offset, window));
}

Coverage coverage_of(const CoverageTask& task, DeviceSet device_set) {
  return measure_coverage(task, plan_passes(task, device_set), device_set);
}

/// Returns, for `shape` 0, 1 and 2: shallow values, deeper ones, or few seeds with a long window.
Region random_region(Rng& rng, int shape) {
  const std::uint64_t seeds = rng.between(1, shape == 0 ? 700 : shape == 1 ? 40 : 3);
  const std::uint64_t first = rng.one_in(3) ? UINT32_MAX - seeds + 1 : rng.between(0, 1 << 30);
  return region_of({first, first + seeds - 1}, rng.between(0, shape == 0 ? 100 : 700),
                   rng.between(1, shape == 0   ? 5
                                  : shape == 1 ? 300
                                               : 9000));
}

/// Calls `action` with each position's offset in the window and its `length` values.
void for_each_position(
    const Region& region, unsigned length,
    const std::function<void(std::uint64_t, std::span<const std::uint32_t>)>& action) {
  const SeedRange seeds = region.space.ranges()[0];
  for (std::uint64_t seed = seeds.first; seed <= seeds.last; ++seed) {
    const auto values =
        test::true_values(seed, region.offset.get_ui(), region.space.window() + length);
    for (std::uint64_t i = 0; i < region.space.window(); ++i)
      action(i, std::span(values).subspan(i, length));
  }
}

std::uint64_t key_of(KeyKind kind, std::span<const std::uint32_t> values) {
  std::uint64_t key = 0;
  for (const std::uint32_t value : values) {
    key = kind == KeyKind::bytes      ? key << 8 | value >> 24
          : kind == KeyKind::parities ? key * 2 + value % 2
                                      : key << 32 | value;
  }
  return key;
}

void expect_true(const CoverageTask& task, const Coverage& coverage) {
  std::map<std::uint64_t, std::uint64_t> counts;
  std::map<std::uint64_t, std::uint64_t> earliest;
  for_each_position(task.region, task.length, [&](std::uint64_t offset, auto values) {
    const std::uint64_t key = key_of(task.kind, values);
    earliest[key] = counts[key]++ == 0 ? offset : std::min(earliest[key], offset);
  });
  EXPECT_EQ(coverage.covered, counts.size());
  Multiplicity multiplicity;
  for (const auto& [key, times] : counts) ++multiplicity[times];
  const auto expect_extreme = [&](const Extreme& extreme, std::uint64_t times) {
    std::vector<std::uint64_t> keys;
    for (const auto& entry : counts) {
      if (entry.second == times && keys.size() < 5) keys.push_back(entry.first);
    }
    EXPECT_EQ(extreme.times, times);
    EXPECT_EQ(extreme.keys, keys);
  };
  expect_extreme(coverage.rarest, multiplicity.begin()->first);
  expect_extreme(coverage.commonest, multiplicity.rbegin()->first);
  if (counts.size() <= task.last_key()) multiplicity[0] = task.last_key() - counts.size() + 1;
  EXPECT_EQ(coverage.multiplicity, multiplicity);

  std::vector<std::uint64_t> missing;
  const std::uint64_t first = task.only_printable ? task.last_key() / 255 * ' ' : 0;
  for (std::uint64_t key = first; key <= task.last_key() && missing.size() < task.missing; ++key) {
    const std::string text = task.string_of(key);
    const bool is_text =
        std::all_of(text.begin(), text.end(), [](unsigned char c) { return std::isprint(c); });
    if (!counts.contains(key) && (is_text || !task.only_printable)) missing.push_back(key);
  }
  EXPECT_EQ(coverage.missing, missing);
  EXPECT_EQ(coverage.growth.size(), std::bit_width(2 * task.region.space.window() - 1));
  for (const auto& point : coverage.growth) {
    EXPECT_EQ(point.second, std::count_if(earliest.begin(), earliest.end(), [&](const auto& entry) {
                return entry.second < point.first;
              }));
  }
}

class Unplugged : public test::SearchOnlyDevice {
 public:
  using SearchOnlyDevice::SearchOnlyDevice;
  std::unique_ptr<Scanner> make_scanner() override { throw DeviceError("unplugged"); }
};

/// A CPU whose key lists have a quarter of the capacity that is asked for.
class Cramped : public test::SearchOnlyDevice {
 public:
  Cramped() : SearchOnlyDevice({"cramped"}) {}
  std::unique_ptr<Scanner> make_scanner() override { return cpu_->make_scanner(); }
  std::unique_ptr<KeyList> make_key_list(const KeyListPlan& plan) override {
    KeyListPlan less = plan;
    less.room /= 4;
    return cpu_->make_key_list(less);
  }

 private:
  std::shared_ptr<Device> cpu_ = open_cpu(1);
};

class Stats : public test::OnEachBackend {};

TEST_P(Stats, KnownCoverage) {
  EXPECT_EQ(coverage_of({{region_of({0, 65535}), KeyKind::bytes, 2}}, device_set()).covered,
            41'225);
  EXPECT_EQ(coverage_of({{region_of({0, 255}, 0, 1000), KeyKind::bytes, 2}}, device_set()).covered,
            64'156);
}

TEST_P(Stats, CoverageIsThatOfAPlainLoopInAnyNumberOfPasses) {
  Rng rng(1);
  GpuTuning tuning;
  tuning.shortest_substream = 2048;
  for (int round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    CoverageTask task{{random_region(rng, round % 3)}};
    task.kind = round % 2 == 0 ? KeyKind::bytes : KeyKind::parities;
    task.length = static_cast<unsigned>(round % 2 == 0 ? rng.between(1, 2)
                                        : round < 6    ? rng.between(1, 12)
                                                       : 19);
    task.missing = rng.between(0, 300);
    task.only_printable = round % 4 == 0;
    if (rng.one_in(2))
      task.memory = std::max<std::uint64_t>(8, (task.last_key() + 1) / rng.between(2, 3));
    expect_true(task, coverage_of(task, device_set(tuning)));
  }
}

TEST_P(Stats, LongStringsAreThoseOfAPlainLoopInAnyNumberOfPasses) {
  Rng rng(3);
  for (int round = 0; round < 9; ++round) {
    SCOPED_TRACE(round);
    const KeyKind kind = std::array{KeyKind::bytes, KeyKind::parities, KeyKind::whole}[round / 3];
    const auto length =
        static_cast<unsigned>(kind == KeyKind::whole ? 2
                                                     : rng.between(33 / symbol_bits_of(kind) + 1,
                                                                   64 / symbol_bits_of(kind)));
    CoverageTask task{
        {random_region(rng, round % 3), kind, length}, rng.between(0, 300), round < 2};
    const DeviceSet devices = device_set();
    if (rng.one_in(2))
      task.memory = devices.devices()[0]->info().costs.bytes_per_sorted_key *
                    capacity_for(to_double(task.region.positions()) / 2.5);
    const Coverage coverage = coverage_of(task, devices);
    expect_true(task, coverage);
    EXPECT_EQ(coverage.passes, task.memory == UINT64_MAX ? 1 : 3);
    for (const auto& [key, seed, offset] : coverage.commonest_occurrences)
      EXPECT_EQ(key_of(kind, test::true_values(seed, offset.get_ui(), length)), key);
    EXPECT_EQ(coverage.commonest_occurrences.size(),
              coverage.commonest.times * coverage.commonest.keys.size());
  }
}

// Among 400,000 strings of 33 bits about nine come twice.
TEST_P(Stats, LongStringsThatRepeatAreCountedAndNamed) {
  const CoverageTask task{{region_of({0, 199}, 0, 2000), KeyKind::parities, 33}};
  const Coverage coverage = coverage_of(task, device_set());
  expect_true(task, coverage);
  EXPECT_EQ(coverage.commonest.times, 2);
  EXPECT_EQ(coverage.commonest_occurrences.size(), 2 * coverage.commonest.keys.size());
}

TEST_P(Stats, TheCoveringWindowIsThatOfAPlainLoop) {
  Rng rng(4);
  DeviceSet devices = device_set();
  for (int round = 0; round < (test::is_simulated() ? 6 : 24); ++round) {
    SCOPED_TRACE(round);
    const KeyKind kind = round % 2 == 0 ? KeyKind::bytes : KeyKind::parities;
    const auto length = static_cast<unsigned>(round == 0       ? 2
                                              : round % 2 == 0 ? 1
                                                               : rng.between(1, 9));
    const std::uint64_t seeds = round == 0 ? 200 : std::uint64_t{1} << rng.between(0, 13);
    const CoveringTask task{{region_of({7, 6 + seeds}, rng.between(0, 300)), kind, length}};
    const Covering covering = find_covering(task, devices);
    std::map<std::uint64_t, std::uint64_t> earliest;
    for_each_position(region_of({7, 6 + seeds}, task.region.offset.get_ui(), covering.window),
                      length, [&](std::uint64_t offset, auto values) {
                        std::uint64_t& least =
                            earliest.try_emplace(key_of(kind, values), offset).first->second;
                        least = std::min(least, offset);
                      });
    ASSERT_EQ(earliest.size(), task.last_key() + 1);
    const auto missing_at = [&](std::uint64_t window) {
      return std::ranges::count_if(earliest,
                                   [&](const auto& entry) { return entry.second >= window; });
    };
    for (const auto& [window, missing] : covering.missing) EXPECT_EQ(missing, missing_at(window));
    EXPECT_EQ(covering.last_count, missing_at(covering.window - 1));
    ASSERT_EQ(covering.last.size(),
              std::clamp<std::size_t>(covering.last_count, 1, kMaxLastStrings));
    for (const auto& [key, seed, offset] : covering.last) {
      EXPECT_EQ(earliest[key], covering.window - 1);
      EXPECT_EQ(key_of(kind, test::true_values(seed, offset.get_ui(), length)), key);
    }
  }
}

TEST_P(Stats, TheLastKeyRangeOfTheLongestStrings) {
  DeviceSet devices = device_set();
  for (const auto& [kind, length] : {std::pair(KeyKind::bytes, 4U), {KeyKind::parities, 32U}}) {
    const CoverageTask task{{region_of({0, 19}, 0, 3000), kind, length}};
    const HistogramPlan plan{kind, length, 0xFFF00000, 1, 0x100000};
    std::vector<std::uint32_t> expected;
    for_each_position(task.region, length, [&](std::uint64_t /*offset*/, auto values) {
      std::uint32_t key = 0;
      for (const std::uint32_t value : values)
        key = plan.kind == KeyKind::bytes ? key << 8 | value >> 24 : key * 2 + value % 2;
      if (key >= plan.first_key) expected.push_back(key);
    });
    std::sort(expected.begin(), expected.end());
    DistributedHistogram histogram(devices, plan);
    ASSERT_EQ(histogram.add(task.region, {.width = 3000}, [](double /*done*/) {}), Attempt::ended);
    EXPECT_GT(expected.size(), 5);
    EXPECT_EQ(histogram.read([](Histogram& table) { return table.keys_with(1, 1000, false); }),
              expected);
  }
}

TEST_P(Stats, CountersThatOverflowAreWidened) {
  DeviceSet devices = device_set();
  const CoverageTask task{{region_of({0, 9}, 0, 14'000), KeyKind::parities, 1}};
  expect_true(task,
              measure_coverage(task, {.counter_bytes = 1, .key_extent = 1, .count = 1}, devices));
}

TEST_P(Stats, BiasIsThatOfAPlainLoop) {
  Rng rng(2);
  DeviceSet devices = device_set();
  for (int round = 0; round < 9; ++round) {
    const Region region = random_region(rng, round % 3);
    const auto length = static_cast<unsigned>(rng.between(1, round == 4 ? 400 : 6));
    std::vector<Column> expected(length);
    for_each_position(region, length, [&](std::uint64_t /*offset*/, auto values) {
      for (unsigned i = 0; i < length; ++i) {
        ++expected[i].counts.at(values[i] >> 24);
        expected[i].odd += values[i] % 2;
      }
    });
    EXPECT_TRUE(measure_bias(region, length, devices) == expected) << round;
  }
}

// Each call may leave work queued that the next one, on another stream, must not overtake.
TEST_P(Stats, ATableAddsUpWhatIsDrainedAndAbsorbedBetweenBlocks) {
  const auto histogram = device_set().devices()[0]->make_histogram({KeyKind::parities, 1, 0, 8, 2});
  const auto sum = [&] {
    const std::vector<std::uint64_t> counts = histogram->drain(0, 2);
    return counts[0] + counts[1];
  };
  histogram->add(0, 0, {0, 100, 0, 1});
  EXPECT_EQ(sum(), 100);
  histogram->add(1, 0, {0, 20, 0, 1});
  histogram->absorb(0, {1, 2});
  histogram->add(0, 0, {0, 400, 0, 1});
  EXPECT_EQ(sum(), 423);
}

ENS_TEST_ON(Stats, true);

TEST(DistributedHistogram, AddsUpTheTablesOfSeveralDevices) {
  const CoverageTask task{{region_of({0, 99}, 0, 500), KeyKind::parities, 18}, 20};
  expect_true(task, coverage_of(task, DeviceSet({open_cpu(1), open_cpu(2), open_cpu(1)})));
}

TEST(Bias, IsTheSameInSeveralPasses) {
  constexpr unsigned kLength = 300;
  DeviceSet cpu({open_cpu(8)});
  for (const std::uint64_t window : {1, 70, 301}) {
    const Region region = region_of({0, 9}, 5, window);
    std::vector<Column> expected(kLength);
    for_each_position(region, kLength, [&](std::uint64_t /*offset*/, auto values) {
      for (unsigned i = 0; i < kLength; ++i) {
        ++expected[i].counts.at(values[i] >> 24);
        expected[i].odd += values[i] % 2;
      }
    });
    EXPECT_GT(estimate_bias(region, kLength, cpu, min_bias_memory(kLength)).passes, 3);
    EXPECT_TRUE(measure_bias(region, kLength, cpu, {}, min_bias_memory(kLength)) == expected);
  }
}

TEST(SortedCoverage, IsTheSameOnSeveralDevicesOfWhichOneIsLost) {
  CoverageTask task{{region_of({0, 99}, 0, 1000), KeyKind::parities, 34}, 20};
  task.memory = 8 * capacity_for(15'000);
  const auto lost = std::make_shared<Unplugged>(DeviceInfo{"lost"});
  expect_true(task, coverage_of(task, DeviceSet({open_cpu(1), lost, open_cpu(2), open_cpu(1)})));
}

TEST(SortedCoverage, GivesShorterStringsAsTheirOwnCountsDo) {
  CoverageTask task{{region_of({0, 2999}, 0, 1000), KeyKind::bytes, 8}};
  task.memory = 10 << 20;
  const Coverage all = coverage_of(task, DeviceSet({open_cpu(2)}));
  for (unsigned length = 5; length < 7; ++length) {
    StringCounts counts = count_strings(test::query_for({}, {0, 2999}, 0, 1000), StringOf::bytes,
                                        length, {Backend::cpu, {}});
    counts.multiplicity.erase(0);
    EXPECT_EQ(all.shorter.at(length), counts.multiplicity);
  }
  EXPECT_GT(all.shorter.at(5).size(), 1);
}

TEST(SortedCoverage, MakesRoomWhenAListOverflows) {
  DeviceSet device_set({open_cpu(1)});
  const CoverageTask task{{region_of({0, 99}, 0, 500), KeyKind::bytes, 5}};
  const auto list = device_set.devices()[0]->make_key_list(
      {.length = 5, .last_key = task.last_key(), .room = capacity_for(1000), .seeds = {0, 99}});
  list->add(0, 0, {0, 100, 0, 8});
  EXPECT_FALSE(list->has_overflowed());
  list->add(0, 0, {0, 100, 8, 492});
  EXPECT_TRUE(list->has_overflowed());
  expect_true(task, coverage_of(task, DeviceSet({std::make_shared<Cramped>()})));
}

TEST(DistributedHistogram, SaysHowMuchMemoryItNeeds) {
  CoverageTask task{{region_of({0, 99}), KeyKind::bytes, 4}};
  task.memory = (4 << 20) - 1;
  EXPECT_REFUSED(plan_passes(task, DeviceSet({open_cpu(1)})), "at least 4 MiB");
  ++task.memory;
  EXPECT_EQ(plan_passes(task, DeviceSet({open_cpu(1)})).count, kMaxPasses);
  EXPECT_REFUSED(region_of({0, 1}, 0, UINT64_MAX), "2^63");
}

}  // namespace
}  // namespace ens::stats
