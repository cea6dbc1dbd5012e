// Compiles a query into the probe that the back ends run, and the verifier for its candidates.
//
// A query with one pattern counts as having one target, number 0. A list of targets is compiled
// again during a search, without those targets that have reached their hit limit.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "verify/candidates.hpp"

namespace ens {

/// Returns the probability of a match at one position, for each target of `query`.
std::vector<double> chances_of(const Query& query);

/// Immutable, so that all workers can share one. The query must outlive it.
class ActiveTargets {
 public:
  /// Makes all of the query's targets active.
  explicit ActiveTargets(const Query& query)
      : ActiveTargets(query, std::vector(query.targets.size(), true)) {}

  /// `is_active` has a flag for each of Query::targets.
  ActiveTargets(const Query& query, const std::vector<bool>& is_active);

  [[nodiscard]] const SharedProbe& probe() const { return probe_; }
  [[nodiscard]] CandidateVerifier verifier() const { return {query_, model_, probe_, guarantee_}; }

  /// Returns whether every position that passes the probe is a hit, and few are undecided, so that
  /// Scanner::count() serves a count.
  [[nodiscard]] bool is_countable() const { return is_countable_; }

  /// The expected number of (candidate, target) pairs for each position.
  [[nodiscard]] double density() const { return density_; }

  /// Returns the targets that start with the prefix that `candidate` matched.
  [[nodiscard]] std::span<const std::uint32_t> targets_of(Candidate candidate) const;

 private:
  void compile_pattern();
  void compile_target_list(const std::vector<bool>& is_active);

  const Query& query_;
  const OutputModel& model_;
  SharedProbe probe_;
  ProbeGuarantee guarantee_;
  double density_ = 0;
  bool is_countable_ = false;

  // The targets of prefix p are those from group_starts_[p] up to group_starts_[p + 1]. The initial
  // values map prefix 0 to target 0.
  std::vector<std::uint32_t> targets_{0};
  std::vector<std::uint32_t> group_starts_{0, 1};
};

}  // namespace ens
