#include "support/backends.hpp"

#include "cpu/device.hpp"

namespace ens::test {

std::vector<std::string> backend_names(bool with_cuda) {
  std::vector<std::string> names = cpu_targets();
  if (with_cuda) names.emplace_back("cuda");
  return names;
}

void OnEachBackend::SetUp() {
  if (GetParam() != "cuda") {
    use_cpu_target(GetParam());
    return;
  }
  try {
    open_gpus({}, {}, {}, [](const std::string& warning) { ADD_FAILURE() << warning; });
  } catch (const NoGpu& error) {
    GTEST_SKIP() << "needs a GPU, or nvcc for the simulator (" << error.what() << ")";
  }
}

void OnEachBackend::TearDown() { use_cpu_target(cpu_targets().front()); }

DeviceSet OnEachBackend::device_set(const GpuTuning& tuning) {
  return DeviceSet(GetParam() == "cuda" ? open_gpus({}, tuning)
                                        : Devices{open_cpu(3, 1, tuning.preferred)});
}

std::vector<HitPosition> find_hits(const Query& query, DeviceSet devices, Shard shard) {
  std::vector<HitPosition> hits;
  const SearchState state = run_search(
      SearchTask(query, /*count_only=*/false, shard), devices,
      [&](const Hit& hit) {
        hits.push_back({hit.seed, hit.offset.get_ui(), hit.target});
      },
      [](const SearchState&) { return true; });
  EXPECT_TRUE(state.finished);
  return hits;
}

std::vector<std::uint64_t> count_hits(const Query& query, DeviceSet devices) {
  const SearchState state = run_search(
      SearchTask(query, /*count_only=*/true), devices, [](const Hit&) {},
      [](const SearchState&) { return true; });
  EXPECT_TRUE(state.finished);
  return state.counts;
}

Query query_for(Pattern pattern, SeedRange seeds, const Integer& offset, std::uint64_t window) {
  Query query;
  query.pattern = std::move(pattern);
  query.seeds = {seeds};
  query.offset = offset;
  query.window = window;
  query.limit.reset();
  return query;
}

}  // namespace ens::test
