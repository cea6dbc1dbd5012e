#include "calls/pasted/value_file.hpp"

#include "base/number.hpp"
#include "ens/pattern.hpp"
#include "io/text_reader.hpp"

namespace ens {

void read_value_file(const std::string& path,
                     const std::function<void(const std::string&)>& parse) {
  constexpr std::uint64_t kMaxValuesBytes = 64'000'000;
  // The wordiest format is PHP's var_dump, with four words in `[0]=> string(2) "71"`.
  constexpr std::uint64_t kMaxWords = 5 * Pattern::kMaxValues;
  TextReader text(path, kMaxValuesBytes);
  text.limit_items({",;()[]{}=> \t\r\n", kMaxWords, Pattern::kMaxValues, "value"});
  const std::string list = text.read_lines();
  with_error_context(text.name(), [&] { parse(list); });
}

}  // namespace ens
