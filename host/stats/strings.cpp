#include "stats/strings.hpp"

#include "base/numeric.hpp"
#include "search/driver.hpp"

namespace ens::stats {
namespace {

Pattern pattern_for_key(const StringsTask& task, std::uint64_t key) {
  const std::string text = task.string_of(key);
  if (task.kind == KeyKind::bytes) return Pattern::text(text);
  return task.kind == KeyKind::parities ? Pattern::parity(text) : Pattern::values(text);
}

}  // namespace

std::string StringsTask::string_of(std::uint64_t key) const {
  const std::uint64_t symbol_mask = UINT64_MAX >> (64 - symbol_bits());
  std::string text;
  for (unsigned i = length; i-- > 0;) {
    const std::uint64_t symbol = (key >> (i * symbol_bits())) & symbol_mask;
    if (kind == KeyKind::bytes) {
      text += static_cast<char>(symbol);
    } else {
      text += (kind == KeyKind::whole && !text.empty() ? " " : "") + std::to_string(symbol);
    }
  }
  return text;
}

std::vector<Occurrence> find_occurrences(const StringsTask& task,
                                         const std::vector<std::uint64_t>& keys, Query where,
                                         DeviceSet& device_set, const OnFraction& on_progress) {
  where.seeding = task.region.source.seeding;
  // One sweep finds a whole list of byte strings. Parities and values take a sweep for each key.
  const bool is_target_list = task.kind == KeyKind::bytes && keys.size() > 1;
  const std::size_t keys_per_sweep = is_target_list ? keys.size() : 1;
  std::vector<Occurrence> found;
  for (std::size_t first = 0; first < keys.size(); first += keys_per_sweep) {
    if (is_target_list) {
      for (const std::uint64_t key : keys) where.targets.push_back(task.string_of(key));
    } else {
      where.pattern = pattern_for_key(task, keys[first]);
    }
    const SearchTask search(where);
    const auto keep = [&](const Hit& hit) {
      found.push_back({.key = keys[first + hit.target], .seed = hit.seed, .offset = hit.offset});
    };
    run_search(search, device_set, keep, [&](const SearchState& state) {
      const double fraction = to_double(state.position) / to_double(search.space().size());
      if (on_progress)
        on_progress((to_double(first) + fraction * to_double(keys_per_sweep)) /
                    to_double(keys.size()));
      return true;
    });
  }
  return found;
}

}  // namespace ens::stats
