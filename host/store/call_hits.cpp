#include "store/call_hits.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "io/csv.hpp"
#include "lang/calls/strings.hpp"
#include "store/json.hpp"

namespace ens {

std::string write_results(const Call& call, std::string_view results, HitFormat format) {
  const bool is_text = call.outcomes->are_characters();
  if (format == HitFormat::csv) return to_csv_text(results);
  std::string cell;
  for (const std::string& character : characters_of(results)) {
    if (!is_text) {
      cell += character == " " ? "," : character;
    } else if (format == HitFormat::jsonl) {
      cell += (cell.empty() ? "" : ",") + json_string(character);
    } else {
      cell += character.size() > 1 && character[0] != '\xC2' ? character : escape(character, " ");
    }
  }
  return format == HitFormat::jsonl ? "[" + cell + "]" : cell;
}

Results read_results(std::string_view call, std::string_view cell, HitFormat format) {
  const bool is_text = Call::parse(call).outcomes->are_characters();
  std::string results(format == HitFormat::csv ? from_csv_text(cell) : cell);
  if (format == HitFormat::table) results = unescape(cell);
  if (format == HitFormat::jsonl) {
    results.clear();
    for (const std::string& item : parse_json_array(cell)) results += is_text ? item : item + " ";
  }
  if (is_text) return Results::text(call, results);
  if (results.find('?') != std::string::npos || results.find("..") != std::string::npos)
    throw InputError(quote(cell) + " is a pattern, and not results");
  return Results::values(call, results);
}

}  // namespace ens
