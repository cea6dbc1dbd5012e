#include "store/checkpoint.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text.hpp"
#include "calls/results.hpp"
#include "ens/error.hpp"
#include "store/json.hpp"

namespace ens {
namespace {

constexpr std::string_view kCheckpointKind = "ens-gpu-search checkpoint";
constexpr std::string_view kCheckpointVersion = "1.1";

/// Returns the CRC of all members but `checksum`. It covers names and values, not the JSON text, so
/// a change of spacing or line ends does no harm.
std::string checksum_of(const std::map<std::string, std::string>& members) {
  std::string joined;
  for (const auto& [name, value] : members) {
    if (name != "checksum") joined += fmt::format("{}={}\n", name, value);
  }
  return crc64_hex(joined);
}

/// Returns the `pattern` member: the tests of a short pattern, or else a size and a CRC. A resumed
/// search compares this text with the stored one, so its form must not change.
std::string describe_pattern(const Query& query) {
  std::string text;
  for (const std::string& target : query.targets)
    text += fmt::format("{}:{}", target.size(), target);
  if (!query.targets.empty()) {
    return fmt::format("{} targets{} {}", query.targets.size(),
                       query.ignore_case ? " in any case" : "", crc64_hex(text));
  }
  if (query.results.size() > 0) {
    for (const ResultRange& range : query.results.details().ranges) {
      text += fmt::format("{}..{}{}", range.low.get_str(), range.high.get_str(),
                          range.ranks ? "=" : "");
      // A single rank is implied by the range's ends, and is left out.
      if (range.ranks && range.ranks->first != range.ranks->second)
        text += fmt::format("{}..{}", range.ranks->first, range.ranks->second);
      if (range.subset) text += fmt::format("/{}", range.subset->size());
      text += ' ';
    }
    text += query.results.details().alphabet;
    return fmt::format("{} results {}", query.results.size(), crc64_hex(text));
  }
  for (const ValueTest& test : query.pattern.tests()) {
    text += fmt::format("{}{:08x}/{:08x}", text.empty() ? "" : " ", test.bits, test.mask);
    if (test.low != 0 || test.high != UINT32_MAX)
      text += fmt::format(":{}..{}", test.low, test.high);
  }
  return query.pattern.size() <= Pattern::kMaxLength
             ? text
             : fmt::format("{} values {}", query.pattern.size(), crc64_hex(text));
}

/// Returns the `language` member.
std::string describe_model(const OutputModel::Traits& traits) {
  if (!traits.call.empty()) return std::string(traits.call);
  const Seeding seeding = traits.source.seeding;
  if (seeding == Seeding::standard) return std::string(traits.name);
  return fmt::format("{} seeded by {}", traits.name, name_of(seeding));
}

std::string describe_limit(const SearchTask& task) {
  if (task.count_only()) return "count";
  const std::optional<std::uint64_t>& limit = task.query().limit;
  return limit ? std::to_string(*limit) : "all";
}

/// Replaces a long `list` of ranges by their number and its CRC, so that saving stays quick. Any
/// other text is returned unchanged.
std::string abbreviate_seeds(const std::string& list) {
  constexpr std::ptrdiff_t kMaxListedRanges = 1000;
  const std::ptrdiff_t ranges = std::count(list.begin(), list.end(), ',') + 1;
  return ranges <= kMaxListedRanges ? list : fmt::format("{} ranges {}", ranges, crc64_hex(list));
}

/// Returns the `seeds` member.
std::string describe_seeds(const SearchSpace& space) {
  std::string text;
  for (const SeedRange& range : space.ranges()) {
    text += fmt::format("{}{}..{}", text.empty() ? "" : ",", range.first, range.last);
  }
  return abbreviate_seeds(text);
}

[[noreturn]] void throw_damaged(const std::string& why) {
  throw InputError("it is damaged (" + why + "); restore it, or name a new file to start again");
}

std::uint64_t read_number(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) throw_damaged(quote(text) + " is not a count");
  return number;
}

}  // namespace

CheckpointFormat::CheckpointFormat(const SearchTask& task, HitFormat format, bool to_file,
                                   bool is_best_prefix)
    : task_(task), is_best_prefix_(is_best_prefix) {
  constexpr std::array kFormats{"table", "jsonl", "csv"};
  const Query& query = task.query();
  identity_ = {{"language", describe_model(task.model().traits)},
               {"pattern", describe_pattern(query)},
               {"seeds", describe_seeds(task.space())},
               {"offset", query.offset.get_str()},
               {"window", std::to_string(query.window)},
               {"shard", fmt::format("{}/{}", task.shard().index, task.shard().count)},
               {"limit", (is_best_prefix ? "best " : "") + describe_limit(task)},
               {"format", kFormats.at(static_cast<std::size_t>(format))},
               {"output", to_file ? "file" : "stream"}};
}

std::string CheckpointFormat::write(const SearchState& state, const OutputDigest& output) const {
  Members members{{"kind", std::string(kCheckpointKind)},
                  {"version", std::string(kCheckpointVersion)}};
  members.insert(members.end(), identity_.begin(), identity_.end());
  members.emplace_back("position", to_integer(state.position).get_str());
  if (!state.finished && state.position < task_.interval().end) {
    const Block next = task_.space().cut(state.position, 1);
    members.emplace_back("next",
                         fmt::format("seed {} offset {}", next.first_seed,
                                     Integer(task_.query().offset + next.first_offset).get_str()));
  }
  members.emplace_back("finished", state.finished ? "yes" : "no");
  members.emplace_back("hits", fmt::format("{}", fmt::join(state.counts, " ")));
  if (is_best_prefix_) {
    std::string positions;
    for (const Position position : state.best_prefix.positions)
      positions += (positions.empty() ? "" : " ") + to_integer(position).get_str();
    members.emplace_back("best_length", std::to_string(state.best_prefix.length));
    members.emplace_back("best_places", state.best_prefix.is_settled ? "written" : positions);
  }
  members.emplace_back("output_bytes", std::to_string(output.bytes));
  members.emplace_back("output_tail", output.tail_crc);
  members.emplace_back("output_crc", output.whole_crc);
  members.emplace_back("checksum", checksum_of({members.begin(), members.end()}));

  std::string text;
  for (const auto& [name, value] : members) {
    text += fmt::format("{}\n  \"{}\": {}", text.empty() ? "{" : ",", name,
                        name == "version" ? value : json_string(value));
  }
  return text + "\n}\n";
}

Checkpoint CheckpointFormat::read(std::string_view text) const {
  std::map<std::string, std::string> members;
  try {
    members = parse_json_object(text);
  } catch (const InputError& error) {
    throw_damaged(text.empty() ? "empty" : error.what());
  }
  const std::string checksum = checksum_of(members);
  if (members["kind"] != kCheckpointKind)
    throw InputError("it is not a checkpoint; name another file");
  if (members["version"] != "1" && members["version"] != kCheckpointVersion) {
    throw InputError(
        fmt::format("it has format version {}, and this release reads up to {}; use a newer ens",
                    quote(members["version"]), kCheckpointVersion));
  }
  if (members["checksum"] != checksum) throw_damaged("its checksum does not match");
  // The format also allows a long list in full.
  members["seeds"] = abbreviate_seeds(members["seeds"]);
  for (const auto& [name, value] : identity_) {
    if (members[name] == value) continue;
    throw InputError(
        fmt::format("it belongs to a different search: its {} is {}, not {}; repeat that command, "
                    "or name a new file",
                    name, quote(members[name]), quote(value)));
  }
  return read_progress(std::move(members));
}

Position CheckpointFormat::read_position(std::string_view text) const {
  const Interval interval = task_.interval();
  Integer position;
  if (position.set_str(std::string(text), 10) != 0 || position < to_integer(interval.begin) ||
      position > to_integer(interval.end)) {
    throw_damaged("its position is outside the search");
  }
  return to_position(position);
}

Checkpoint CheckpointFormat::read_progress(std::map<std::string, std::string> members) const {
  Checkpoint checkpoint{.state = SearchState(task_),
                        .output = {.bytes = read_number(members["output_bytes"]),
                                   .tail_crc = members["output_tail"],
                                   .whole_crc = members["output_crc"]}};
  SearchState& state = checkpoint.state;
  state.position = read_position(members["position"]);
  state.finished = members["finished"] == "yes";
  const auto counts = split(members["hits"], ' ');
  if (counts.size() != state.counts.size()) throw_damaged("it has not one count for each target");
  for (std::size_t i = 0; i < counts.size(); ++i) {
    state.counts[i] = read_number(counts[i]);
    state.hits += state.counts[i];
  }
  if (!is_best_prefix_) return checkpoint;
  BestPrefix& best_prefix = state.best_prefix;
  best_prefix.length = read_number(members["best_length"]);
  if (best_prefix.length > length_of(task_.query()))
    throw_damaged("its best start is longer than the pattern");
  const std::string& positions = members["best_places"];
  best_prefix.is_settled = positions == "written";
  if (best_prefix.is_settled || positions.empty()) return checkpoint;
  for (const std::string_view position : split(positions, ' ')) {
    best_prefix.positions.push_back(read_position(position));
    if (best_prefix.positions.back() >= state.position)
      throw_damaged("it has a hit past its position");
  }
  return checkpoint;
}

}  // namespace ens
