// A coarse, early check of the size of a list in a file. The list's parser enforces the exact
// limit, but only on whole lines or the whole file, which can cost seconds and a gigabyte.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace ens {

/// Counts the words of a text that arrives in pieces. A word starts at a byte that is neither a
/// separator nor a space or tab, and ends at the next separator.
class ItemLimit {
 public:
  static constexpr std::size_t kMaxWordBytes = 1'000'000;

  /// The list may have `max_items` items, each called a `noun` in messages. `max_words` is the most
  /// words that such a list can have, with its headers and labels.
  ItemLimit(std::string_view separators, std::uint64_t max_words, std::uint64_t max_items,
            std::string noun);

  /// Counts `text`, the next piece of the file `file_name`. Throws InputError if there are too many
  /// words, or one has more than kMaxWordBytes.
  void check(std::string_view text, const std::string& file_name);

 private:
  std::array<bool, 256> is_separator_{};
  std::uint64_t max_words_, max_items_;
  std::string noun_;
  std::uint64_t words_ = 0;
  std::size_t word_bytes_ = 0;  ///< The length so far of the current word; 0 between words.
};

}  // namespace ens
