// Tests how a job moves between devices: away from one that fails, and from the CPU to GPUs that
// open in the background. CPU devices stand in for the GPUs.
#include <atomic>
#include <thread>
#include <utility>

#include "cpu/device.hpp"
#include "support/driver_suite.hpp"

namespace ens::test {
namespace {

TEST_F(Driver, ALostDevicesBlocksGoToTheOthers) {
  for (int call = 0; call < 2; ++call) {
    std::string warnings;
    const Warn warn = [&](const std::string& warning) { warnings += warning; };
    EXPECT_EQ(find_hits(query_, DeviceSet({device_failing_from(call), open_cpu(2)}, {}, warn)),
              hits_);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "tampered failed: unplugged", warnings);
    EXPECT_EQ(find_hits(query_, DeviceSet({device_failing_from(call), device_failing_from(2)},
                                          open_cpu(1))),
              hits_);
  }
}

class BackgroundOpening : public testing::Test {
 protected:
  /// Returns a set of one CPU thread, whose "GPUs" are what `open` returns.
  DeviceSet set_that_opens(const std::function<Devices()>& open) {
    DeviceSet device_set({open_cpu(1)}, {}, [this](const std::string& text) { warnings_ += text; });
    device_set.open_in_background([this, open](const Warn& /*warn*/) {
      ++openings_;
      return open();
    });
    return device_set;
  }

  std::atomic<int> openings_ = 0;
  std::string warnings_;
};

TEST_F(BackgroundOpening, StartsBeforeTheFirstBlockOfASearchThatIsPlannedToBeLong) {
  DeviceSet device_set = set_that_opens([] { return Devices{open_cpu(2)}; });
  // The first report precedes the first block, and the second follows that block at the latest.
  int reports = 0;
  run_search(
      SearchTask(query_for(Pattern::text("Hello"), {0, UINT32_MAX})), device_set, [](const Hit&) {},
      [&](const SearchState&) { return ++reports < 2; });
  EXPECT_TRUE(device_set.is_opening_gpus() || openings_ == 1);
}

TEST_F(BackgroundOpening, DoesNotStartForAShortSearch) {
  Query query = query_for(Pattern::text("H"), {0, UINT32_MAX});
  query.limit = 3;
  EXPECT_EQ(find_hits(query, set_that_opens([] { return Devices{open_cpu(2)}; })).size(), 3);
  EXPECT_EQ(openings_, 0);
}

TEST_F(BackgroundOpening, HandsASearchOverWithNoHitLostOrRepeated) {
  constexpr std::size_t kHitsAfterTheMove = 100;
  const auto late_device = open_cpu(2);
  std::atomic<bool> has_hits = false;
  DeviceSet device_set = set_that_opens([&] {
    has_hits.wait(false);
    return Devices{late_device};
  });
  std::vector<HitPosition> hits;
  std::size_t hits_before_the_move = 0;
  const auto on_hit = [&](const Hit& hit) {
    hits.push_back({hit.seed, 0});
    if (device_set.devices()[0] != late_device) ++hits_before_the_move;
    has_hits = true;
    has_hits.notify_one();
  };
  run_search(
      SearchTask(query_for(Pattern::hex("48 6?"), {0, UINT32_MAX})), device_set, on_hit,
      [&](const SearchState&) { return hits.size() < hits_before_the_move + kHitsAfterTheMove; });
  EXPECT_GT(hits_before_the_move, 0);
  EXPECT_EQ(hits, find_hits(query_for(Pattern::hex("48 6?"), {0, hits.back().seed}),
                            DeviceSet({open_cpu(1)})));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "carrying on with CPU", warnings_);
}

TEST_F(BackgroundOpening, HoldsSomeWorkersBackUntilItEnds) {
  constexpr int kWorkers = 4, kSettlingScans = 30, kWatchedScans = 30;
  std::atomic<bool> has_begun = false, may_end = false, have_all_run = false;
  std::atomic<int> scanning = 0, most_while_opening = 0;
  const auto watch = [&](int call, const Block& /*block*/, std::vector<Candidate>& /*found*/) {
    has_begun.wait(false);
    const int together = ++scanning;
    if (call >= kSettlingScans && !may_end)
      most_while_opening = std::max<int>(most_while_opening, together);
    if (may_end && together == kWorkers) have_all_run = true;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    // After the opening, each scan lingers so that the others can join it.
    for (int i = 0; may_end && !have_all_run && i < 100; ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    --scanning;
    if (call == kSettlingScans + kWatchedScans) may_end = true;
    may_end.notify_one();
  };
  DeviceInfo info{.name = "watched", .workers = kWorkers};
  info.max_workers_while_opening = 2;
  DeviceSet device_set({std::make_shared<TamperedDevice>(watch, info)});
  device_set.open_in_background([&](const Warn& /*warn*/) -> Devices {
    has_begun = true;
    has_begun.notify_all();
    may_end.wait(false);
    throw DeviceError("busy");
  });
  EXPECT_FALSE(device_set.poll_gpus(100));
  run_search(
      SearchTask(query_for(Pattern::text("Hello"), {0, UINT32_MAX})), device_set, [](const Hit&) {},
      [&](const SearchState&) { return !have_all_run; });
  EXPECT_LE(most_while_opening, 2);
  EXPECT_TRUE(have_all_run);
}

TEST_F(BackgroundOpening, AFailureLeavesTheCpuAtWorkAndSaysWhy) {
  const auto warnings_after = [&](const auto& error) {
    DeviceSet device_set = set_that_opens([&]() -> Devices { throw error; });
    while (device_set.may_open_gpus()) {
      EXPECT_FALSE(device_set.poll_gpus(100));
      std::this_thread::yield();
    }
    EXPECT_EQ(device_set.devices().size(), 1);
    return std::exchange(warnings_, "");
  };
  EXPECT_EQ(warnings_after(NoGpu("no driver", "install one")), "staying on the CPU: no driver");
  EXPECT_EQ(warnings_after(DeviceError("busy")),
            "warning: the GPU will not open, so the CPU does the work: busy");
}

TEST_F(BackgroundOpening, TheCpuTakesTheWorkBackIfTheNewDevicesFail) {
  DeviceSet device_set = set_that_opens([] { return Devices{open_cpu(2)}; });
  const std::shared_ptr<Device> cpu = device_set.devices()[0];
  std::vector<std::shared_ptr<Device>> attempted_on;
  device_set.run_attempts([&] {
    attempted_on.push_back(device_set.devices()[0]);
    if (attempted_on.size() == 2) throw DeviceLost(*attempted_on[1], DeviceError("unplugged"));
    if (attempted_on.size() == 3) return Attempt::ended;
    while (!device_set.poll_gpus(100)) std::this_thread::yield();
    return Attempt::gpus_ready;
  });
  ASSERT_EQ(attempted_on.size(), 3);
  EXPECT_NE(attempted_on[1], cpu);
  EXPECT_EQ(attempted_on[2], cpu);
}

}  // namespace
}  // namespace ens::test
