// All the results that a call can give, numbered from 0: how each is printed, and which of them an
// item of a user's list stands for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ens/integer.hpp"
#include "lang/values/value_list.hpp"

namespace ens {

/// Some of a call's results, by their numbers. A character that `choice` has twice spans what lies
/// between, so its text must be right too.
struct ResultRange {
  Integer low, high;
  bool is_one_text = false;  ///< only those that show as `low` does
};

class Outcomes {
 public:
  /// From `first` up to, and not including, `end`.
  static Outcomes integers(const Integer& first, const Integer& end);

  /// The multiples of 2^-53 from 0 up to 1.
  static Outcomes fractions();

  /// Those of a text, which are printed with nothing between.
  static Outcomes characters(std::string_view text);

  [[nodiscard]] const Integer& count() const { return count_; }
  [[nodiscard]] bool are_characters() const { return !texts_.empty(); }

  /// As its language prints it.
  [[nodiscard]] std::string show(const Integer& result) const;

  /// About how long show() can be.
  [[nodiscard]] std::size_t width() const;

  /// For a message: "1 to 6".
  [[nodiscard]] std::string describe() const;

  [[nodiscard]] ItemKind item_kind() const;

  /// These may reach past the results that there are, or be empty. They throw InputError for an
  /// item that is malformed.
  [[nodiscard]] ResultRange range_of_item(const std::string& item) const;
  [[nodiscard]] ResultRange range_of_character(const std::string& character) const;

  [[nodiscard]] bool is_in(const ResultRange& range, const Integer& result) const;
  [[nodiscard]] double chance_of(const ResultRange& range) const;

 private:
  Outcomes() = default;

  Integer first_, count_;
  bool are_fractions_ = false;
  std::vector<std::string> texts_;
};

}  // namespace ens
