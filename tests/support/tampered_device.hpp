// A mock device that scans with the CPU back end, and then lets a test change the answer, delay it
// or throw.
#pragma once

#include <atomic>
#include <functional>

#include "cpu/device.hpp"
#include "support/search_only.hpp"

namespace ens::test {

class TamperedDevice : public SearchOnlyDevice {
 public:
  /// Called after each scan with its candidates. `call` numbers the device's scans from 0. In a
  /// search, each worker's first scan is its self-test.
  using Tamper = std::function<void(int call, const Block&, std::vector<Candidate>&)>;

  explicit TamperedDevice(Tamper tamper, const ScanCosts& costs = {})
      : TamperedDevice(std::move(tamper),
                       DeviceInfo{.name = "tampered", .block_seconds = 0.001, .costs = costs}) {}
  TamperedDevice(Tamper tamper, DeviceInfo info)
      : SearchOnlyDevice(std::move(info)), tamper_(std::move(tamper)) {}

  std::unique_ptr<Scanner> make_scanner() override { return std::make_unique<Tampered>(*this); }

  /// Returns the number of scans so far, self-tests included.
  [[nodiscard]] int calls() const { return calls_; }

 private:
  class Tampered : public Scanner {
   public:
    explicit Tampered(TamperedDevice& device) : device_(device) {}

    std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
      std::vector<Candidate> found = honest_->find(probe, block);
      device_.tamper_(device_.calls_++, block, found);
      return found;
    }
    Tally count(const SharedProbe& probe, const Block& block) override {
      return {.passed = find(probe, block).size()};
    }

   private:
    TamperedDevice& device_;
    std::unique_ptr<Scanner> honest_ = open_cpu(1)->make_scanner();
  };

  Tamper tamper_;
  std::atomic<int> calls_ = 0;
};

}  // namespace ens::test
