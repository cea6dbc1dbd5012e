// Runs a test on every back end: each vector instruction set that this processor has, and CUDA.
// Also runs whole searches for tests, and includes the helpers that nearly all of them use.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "gpu.hpp"
#include "search/driver.hpp"
#include "support/oracle.hpp"
#include "support/random.hpp"
#include "support/refusal.hpp"

namespace ens::test {

/// The base of a suite that ENS_TEST_ON instantiates. GetParam() is one of backend_names(). The
/// CUDA tests are skipped if there is no card or no driver, and fail if a card will not open.
class OnEachBackend : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override;
  void TearDown() override;

  /// Opens the back end under test. The CPU has three threads, and uses only `tuning.preferred`.
  [[nodiscard]] static DeviceSet device_set(const GpuTuning& tuning = {});
};

/// Returns a tuning with a small candidate buffer, small batches and short substreams, so that
/// small searches reach the GPU's rare paths. `preferred` forces a method on every back end, where
/// it applies.
inline GpuTuning small_tuning(std::optional<Method> preferred = {}) {
  GpuTuning tuning{.candidate_capacity = 64, .shortest_substream = 2048, .preferred = preferred};
  tuning.states_per_batch = 16;
  return tuning;
}

/// Returns the names of the usable instruction sets, followed by "cuda" if `with_cuda`.
std::vector<std::string> backend_names(bool with_cuda);

/// Returns whether the tests run under the GPU simulator, tests/cudasim.
inline bool is_simulated() { return std::getenv("CUDASIM_HOME") != nullptr; }

/// Returns `rounds`, or a quarter of it under the sanitizers, where a round of a property test
/// takes far longer. A test that requires a minimum total over its rounds scales the total too.
inline int scaled_rounds(int rounds) {
  const char* const sanitizers = std::getenv("ENS_SANITIZE");
  return sanitizers == nullptr || *sanitizers == 0 ? rounds : rounds / 4;
}

/// Instantiates `Suite`, a subclass of OnEachBackend. Use it in only one of the suite's files.
#define ENS_TEST_ON(Suite, with_cuda)                                                         \
  INSTANTIATE_TEST_SUITE_P(On, Suite, testing::ValuesIn(ens::test::backend_names(with_cuda)), \
                           [](const auto& backend) { return backend.param; })

/// Runs the search to its end, and returns its hits in the order reported.
std::vector<HitPosition> find_hits(const Query& query, DeviceSet devices, Shard shard = {});

/// Runs a search that only counts, and returns the number of hits of each target.
std::vector<std::uint64_t> count_hits(const Query& query, DeviceSet devices);

/// Returns a query with no hit limit.
Query query_for(Pattern pattern, SeedRange seeds, const Integer& offset = 0,
                std::uint64_t window = 1);

}  // namespace ens::test
