// Tests that every back end's histogram has the same counts by each scan method. The statistics
// that are made from histograms are tested in tests/stats.
#include "backend/histogram.hpp"

#include "support/methods_suite.hpp"

namespace ens::test {
namespace {

/// Returns the key of each position of `block`, whose offsets count from `origin`.
std::vector<std::uint32_t> true_histogram_keys(const HistogramPlan& plan, std::uint64_t origin,
                                               const Block& block) {
  std::vector<std::uint32_t> keys;
  for (std::uint64_t i = 0; i < block.seeds; ++i) {
    const auto values = true_values(block.first_seed + i, origin, block.width + plan.length);
    for (std::uint32_t column = 0; column < block.width; ++column) {
      std::uint32_t key = plan.kind == KeyKind::column ? column : 0;
      for (std::uint32_t k = column; k < column + plan.length; ++k) {
        if (plan.kind != KeyKind::parities) key = key * 256 + (values[k] >> 24);
        if (plan.kind != KeyKind::bytes) key = key * 2 + values[k] % 2;
      }
      keys.push_back(key);
    }
  }
  return keys;
}

/// Counts `block` on `device`, and expects the counts of a plain loop, made by `method`. If the
/// table of `plan` cannot hold every key, it is placed over the key of the last position.
void expect_true_histogram(Device& device, Method method, HistogramPlan plan, const Block& block) {
  constexpr std::uint64_t kOrigin = 700;
  const std::vector<std::uint32_t> keys = true_histogram_keys(plan, kOrigin, block);
  plan.first_key = static_cast<std::uint32_t>(keys.back() / plan.keys * plan.keys);
  std::vector<std::uint64_t> expected(plan.keys);
  for (const std::uint32_t key : keys) {
    if (key >= plan.first_key && key - plan.first_key < plan.keys) ++expected[key - plan.first_key];
  }

  // On a GPU, the plane kernel has no room for the counters of keys of up to 16 bits.
  const bool is_possible =
      method != Method::planes || !gpu_number(device) || plan.all_keys() > 1 << 16;
  EXPECT_EQ(plan_histogram(plan, kOrigin, block, device.info().costs).method == method,
            is_possible);
  const auto histogram = device.make_histogram(plan);
  histogram->add(0, kOrigin, block);
  EXPECT_EQ(histogram->drain(0, plan.words()), expected);
}

TEST_P(Methods, StatisticsAreTheSameByEach) {
  constexpr std::uint64_t kWindow = 40;
  const std::vector<HistogramPlan> plans{{.kind = KeyKind::bytes, .length = 1, .keys = 1 << 8},
                                         {.kind = KeyKind::bytes, .length = 2, .keys = 1 << 16},
                                         {.kind = KeyKind::bytes, .length = 3, .keys = 1 << 18},
                                         {.kind = KeyKind::parities, .length = 7, .keys = 1 << 7},
                                         {.kind = KeyKind::parities, .length = 12, .keys = 1 << 12},
                                         {.kind = KeyKind::value, .keys = kValueKeys},
                                         {.kind = KeyKind::column, .keys = kWindow * kValueKeys}};
  for (const Method method : {Method::words, Method::masks, Method::planes}) {
    const auto device = preferring(method).devices()[0];
    for (const HistogramPlan& plan : plans) {
      // Bit planes yield either the top byte or the parity, and the other kinds of key need both.
      const bool is_string = plan.kind == KeyKind::bytes || plan.kind == KeyKind::parities;
      if (method == Method::planes && !is_string) continue;
      for (const std::uint64_t width : {std::uint64_t{1}, kWindow}) {
        SCOPED_TRACE(testing::Message() << "method " << static_cast<int>(method) << ", "
                                        << plan.keys << " keys, width " << width);
        expect_true_histogram(*device, method, plan,
                              {.first_seed = UINT32_MAX - 20, .seeds = 21, .width = width});
      }
    }
  }
}

}  // namespace
}  // namespace ens::test
