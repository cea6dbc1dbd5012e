// The CPU's Scanner. It has the planner choose a method for each block, and hands the block to the
// scanner for the probe's kind of tests. A search for `--target Hi` goes on like this:
//
//   TermScanner::scan          (term_scanner.cpp)          takes the case for Method::shallow
//   TileWalker::walk_shallow   (walk/tiles.cpp)            then, for each group of seeds, calls
//     ShallowSeeder::seed      (walk/shallow_seeder.hpp)   for the five seeding words it needs
//     twist_rows               (simd/twist-inl.hpp)        for the top bytes of values 0 and 1
//     TermMatcher::match       (term_matcher.hpp)          to compare those with `H` and `i`
#include <algorithm>

#include "cpu/scan/prefix_scanner.hpp"
#include "cpu/scan/step_scanner.hpp"
#include "cpu/scan/term_scanner.hpp"
#include "cpu/workers.hpp"

namespace ens {
namespace {

class CpuScanner : public Scanner {
 public:
  explicit CpuScanner(const ScanCosts& costs) : costs_(costs) {}

  std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
    return scan(probe, block, /*lists_all=*/true).undecided;
  }

  Tally count(const SharedProbe& probe, const Block& block) override {
    return scan(probe, block, /*lists_all=*/false);
  }

 private:
  /// With `lists_all`, every candidate is returned as if it were undecided.
  Tally scan(const SharedProbe& probe, const Block& block, bool lists_all) {
    std::vector<Candidate> found;
    Findings findings{.list = &found, .lists_all = lists_all};
    const ScanPlan plan = plan_scan(*probe, block, costs_);
    probe->visit([&](const Terms&) { terms_.scan(plan, probe, block, findings); },
                 [&](const StepTests&) { steps_.scan(plan, probe, block, findings); },
                 [&](const PrefixTable&) { prefixes_.scan(plan, *probe, block, findings); });
    std::sort(found.begin(), found.end());
    return {.passed = findings.unlisted, .undecided = std::move(found)};
  }

  ScanCosts costs_;
  TermScanner terms_;
  PrefixScanner prefixes_;
  StepScanner steps_;
};

}  // namespace

std::unique_ptr<Scanner> make_cpu_scanner(const ScanCosts& costs) {
  return std::make_unique<CpuScanner>(costs);
}

}  // namespace ens
