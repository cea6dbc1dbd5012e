// Parses the seeds that users type. Some languages accept a seed that is negative or too large, and
// reduce it; for such a seed, the InputError names the equivalent one to search for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/warn.hpp"
#include "ens/search.hpp"
#include "mt19937/value_source.hpp"

namespace ens {

/// Parses one seed, which must be in the range of `source`.
std::uint64_t parse_seed(std::string_view text, ValueSource source);

/// Parses a comma-separated list of seeds and `A..B` ranges. Calls `warn`, if that is set, for text
/// that may mean other seeds, such as `100,713`.
std::vector<SeedRange> parse_seeds(std::string_view text, ValueSource source,
                                   const Warn& warn = {});

inline constexpr std::size_t kMaxSeedRanges = 1'000'000;

/// Reads the file `path`, each line of which is a list for parse_seeds(). Skips empty rows, a
/// title and a header. Calls `warn`, if that is set, for each of the last two, and for the first
/// line that may mean other seeds. Throws InputError if the file
/// has no seeds, more than kMaxSeedRanges ranges, or a column that may hold something else.
std::vector<SeedRange> read_seeds(const std::string& path, ValueSource source, const Warn& warn);

}  // namespace ens
