// The back ends' interface for searching: scan a block, and return or count its candidates.
#pragma once

#include <cstdint>
#include <vector>

#include "backend/probe.hpp"

namespace ens {

/// A position that did not fail a probe. The high bits hold its index in the Block. The low
/// kPrefixBits hold the index of the target prefix that matched, or 0. Candidates therefore sort by
/// position.
using Candidate = std::uint64_t;

inline constexpr unsigned kPrefixBits = 20;
inline constexpr std::size_t kMaxTargets = std::size_t{1} << kPrefixBits;

ENS_HOST_DEVICE constexpr Candidate make_candidate(std::uint64_t position,
                                                   std::uint32_t prefix = 0) {
  return position << kPrefixBits | prefix;
}
constexpr std::uint64_t position_of(Candidate candidate) { return candidate >> kPrefixBits; }
constexpr std::uint32_t prefix_of(Candidate candidate) { return candidate & (kMaxTargets - 1); }

/// The candidates of a block, for a search that only counts.
struct Tally {
  std::uint64_t passed = 0;            ///< The number whose verdict is Verdict::passes.
  std::vector<Candidate> undecided{};  ///< The others, sorted. Only steps leave any.

  [[nodiscard]] std::uint64_t size() const { return passed + undecided.size(); }
};

/// The resources with which one worker thread scans on one device.
class Scanner {
 public:
  virtual ~Scanner() = default;

  /// Returns every candidate in `block`, sorted.
  virtual std::vector<Candidate> find(const SharedProbe& probe, const Block& block) = 0;

  /// Counts the candidates that find() would return, and lists only the undecided ones.
  virtual Tally count(const SharedProbe& probe, const Block& block) = 0;
};

}  // namespace ens
