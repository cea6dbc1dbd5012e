// A mock of a very fast GPU, for testing and timing the host code behind one. It has two workers,
// and answers each scan at once from a list of candidates that the CPU made beforehand.
#pragma once

#include <algorithm>
#include <atomic>

#include "cpu/device.hpp"
#include "search/active_targets.hpp"
#include "support/search_only.hpp"

namespace ens::test {

class InstantDevice : public SearchOnlyDevice {
 public:
  /// `query` must have one pattern, and one range of seeds from 0.
  explicit InstantDevice(const Query& query)
      : SearchOnlyDevice({.name = "instant", .workers = 2, .cores = 1, .block_seconds = 0.05}),
        probe_(ActiveTargets(query, {}).probe()),
        window_(query.window),
        all_(open_cpu(1)->make_scanner()->find(probe_,
                                               {0, query.seeds.at(0).last + 1, 0, window_})) {}

  std::unique_ptr<Scanner> make_scanner() override { return std::make_unique<Instant>(*this); }

  [[nodiscard]] std::size_t all_candidates() const { return all_.size(); }
  /// Returns the number of candidates that scans have returned so far.
  [[nodiscard]] std::size_t candidates_given() const { return given_; }

 private:
  class Instant : public Scanner {
   public:
    explicit Instant(InstantDevice& device) : device_(device) {}

    std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
      // A probe other than the query's is a self-test, which plants a hit at the last position.
      const auto is_same = [](const Term& a, const Term& b) { return a.bits == b.bits; };
      if (!std::ranges::equal(probe->terms(), device_.probe_->terms(), is_same))
        return {make_candidate(block.size() - 1)};
      const Candidate first =
          make_candidate(block.first_seed * device_.window_ + block.first_offset);
      std::vector<Candidate> found(
          std::ranges::lower_bound(device_.all_, first),
          std::ranges::lower_bound(device_.all_, first + make_candidate(block.size())));
      for (Candidate& candidate : found) candidate -= first;
      device_.given_ += found.size();
      return found;
    }
    Tally count(const SharedProbe& probe, const Block& block) override {
      return {.passed = find(probe, block).size()};
    }

   private:
    InstantDevice& device_;
  };

  SharedProbe probe_;
  std::uint64_t window_;
  std::vector<Candidate> all_;
  std::atomic<std::size_t> given_ = 0;
};

}  // namespace ens::test
