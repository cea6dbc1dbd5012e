// What a back end offers to a search.
#pragma once

#include <cstdint>
#include <vector>

#include "backend/probe.hpp"

namespace ens {

/// A position within a block and, in the low bits, which prefix matched there if there are any.
/// Candidates sort by position.
using Candidate = std::uint64_t;

inline constexpr unsigned kPrefixBits = 20;
inline constexpr std::size_t kMaxTargets = std::size_t{1} << kPrefixBits;

ENS_HOST_DEVICE constexpr Candidate make_candidate(std::uint64_t position,
                                                   std::uint32_t prefix = 0) {
  return position << kPrefixBits | prefix;
}
constexpr std::uint64_t position_of(Candidate candidate) { return candidate >> kPrefixBits; }
constexpr std::uint32_t prefix_of(Candidate candidate) { return candidate & (kMaxTargets - 1); }

/// One worker's means of scanning on a device.
class Scanner {
 public:
  virtual ~Scanner() = default;

  /// Every match in the block, sorted.
  virtual std::vector<Candidate> find(const SharedProbe& probe, const Block& block) = 0;

  /// How many find() would return.
  virtual std::uint64_t count(const SharedProbe& probe, const Block& block) = 0;
};

}  // namespace ens
