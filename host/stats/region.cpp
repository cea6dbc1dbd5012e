#include "stats/region.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens::stats {

std::vector<SeedRange> intersect(const std::vector<SeedRange>& some,
                                 const std::vector<SeedRange>& others) {
  std::vector<SeedRange> both;
  for (auto one = some.begin(), other = others.begin();
       one != some.end() && other != others.end();) {
    const SeedRange common{std::max(one->first, other->first), std::min(one->last, other->last)};
    if (common.first <= common.last) both.push_back(common);
    if (one->last < other->last) {
      ++one;
    } else {
      ++other;
    }
  }
  return both;
}

Region::Region(const Query& query)
    : source{Generator::mt19937, query.seeding},
      space(query.seeds, query.window, source),
      offset(query.offset) {
  if (space.size() > Position{1} << 63) {
    throw InputError(fmt::format("seeds times window is {} positions, past the limit of 2^63",
                                 format_estimate(to_double(space.size()))));
  }
}

}  // namespace ens::stats
