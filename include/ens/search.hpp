// Finding the seeds and offsets where a pattern occurs.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "ens/error.hpp"
#include "ens/integer.hpp"
#include "ens/pattern.hpp"
#include "ens/results.hpp"
#include "ens/seeding.hpp"

namespace ens {

/// Ensemencer searches MT19937, with 32-bit seeds; braintwist MT19937-64, with 64-bit seeds.
/// Seed has Python's seeding, and its pattern is Pattern::text() of the characters.
enum class Language { ensemencer, braintwist, seed };

/// Both ends are included.
struct SeedRange {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

struct Query {
  Language language = Language::ensemencer;

  /// What to find: either one pattern, or up to 2^20 byte strings in one sweep.
  Pattern pattern;
  std::vector<std::string> targets;
  bool ignore_case = false;  ///< for `targets`

  std::vector<SeedRange> seeds;  ///< in any order; none means all

  /// A match may start at `window` offsets, from `offset` on. Fixed at 0 and 1 for braintwist and
  /// Seed.
  Integer offset = 0;
  std::uint64_t window = 1;

  /// Stop at the lowest so many hits (of each target); none means every hit.
  std::optional<std::uint64_t> limit = 10;

  /// Python's takes 64-bit seeds, though "all" means those of 32. A call or a language has its own.
  Seeding seeding = Seeding::standard;

  /// In place of a pattern or targets. A hit's `bytes` are then the results as text: `4 2 6`.
  Results results = {};
};

struct Hit {
  std::uint64_t seed = 0;
  Integer offset = 0;
  std::string bytes;       ///< what the values print; for braintwist, their Brainfuck instructions
  std::string parity;      ///< a '0' or '1' for each value
  std::size_t target = 0;  ///< the index in Query::targets, if there are any
};

enum class Backend { automatic, cuda, cpu };

/// Where to search. Results never depend on it.
struct Hardware {
  Backend backend = Backend::automatic;  ///< every GPU, or else the CPU
  std::vector<int> devices;              ///< CUDA's device numbers; none means all
  unsigned threads = 0;                  ///< to search or replay on; 0 means one for each core
};

/// Calls `on_hit` on this thread for each hit, in order of seed and then offset, after replaying
/// it on the reference interpreter. Returns the number of hits; fewer than there are if `stop` was
/// requested. Throws InputError for a bad query and RunError if the hardware fails. If it has
/// begun to open GPUs, it waits for that to end.
std::uint64_t search(const Query& query, const std::function<void(const Hit&)>& on_hit,
                     const Hardware& hardware = {}, const std::stop_token& stop = {});

/// The number of hits, whatever the limit: one figure, or one for each target.
std::vector<std::uint64_t> count(const Query& query, const Hardware& hardware = {});

/// Whether the reference interpreter finds `pattern` at that place.
bool verify(const Pattern& pattern, std::uint64_t seed, const Integer& offset = 0,
            Language language = Language::ensemencer);

/// The same for the pattern or the results of any query.
bool matches(const Query& query, std::uint64_t seed, const Integer& offset = 0);

}  // namespace ens
