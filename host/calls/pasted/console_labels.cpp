#include "calls/pasted/console_labels.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace ens {
namespace {

/// Returns the length of the label that starts `text` and is `opening`, digits and `closing`, or 0
/// if there is none.
std::size_t numbered_label_length(std::string_view text, std::string_view opening,
                                  std::string_view closing) {
  if (!text.starts_with(opening)) return 0;
  const std::size_t end = text.find_first_not_of("0123456789", opening.size());
  const bool is_label = end != std::string_view::npos && end > opening.size() &&
                        text.substr(end).starts_with(closing);
  return is_label ? end + closing.size() : 0;
}

/// Returns the length of the identifier that starts `text`, or 0 if there is none.
std::size_t identifier_length(std::string_view text) {
  const auto is_in_name = [](char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '.';
  };
  if (text.empty() || !is_letter(text[0])) return 0;
  return static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_in_name) -
                                  text.begin());
}

/// Removes the index with which R starts each line of a vector, as in `[1] 4 2`. If there is one,
/// also removes the label above each vector of a list, `[[2]]` or `$name`.
UnlabelledList without_r_labels(std::string_view list) {
  const bool has_vectors = list.find("[1] ") != std::string_view::npos;
  UnlabelledList plain;
  while (!list.empty()) {
    const std::size_t index = numbered_label_length(list, "[", "] ");
    const std::size_t element = list[0] == '$' ? 1 + identifier_length(list.substr(1))
                                               : numbered_label_length(list, "[[", "]]");
    if (index > 0 && list.find_first_not_of(" \t\r\n", index) != std::string_view::npos) {
      list.remove_prefix(index - 1);
      plain.is_r_vector = true;
    } else if (has_vectors && element > 1) {
      list.remove_prefix(element);
    } else {
      plain.text += list[0];
      list.remove_prefix(1);
    }
  }
  return plain;
}

/// Returns `line` without a variable's name, as in `ans = 4`, `x =` or `x = [4, 2]`. A line such as
/// `seed = 42` is kept, and refused later, since its number is probably no result.
std::string_view without_variable_name(std::string_view line) {
  const std::string_view text = trim(line);
  const std::string_view name = text.substr(0, identifier_length(text));
  const std::string_view rest = trim(text.substr(name.size()));
  if (name.empty() || !rest.starts_with('=') || rest.starts_with("=>")) return line;
  const std::string_view value = trim(rest.substr(1));
  return name == "ans" || value.empty() || value.starts_with('[') ? value : line;
}

/// Returns whether `line` is the caption that MATLAB or Octave puts above a part of a wide array.
bool is_column_caption(std::string_view line) {
  const std::string_view text = trim(line);
  return numbered_label_length(text, "Columns ", " through ") > 0 ||
         numbered_label_length(text, "Columns ", " and ") > 0 ||
         (text.starts_with("Column ") &&
          text.find_first_not_of("0123456789:", 7) == std::string_view::npos);
}

/// Removes variables' names, captions of columns, and the fences of Markdown.
std::string without_line_labels(std::string_view list) {
  std::string plain;
  plain.reserve(list.size() + 1);
  while (!list.empty()) {
    const std::string_view line = take_line(list);
    const bool is_label = is_column_caption(line) || is_markdown_fence(line);
    plain.append(is_label ? "" : without_variable_name(line)).push_back('\n');
  }
  return plain;
}

/// Respells NumPy's `np.True_` and `np.False_` as Python prints them, where they can be results.
std::string with_plain_booleans(std::string_view list, const ItemKind& kind) {
  std::string plain;
  while (!list.empty()) {
    const std::size_t length = std::max<std::size_t>(1, identifier_length(list));
    const std::string_view word = list.substr(0, length);
    const bool is_boolean = (word == "np.True_" || word == "np.False_") && !kind.has_text(word);
    plain += is_boolean ? word.substr(3, length - 4) : word;
    list.remove_prefix(length);
  }
  return plain;
}

}  // namespace

std::string_view take_line(std::string_view& list) {
  const std::string_view line = list.substr(0, list.find('\n'));
  list.remove_prefix(std::min(list.size(), line.size() + 1));
  return line;
}

bool is_markdown_fence(std::string_view line) {
  if (!line.starts_with("```")) return false;
  const std::string_view language =
      trim(line.substr(std::min(line.size(), line.find_first_not_of('`'))));
  return identifier_length(language) == language.size();
}

UnlabelledList without_console_labels(std::string_view list, const ItemKind& kind) {
  // R's only strings are letters, but another library's may hold any punctuation.
  if ((kind.texts.empty() || kind.has_r_syntax) && list.find("[,1]") != std::string_view::npos)
    throw InputError(
        "this is a matrix, which R prints row by row but fills column by column; give what cat(m) "
        "prints, or cat(t(m)) if it was filled with byrow=TRUE");
  UnlabelledList plain =
      kind.has_r_syntax ? without_r_labels(list) : UnlabelledList{std::string(list)};
  if (kind.texts.empty()) plain.text = without_line_labels(plain.text);
  if (kind.has_text("True") || kind.has_text("False"))
    plain.text = with_plain_booleans(plain.text, kind);
  return plain;
}

}  // namespace ens
