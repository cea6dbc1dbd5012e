#include "io/item_limit.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens {

ItemLimit::ItemLimit(std::string_view separators, std::uint64_t max_words, std::uint64_t max_items,
                     std::string noun)
    : max_words_(max_words), max_items_(max_items), noun_(std::move(noun)) {
  for (const char c : separators) is_separator_[static_cast<unsigned char>(c)] = true;
}

void ItemLimit::check(std::string_view text, const std::string& file_name) {
  for (const char c : text) {
    if (is_separator_[static_cast<unsigned char>(c)]) {
      word_bytes_ = 0;
    } else if (word_bytes_ == 0 && c != ' ' && c != '\t') {
      word_bytes_ = 1;
      ++words_;
    } else if (word_bytes_ > 0 && ++word_bytes_ > kMaxWordBytes) {
      throw InputError(
          fmt::format("{} has a {} longer than the limit of {}; put commas between {}s", file_name,
                      noun_, format_count(kMaxWordBytes, "byte"), noun_));
    }
  }
  if (words_ > max_words_) {
    throw InputError(fmt::format("{} has more than the limit of {}", file_name,
                                 format_count(max_items_, noun_)));
  }
}

}  // namespace ens
