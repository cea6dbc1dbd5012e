// The output of a scan on the CPU.
#pragma once

#include <vector>

#include "backend/scanner.hpp"

namespace ens {

/// A scan's candidates. If `lists_all` is false, those that pass are only counted.
struct Findings {
  std::vector<Candidate>* list;
  bool lists_all = true;
  std::uint64_t unlisted = 0;

  /// Adds the candidate at `position` in the block. For a list of targets, `prefix` is the index of
  /// the prefix that matched.
  void add(std::uint64_t position, std::uint32_t prefix = 0) {
    if (lists_all) {
      list->push_back(make_candidate(position, prefix));
    } else {
      ++unlisted;
    }
  }

  /// Adds `position` unless its `verdict` is that it fails.
  void add(std::uint64_t position, Verdict verdict) {
    if (verdict == Verdict::passes) add(position);
    if (verdict == Verdict::undecided) list->push_back(make_candidate(position));
  }
};

}  // namespace ens
