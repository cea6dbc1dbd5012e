// The input and the progress of a search. Together they are what a checkpoint stores.
#pragma once

#include <vector>

#include "ens/search.hpp"
#include "model/output_model.hpp"
#include "sweep/search_space.hpp"

namespace ens {

/// A validated query, with the choice of listing or counting, and the shard to search.
class SearchTask {
 public:
  /// Throws InputError for a query that cannot be run. With `count_only` the hit limit is ignored.
  explicit SearchTask(Query query, bool count_only = false, Shard shard = {});

  [[nodiscard]] const Query& query() const { return query_; }
  [[nodiscard]] const OutputModel& model() const { return *model_; }
  [[nodiscard]] bool count_only() const { return count_only_; }
  [[nodiscard]] const Shard& shard() const { return shard_; }
  [[nodiscard]] const SearchSpace& space() const { return space_; }
  [[nodiscard]] Interval interval() const { return shard_.of(space_.size()); }

 private:
  Query query_;
  const OutputModel* model_;
  bool count_only_;
  Shard shard_;
  SearchSpace space_;
};

/// The progress of `--best`; see search/best_prefix.hpp.
struct BestPrefix {
  std::size_t length = 0;           ///< Of the longest prefix matched so far, in values or results.
  std::vector<Position> positions;  ///< That prefix's first hits, not yet reported.
  bool is_settled = false;          ///< True once no longer prefix can match.
};

/// Everything needed to resume a search.
struct SearchState {
  explicit SearchState(const SearchTask& task);

  Position position;                  ///< Exactly the hits before this position have been reported.
  std::vector<std::uint64_t> counts;  ///< The hits of each target.
  std::uint64_t hits = 0;             ///< The sum of `counts`.
  bool finished = false;  ///< True at the end, or once every target has reached the limit.
  BestPrefix best_prefix;
};

/// Replays one position, and returns how it differs from the pattern or results of `query`, or
/// nullopt if it matches. Throws InputError for whatever a search at that position would refuse.
std::optional<std::string> find_mismatch_at(Query query, std::uint64_t seed, const Integer& offset);

/// Returns the line of output for a hit. It is called on several threads at once.
using HitFormatter = std::function<std::string(const Hit&)>;

}  // namespace ens
