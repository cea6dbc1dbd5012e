// The check on every hit: run it on the reference interpreter, and compare. Nothing here is
// shared with the back ends' matching.
#pragma once

#include <string>
#include <vector>

#include "ens/search.hpp"
#include "lang/ensemencer.hpp"

namespace ens {

/// The program that prints a hit's bytes: with its seed as input, or for braintwist the seed
/// itself.
std::string program_for(const Hit& hit, Language language);

class Replayer {
 public:
  /// What `length` values at that place really are. Cheapest for rising offsets of one seed.
  Hit replay(Language language, std::uint64_t seed, const Integer& offset, std::size_t length);

  /// How many of the last replay's first values pass the pattern.
  [[nodiscard]] std::size_t matched(const Pattern& pattern) const;

 private:
  void replay_ensemencer(Hit& hit, std::size_t length);
  void replay_braintwist(Hit& hit, std::size_t length);

  Ensemencer machine_;
  std::vector<std::uint32_t> values_;
};

}  // namespace ens
