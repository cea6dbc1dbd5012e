#include "support/cross_check.hpp"

#include <algorithm>

#include "base/numeric.hpp"
#include "benchmark/known_answers.hpp"
#include "benchmark/reference_device.hpp"
#include "benchmark/workloads.hpp"
#include "cpu/device.hpp"
#include "search/active_targets.hpp"
#include "sweep/device_set.hpp"

namespace ens::test {
namespace {

/// A block whose offset and width make the planner choose one family of kernels.
struct BlockShape {
  std::string name;
  Integer offset;
  Block block;
  Seeding seeding = Seeding::standard;
};

Block seeds_from(std::uint64_t first_seed, std::uint64_t seeds, std::uint64_t width = 1) {
  return {.first_seed = first_seed, .seeds = seeds, .first_offset = 0, .width = width};
}

/// Returns a little more than a launch's `capacity`, so that a kernel's grid-stride loop repeats,
/// or `fallback` for a device without launches.
std::uint64_t beyond_one_launch(std::uint64_t capacity, std::uint64_t fallback) {
  return capacity == UINT64_MAX ? fallback : capacity + capacity / 8 + 1;
}

std::vector<BlockShape> shapes_for(const ScanCosts& costs) {
  constexpr std::uint64_t kFar = 1'000'000'000;
  const std::uint64_t seeds = beyond_one_launch(costs.launch_seeds, 9000);
  const std::uint64_t far_seeds = beyond_one_launch(costs.launch_seeds, 2500);
  const std::uint64_t substreams = beyond_one_launch(costs.launch_substreams, 300);
  const Block last_seeds = seeds_from(UINT32_MAX - seeds + 1, seeds);
  return {
      {"at one offset", 3, last_seeds},
      {"in a short window", 100, seeds_from(1, seeds, 20)},
      {"at a far offset", kFar, seeds_from(1, far_seeds)},
      {"in a window past the first 227", 200, seeds_from(1, substreams, 150)},
      {"in a long window", 500, seeds_from(1, substreams, 2000)},
      {"in a window split by jumping",
       Integer(1) << 100,
       {.first_seed = 7, .seeds = 1, .first_offset = 5, .width = 530'000}},
      {"in Python, at one offset", 0, seeds_from(UINT32_MAX - seeds / 2, seeds), Seeding::python},
      {"in Python, in a short window", 1, seeds_from(1, substreams, 200), Seeding::python},
      {"in Python, at a far offset", kFar,
       seeds_from(UINT64_MAX - 4 * substreams + 1, 4 * substreams, 2), Seeding::python},
      {"in Python, in a long window", 500, seeds_from(1, substreams, 1000), Seeding::python},
      {"in R, at one offset", 2, last_seeds, Seeding::r},
      {"in R, in a short window", 0, seeds_from(1, substreams, 100), Seeding::r},
      {"in R, at a far offset", kFar, seeds_from(1, 4 * substreams, 2), Seeding::r},
      {"in R, in a long window", 500, seeds_from(1, substreams, 1000), Seeding::r}};
}

struct CallCase {
  std::string_view name, call, values;
};

std::vector<CallCase> calls_for(Seeding seeding) {
  constexpr std::string_view kDice = "4 ? 1..2 6";
  switch (seeding) {
    case Seeding::standard:
      return {{"dice", "mt_rand(1,6)", kDice},
              {"an odd remainder", "mt_rand(1,7)", kDice},
              {"products", "std::uniform_int_distribution<int>(1,7)", kDice},
              {"other ranges", "np.random.randint(0,7)", "4 0 ? 3"},
              {"the first items of a shuffle", "np.random.permutation(12)", "9 ? 4"}};
    case Seeding::python:
      return {{"dice", "random.randint(1,6)", kDice},
              {"other ranges", "random.randrange(2**40)",
               "0..0x1FFFFFFFFF 0x8000000000..0x9FFFFFFFFF"}};
    case Seeding::r: return {{"a shuffle", "sample(6)", kDice}};
  }
  return {};
}

std::vector<HistogramPlan> histogram_plans_for(const BlockShape& shape) {
  std::vector<HistogramPlan> plans{
      {.kind = KeyKind::bytes, .length = 1, .counter_bytes = 8, .keys = 1 << 8},
      {.kind = KeyKind::bytes, .length = 2, .counter_bytes = 4, .keys = 1 << 16},
      {.kind = KeyKind::bytes,
       .length = 3,
       .first_key = 5 << 20,
       .counter_bytes = 1,
       .keys = 1 << 18},
      {.kind = KeyKind::parities, .length = 10, .counter_bytes = 2, .keys = 1 << 10},
      {.kind = KeyKind::parities, .length = 20, .counter_bytes = 0, .keys = 1 << 20},
      {.kind = KeyKind::whole, .first_key = 7 << 24, .counter_bytes = 1, .keys = 1 << 22},
      {.kind = KeyKind::value, .counter_bytes = 8, .keys = kValueKeys}};
  if (const std::uint64_t columns = shape.block.width; columns <= 2000)
    plans.push_back({.kind = KeyKind::column, .counter_bytes = 4, .keys = kValueKeys * columns});
  for (HistogramPlan& plan : plans) plan.seeding = shape.seeding;
  return plans;
}

/// The answer to each question that a histogram or a key list can be asked.
struct CountAnswers {
  std::uint64_t covered = 0;
  Multiplicity multiplicity;
  std::vector<std::uint64_t> selected_keys, contents;

  bool operator==(const CountAnswers&) const = default;
};

CountAnswers histogram_answers(Device& device, const HistogramPlan& plan, const BlockShape& shape) {
  const auto histogram = device.make_histogram(plan);
  histogram->add(0, shape.offset, shape.block);
  histogram->absorb(1, {1, 2, 3});
  const std::vector<std::uint32_t> missing = histogram->keys_with(0, 20, false);
  return {.covered = histogram->covered(),
          .multiplicity = histogram->multiplicity(),
          .selected_keys = {missing.begin(), missing.end()},
          .contents = histogram->drain(0, plan.words())};
}

/// Lists the five-byte strings that start with one given byte.
CountAnswers key_list_answers(Device& device, const BlockShape& shape) {
  const Block& block = shape.block;
  const auto list =
      device.make_key_list({.kind = KeyKind::bytes,
                            .length = 5,
                            .first_key = 0x4D'0000'0000,
                            .last_key = 0x4D'FFFF'FFFF,
                            .room = capacity_for(to_double(block.size()) / 256),
                            .seeding = shape.seeding,
                            .seeds = {block.first_seed, block.first_seed + block.seeds - 1}});
  list->add(0, shape.offset, block);
  return {.multiplicity = list->multiplicity(20),
          .selected_keys = list->keys_with(1, 20),
          .contents = list->keys_from(0, block.size())};
}

class CrossCheck {
 public:
  explicit CrossCheck(Device& device) : device_(device), scanner_(device.make_scanner()) {}

  std::vector<CheckResult> run() {
    for (const KnownAnswer& known : known_answers())
      results_.push_back({known.name, "the known answer", finds(*scanner_, known)});
    for (const BlockShape& shape : shapes_for(device_.info().costs)) {
      check_searches(shape);
      check_statistics(shape);
    }
    check_special_searches();
    check_sieve();
    return std::move(results_);
  }

 private:
  void check_searches(const BlockShape& shape) {
    Query query;
    query.offset = shape.offset;
    query.seeding = shape.seeding;
    for (const auto& [name, call, values] : calls_for(shape.seeding)) {
      query.results = Results::values(call, values);
      check_search(std::string(name) + " " + shape.name, query, shape.block);
    }
    query.results = {};
    query.pattern = Pattern::hex("4? ?? ?? ?? ?? ?9");
    check_search("bytes " + shape.name, query, shape.block);
    query.pattern = Pattern::hex("4? ?? 6?");
    check_search("top nibbles " + shape.name, query, shape.block);
    query.pattern = Pattern::parity("1011??0010");
    check_search("parities " + shape.name, query, shape.block);
    query.pattern = Pattern::parity("1?01");
    check_search("a few parities " + shape.name, query, shape.block);
    query.targets = sample_targets(300, 2);
    check_search("many targets " + shape.name, query, shape.block);
  }

  /// Checks the two kernels that no BlockShape reaches.
  void check_special_searches() {
    const std::uint64_t seeds = beyond_one_launch(device_.info().costs.launch_seeds, 9000);
    Query query;
    query.pattern = Pattern::values("2657703298,0x57000000..0x57FFFFFF");  // Seed 1234567890.
    check_search("a pinned value", query, seeds_from(1234567891 - seeds, seeds));
    query.pattern = Pattern::values("0x9E000000..0x9EFFFFFF ? ? ? ? ? ? ? 1965237353");
    check_search("a pinned value, after a byte", query, seeds_from(1234567891 - seeds, seeds));
    query.language = Language::braintwist;
    query.pattern = Pattern::brainfuck("+?[-");
    check_search("braintwist", query, seeds_from(UINT64_MAX - seeds + 1, seeds));
  }

  void check_search(const std::string& name, const Query& query, const Block& block) {
    const SharedProbe probe = ActiveTargets(query).probe();
    Device& oracle = oracle_for(*probe, block);
    const std::vector<Candidate> expected = oracle.make_scanner()->find(probe, block);
    const std::vector<Candidate> found = scanner_->find(probe, block);
    record(name, oracle,
           !expected.empty() && scans_agree(expected, found, query, block) &&
               scanner_->count(probe, block).size() == found.size());
  }

  void check_statistics(const BlockShape& shape) {
    Device& oracle = oracle_for({.origin = shape.offset}, shape.block);
    bool agrees = true;
    for (const HistogramPlan& plan : histogram_plans_for(shape))
      agrees &= histogram_answers(device_, plan, shape) == histogram_answers(oracle, plan, shape);
    record("statistics " + shape.name, oracle, agrees);
    record("long strings " + shape.name, oracle,
           key_list_answers(device_, shape) == key_list_answers(oracle, shape));
  }

  void check_sieve() {
    const std::vector constraints{OffsetConstraint::byte(48, 5, '0'),
                                  OffsetConstraint::parity(49, 0, true)};
    const auto survivors_on = [&](Device& device) {
      return device.make_sieve()->survivors(constraints, 1000, 300'000);
    };
    const std::vector<std::uint64_t> expected = survivors_on(*reference_);
    record("offsets that suit several seeds", *reference_,
           !expected.empty() && survivors_on(device_) == expected);
  }

  /// Returns the device to compare with, which is never the CPU back end if that is under test.
  Device& oracle_for(const ScanInput& input, const Block& block) {
    constexpr double kMaxReferenceSeconds = 5;
    const bool is_too_slow = reference_seconds(input, block) > kMaxReferenceSeconds;
    return is_too_slow && !device_.info().is_own_cpu ? *cpu_ : *reference_;
  }

  void record(const std::string& name, const Device& oracle, bool agrees) {
    results_.push_back({name, &oracle == cpu_.get() ? "the CPU" : oracle.info().name, agrees});
  }

  Device& device_;
  const std::unique_ptr<Scanner> scanner_;
  const std::shared_ptr<Device> reference_ = open_reference_device();
  const std::shared_ptr<Device> cpu_ = open_cpu(0);
  std::vector<CheckResult> results_;
};

}  // namespace

std::vector<CheckResult> cross_check(const std::shared_ptr<Device>& device) {
  return on_device(*device, [&] { return CrossCheck(*device).run(); });
}

}  // namespace ens::test
