#include "calls/pasted/printed_items.hpp"

#include <algorithm>
#include <array>

#include "base/number.hpp"
#include "base/text.hpp"
#include "calls/string_literals.hpp"

namespace ens {
namespace {

constexpr std::string_view kSpaces = " \t\r\n", kItemSeparators = ",;";
constexpr std::string_view kOpenings = "([{", kClosings = ")]}";

bool is_in(std::string_view characters, char c) {
  return characters.find(c) != std::string_view::npos;
}

/// Returns whether `word` is a type that a language prints before a parenthesis, as in `array(`.
bool is_type_name(std::string_view word) {
  constexpr std::array<std::string_view, 7> kTypes{"array", "Array",  "tensor", "int",
                                                   "float", "double", "string"};
  return word.starts_with("np.") || word.starts_with("numpy.") ||
         std::find(kTypes.begin(), kTypes.end(), word) != kTypes.end();
}

/// Returns the index of the quote that closes the one at `text[0]`. If none does, the index is past
/// the end of `text`.
std::size_t closing_quote(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() && text[end] != text[0]) end += text[end] == '\\' ? 2 : 1;
  return end;
}

/// As string_result_length(), but only for a result with no quotes around it.
std::size_t bare_result_length(std::string_view text, const ItemKind& kind) {
  std::size_t longest = 0;
  for (std::size_t length = 1; length <= text.size(); ++length) {
    const std::string_view prefix = text.substr(0, length);
    const auto result = kind.texts.lower_bound(prefix);
    if (result == kind.texts.end() || !result->starts_with(prefix)) break;
    if (*result == prefix && (length == text.size() || is_in(",;)]} \t\r\n", text[length])))
      longest = length;
  }
  return longest;
}

/// A single-pass tokeniser. Punctuation and white space can be results too, as they are for
/// `random.choice('ab, ')`. The scanner therefore records each ambiguity that it meets, and scan()
/// refuses a list that could be read in two ways.
class ItemScanner {
 public:
  ItemScanner(const ListBody& body, const ItemKind& kind)
      : list_(body.text), line_numbers_(body.line_numbers), kind_(kind) {}

  std::vector<PastedItem> scan() && {
    with_line_in_errors(line_, [this] {
      while (at_ < list_.size()) take_next();
    });
    if (!pending_closings_.empty())
      throw InputError("a bracket is never closed, so the list may be cut short");
    const std::string advice = "; put each result in quotes, or give them as --target TEXT";
    if (has_unquoted_item_ && may_hide_spaces_)
      throw InputError("white space parts the values, and is one of the results too" + advice);
    if (has_unquoted_item_ && has_space_after_item_ && has_ambiguous_separator_)
      throw InputError("a comma or semicolon may part the values here, or be one of them" + advice);
    return std::move(items_);
  }

 private:
  void take_next() {
    if (!line_numbers_.empty()) line_ = line_numbers_[line_ends_passed_];
    const char c = list_[at_];
    if (is_in(kSpaces, c)) {
      take_spaces();
    } else if (const std::size_t length = quoted_length(); length > 0) {
      add(take(length));
    } else if (is_lone_result()) {
      take_bare_result(bare_result_length(rest(), kind_));
    } else if (is_in(kItemSeparators, c)) {
      take_separator();
    } else if (is_in(kOpenings, c) || is_in(kClosings, c)) {
      take_bracket();
    } else if (rest().starts_with("=>")) {
      take_php_arrow();
    } else {
      take_word();
    }
  }

  /// Consumes the `=>` of a PHP dump, and drops the item before it, which was a key.
  void take_php_arrow() {
    if (!follows_item_ || items_.empty()) throw InputError("=> has no key before it");
    items_.pop_back();
    follows_item_ = false;
    at_ += 2;
  }

  void take_spaces() {
    const bool is_first = at_ == 0;
    const std::string_view gap = take(rest().find_first_not_of(kSpaces));
    if ((is_first || gap.size() > 1) && at_ < list_.size()) {
      for (const char& space : gap) may_hide_spaces_ |= kind_.has_text({&space, 1});
    }
    has_space_after_item_ |= follows_item_ && !is_in(gap, '\n') && at_ < list_.size();
  }

  /// Returns the length of the quoted string at the cursor, or 0 if there is none. A quote that
  /// could itself be a result opens a string only if the enclosed text is a possible result too.
  [[nodiscard]] std::size_t quoted_length() const {
    const std::string_view text = rest();
    if (text[0] != '\'' && text[0] != '"') return 0;
    const std::size_t end = closing_quote(text);
    if (text.size() > 2 && end == 1 && text[2] == text[0]) return 3;
    if (end >= text.size() || (is_lone_result() && !kind_.has_text(text.substr(1, end - 1))))
      return 0;
    return end + 1;
  }

  /// Returns whether the character at the cursor is a result that stands alone, like the comma in
  /// `d e , c`.
  [[nodiscard]] bool is_lone_result() const {
    const auto ends_an_item = [&](char c) {
      return is_in(kSpaces, c) || is_in(kItemSeparators, c) ||
             (!pending_closings_.empty() && c == pending_closings_.back());
    };
    return kind_.has_text(rest().substr(0, 1)) &&
           (!follows_item_ || is_in(kSpaces, list_[at_ - 1])) &&
           (at_ + 1 == list_.size() || ends_an_item(list_[at_ + 1]));
  }

  void take_separator() {
    if (!follows_item_) {
      throw InputError("a value is missing after " + format_count(items_.size(), "value") +
                       ", where two separators meet; write ? for one that is not known");
    }
    has_ambiguous_separator_ |= kind_.has_text(take(1));
    follows_item_ = false;
  }

  void take_bracket() {
    const char bracket = take(1)[0];
    follows_item_ = is_in(kClosings, bracket);
    if (!follows_item_) {
      pending_closings_.push_back(kClosings[kOpenings.find(bracket)]);
      return;
    }
    if (!pending_closings_.ends_with(bracket))
      throw InputError(quote({&bracket, 1}) +
                       " closes no bracket, so the list's start may be missing");
    pending_closings_.pop_back();
  }

  /// Consumes an unquoted string result of `length` bytes. Throws InputError if its words could be
  /// several results too.
  void take_bare_result(std::size_t length) {
    const std::string_view phrase = rest().substr(0, length);
    const std::size_t shorter = bare_result_length(phrase.substr(0, length - 1), kind_);
    const std::size_t next = std::min(rest().size(), rest().find_first_not_of(",; \t", shorter));
    if (shorter > 0 && bare_result_length(rest().substr(next), kind_) > 0)
      throw InputError(quote(phrase) + " may be one result or several; put each result in quotes");
    add(take(length));
  }

  void take_word() {
    std::size_t length = std::min(rest().size(), rest().find_first_of(",;()[]{} \t\r\n"));
    length = std::min(length, rest().substr(0, length).find("=>"));
    if (const std::size_t result = bare_result_length(rest(), kind_); result > length) {
      take_bare_result(result);
      return;
    }
    const std::string_view word = take(length);
    const std::size_t next = list_.find_first_not_of(kSpaces, at_);
    if (word.starts_with("dtype=") || word.starts_with("shape=") || word.starts_with("device=")) {
      if (rest().starts_with('(')) take_through(')');
      follows_item_ = true;
    } else if ((is_type_name(word) ||
                (word == "c" && (kind_.has_r_syntax || !kind_.has_text(word)))) &&
               next != std::string_view::npos && list_[next] == '(') {
      // Skip the size that PHP's var_dump prints, as in `array(3) {` and `string(1) "a"`.
      const std::size_t end = list_.find_first_not_of("0123456789", next + 1);
      if (word == "string" ||
          (end != std::string_view::npos && list_.substr(end).starts_with(") {")))
        take_through(')');
    } else if (!kind_.has_text(word) &&
               (word.find("...") != std::string_view::npos || word == "…")) {
      throw InputError(
          "'...' stands for values that were left out, as NumPy does in a long array; print them "
          "all with .tolist(), or give only those before it");
    } else if (follows_item_ && !items_.empty() &&
               (word.starts_with("..") || items_.back().text.ends_with(".."))) {
      items_.back().text += word;  // A range with spaces in it, such as `51 .. 53`.
    } else if (word.starts_with("?*") && !kind_.has_text(word)) {
      const Integer times =
          with_error_context("in ?*N", [&] { return parse_integer(word.substr(2)); });
      add("?", times.fits_ulong_p() ? times.get_ui() : SIZE_MAX);
    } else {
      add(word);
    }
  }

  void add(std::string_view item, std::size_t times = 1) {
    if (times > Pattern::kMaxValues - items_.size())
      throw InputError("there are more than the limit of " +
                       format_count(Pattern::kMaxValues, "value"));
    items_.insert(items_.end(), times, {.text = std::string(item), .line = line_});
    has_unquoted_item_ |= !is_quoted(item) && item != "?";
    follows_item_ = true;
  }

  [[nodiscard]] std::string_view rest() const { return list_.substr(at_); }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest().substr(0, length);
    at_ += taken.size();
    line_ends_passed_ += static_cast<std::size_t>(std::count(taken.begin(), taken.end(), '\n'));
    return taken;
  }

  void take_through(char last) { take(std::min(rest().size(), rest().find(last)) + 1); }

  std::string_view list_;
  const std::vector<std::size_t>& line_numbers_;
  const ItemKind& kind_;
  std::size_t at_ = 0;  ///< The cursor, as an index into `list_`.
  std::size_t line_ends_passed_ = 0;
  std::size_t line_ = 0;  ///< The line of the current token, as in PastedItem.
  std::vector<PastedItem> items_;
  std::string pending_closings_;  ///< The closing brackets still expected, innermost last.
  bool follows_item_ = false;     ///< An item has come since the last separator or opening bracket.

  // Evidence of ambiguity, which scan() weighs at the end.
  bool has_unquoted_item_ = false;
  bool may_hide_spaces_ = false;          ///< Skipped white space could have been a result.
  bool has_space_after_item_ = false;     ///< White space follows an item within a line.
  bool has_ambiguous_separator_ = false;  ///< A `,` or `;` taken for a separator could be a result.
};

}  // namespace

std::size_t string_result_length(std::string_view text, const ItemKind& kind) {
  if (kind.texts.empty()) return 0;
  if (text.starts_with('"') || text.starts_with('\'')) {
    const std::string_view literal = text.substr(0, closing_quote(text) + 1);
    if (is_quoted(literal) && kind.has_text(literal.substr(1, literal.size() - 2)))
      return literal.size();
    try {
      if (kind.has_text(unquote(literal))) return literal.size();
    } catch (const InputError&) {
      // A malformed literal can still start a bare result.
    }
  }
  return bare_result_length(text, kind);
}

std::vector<PastedItem> printed_items(const ListBody& body, const ItemKind& kind) {
  return ItemScanner(body, kind).scan();
}

}  // namespace ens
