// Holds the GPU's cost model to the rates that were measured on an H200, in G positions a second.
// The model is arithmetic, so these tests need no card.
#include "workers/costs.hpp"

#include <gtest/gtest.h>

#include "benchmark/workloads.hpp"
#include "search/active_targets.hpp"
#include "search/task.hpp"

namespace ens::test {
namespace {

ScanCosts h200_costs() {
  return gpu::gpu_costs({.multiprocessors = 132, .gigahertz = 1.98, .capability = 90}, {});
}

/// Expects `plan` for `block` to be within a factor of 1.5 of each of the `measured` rates.
void expect_rates(const std::string& work, const ScanPlan& plan, const Block& block,
                  const std::vector<double>& measured) {
  const double forecast = static_cast<double>(block.size()) / plan.nanoseconds;
  for (const double rate : measured)
    EXPECT_LT(std::max(forecast / rate, rate / forecast), 1.5)
        << work << ": " << forecast << " against " << rate;
}

void expect_search(const std::string& work, const Query& query,
                   const std::vector<double>& measured) {
  const SearchTask task(query);
  const Block block = task.space().typical_block();
  expect_rates(work, plan_scan(*ActiveTargets(task.query()).probe(), block, h200_costs()), block,
               measured);
}

// Where there are two rates, the first is from before the seeding took dot products.
TEST(GpuCosts, ForecastTheSearchesOfAnH200) {
  constexpr std::uint64_t kFar = 1'000'000'000;
  constexpr std::string_view kDice = "4 2 6 5 3 2 6 4 6 3 5 2";
  const auto workload = [](std::string_view name) {
    const std::vector<Workload> all = standard_workloads();
    return all.at(std::ranges::find(all, name, &Workload::name) - all.begin()).query;
  };
  for (const auto& [name, measured] : std::vector<std::pair<std::string, std::vector<double>>>{
           {"Hi", {17.3, 23.4}},
           {"10,000 targets", {15.9, 21.0}},
           {"PHP's dice", {15.7}},
           {"NumPy's dice", {15.4, 19.7}},
           {"Hi with Python's seeding", {3.2, 3.3}},
           {"Python's dice", {3.0}},
           {"R's dice", {53}},
           {"an exact value and a byte", {170}},
           {"braintwist", {18.2}},
           {"Python's dice in a window of 1,000", {168, 214}},
           {"one seed's endless window", {1710}}})
    expect_search(name, workload(name), measured);

  for (const auto& [window, rate] :
       {std::pair{10, 136}, {200, 600}, {1000, 622}, {10'000, 1840}, {1'000'000, 2130}})
    expect_search("a window of " + std::to_string(window), text_query("Hi!", window), {1.0 * rate});
  // A bare pass of two bits ran at 6.0, and a seed takes 4/3 passes.
  expect_search("offset 1,000", text_query("Hi", 1, 1000), {4.5});
  expect_search("offset 10^9", text_query("Hi", 1, kFar), {4.5});
  expect_search("offset 10^9, a window of 100", text_query("Hi!", 100, kFar), {4.5});
  expect_search("offset 10^9, a window of 10^4", text_query("Hi!", 10'000, kFar), {9.3});
  expect_search("mt_rand()", call_query("mt_rand()", "396045854"), {17.4});
  expect_search("PHP's dice in 100", call_query("mt_rand(1,6)", kDice, 100), {341});
  expect_search("NumPy's dice in 1,000", call_query("np.random.randint(1,7)", kDice, 1000), {232});
  expect_search("Python's fraction", call_query("random.random()", "0.01227824739797545", 1000),
                {306, 391});

  Query query = call_query("np.random.randint(1,7)", kDice);
  query.offset = 1000;
  expect_search("NumPy's dice at offset 1,000", query, {0.60});
  query = {};
  query.pattern = Pattern::parity("101100111000111101011001");
  expect_search("24 parities", query, {16.2});
  query = workload("10,000 targets");
  query.window = 1'000'000;
  expect_search("10,000 targets in a window", query, {385});
  const Block seeds{.first_seed = 0, .seeds = 1 << 30, .first_offset = 0, .width = 1};
  expect_rates("a million targets", plan_target_list({.origin = 0, .span = 4}, seeds, h200_costs()),
               seeds, {13.8});
}

TEST(GpuCosts, ForecastTheCountsOfAnH200) {
  const auto expect_count = [](const HistogramPlan& plan, std::uint64_t window,
                               const std::vector<double>& measured) {
    const Block block{
        .first_seed = 0, .seeds = kMaxHistogramBlock / window, .first_offset = 0, .width = window};
    expect_rates(std::to_string(plan.keys) + " counters, a window of " + std::to_string(window),
                 plan_histogram(plan, 0, block, h200_costs()), block, measured);
  };
  const auto bytes = [](std::uint32_t length) {
    return HistogramPlan{.length = length, .keys = std::uint64_t{1} << 8 * length};
  };
  expect_count(bytes(1), 1, {16});
  expect_count(bytes(2), 1, {15.9, 21.3});
  expect_count(bytes(3), 1, {16});
  expect_count(bytes(4), 1, {12});
  expect_count(bytes(2), 10'000, {387});
  expect_count(bytes(3), 10'000, {87});
  for (const auto& [columns, rate] : {std::pair<std::uint64_t, double>{227, 96}, {1000, 97}})
    expect_count({.kind = KeyKind::column, .keys = columns * kValueKeys}, columns, {rate});
}

}  // namespace
}  // namespace ens::test
