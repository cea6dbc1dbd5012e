// The outcomes of a call: all the results that it can give, indexed from 0. For `randint(1,6)`,
// index 0 is the result 1. Draws and steps work with indices alone. Outcomes converts an index to
// printed text, and an item of the user's list to a range of indices.
//
// Integer outcomes are defined here, and the others in fractions.hpp and the other *_outcomes.hpp.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "calls/pasted/value_list.hpp"
#include "ens/integer.hpp"

namespace ens {

/// The result indices from `low` to `high` inclusive. Empty if `low` exceeds `high`.
struct ResultRange {
  Integer low, high;

  /// Set only for outcomes that are not in order, where unwanted items may lie between wanted ones:
  /// in 'abca', the wanted `a` spans the indices 0 to 3. Holds the first and last wanted rank,
  /// where a rank is an index into the distinct items in sorted order.
  std::optional<std::pair<std::size_t, std::size_t>> ranks{};

  /// If set, only these indices are wanted, in ascending order: for instance those of a character
  /// that an alphabet has twice.
  std::shared_ptr<const std::vector<Integer>> subset{};
};

class Outcomes;
using SharedOutcomes = std::shared_ptr<const Outcomes>;

class Outcomes {
 public:
  explicit Outcomes(Integer count) : count_(std::move(count)) {}
  virtual ~Outcomes() = default;

  [[nodiscard]] const Integer& count() const { return count_; }

  [[nodiscard]] ResultRange all() const { return {0, count_ - 1}; }

  /// Returns the part of `range` that lies among the valid indices.
  [[nodiscard]] ResultRange clip(ResultRange range) const {
    if (range.low < 0) range.low = 0;
    if (range.high >= count_) range.high = count_ - 1;
    return range;
  }

  /// Returns the outcome with index `result`, as its language prints it.
  [[nodiscard]] virtual std::string show(const Integer& result) const = 0;

  /// Returns roughly the greatest length of show(), for the width of a column.
  [[nodiscard]] virtual std::size_t width() const = 0;

  /// Describes the outcomes for a message, such as "1 to 6".
  [[nodiscard]] virtual std::string describe() const = 0;

  /// Adds these outcomes to `kind`, which tells the parser of a value list what items to expect.
  virtual void extend_item_kind(ItemKind& kind) const = 0;

  /// Return the indices that an item of --values, or a character of --target, stands for. The range
  /// may be empty, or extend past the valid indices. Throw InputError for malformed input.
  [[nodiscard]] virtual ResultRange range_of_item(const std::string& item) const = 0;
  [[nodiscard]] virtual ResultRange range_of_character(const std::string& character) const = 0;

  /// If `item` is read as exactly one item of a list, though others would be rounded or truncated
  /// to the same digits, returns a range of them all, such as `0.5..0.54`. Otherwise returns "".
  [[nodiscard]] virtual std::string items_rounding_to(const std::string& /*item*/) const {
    return {};
  }

  /// Returns whether `range` wants the index `result`.
  [[nodiscard]] virtual bool is_in(const ResultRange& range, const Integer& result) const {
    if (range.subset) return std::binary_search(range.subset->begin(), range.subset->end(), result);
    return range.low <= result && result <= range.high;
  }
  /// Returns the number of indices in `range`, which must be non-empty and valid.
  [[nodiscard]] virtual Integer count_in(const ResultRange& range) const {
    if (range.subset) return range.subset->size();
    return range.high - range.low + 1;
  }

  /// Returns the probability that one result is in `range`, which must be non-empty and valid.
  [[nodiscard]] virtual double chance_of(const ResultRange& range) const {
    return mpq_class(count_in(range), count_).get_d();
  }

  /// Returns whether the outcomes are a string's characters, which print with no separator.
  [[nodiscard]] virtual bool are_characters() const { return false; }

  /// Returns whether the outcome that prints as `shown` is a string, and not a number.
  [[nodiscard]] virtual bool is_string(std::string_view /*shown*/) const { return false; }

  /// Returns these outcomes with `addend` added to each. Returns null unless they are all
  /// integers and every sum fits a signed 64-bit integer.
  [[nodiscard]] virtual SharedOutcomes plus(const Integer& /*addend*/) const { return nullptr; }

 private:
  Integer count_;
};

/// Returns the integers of Python's range(first, end, step), which may be empty. Throws InputError
/// if `step` is 0.
SharedOutcomes integer_outcomes(const Integer& first, const Integer& end, const Integer& step = 1);

/// Splits an item such as `3..5` into its two ends. An item without `..` is both ends.
std::pair<std::string_view, std::string_view> split_range(std::string_view item);

}  // namespace ens
