#pragma once

#include "ens/results.hpp"
#include "lang/calls/call.hpp"
#include "lang/value_tests.hpp"

namespace ens {

struct Results::Details {
  Call call;
  std::vector<ResultRange> ranges;
  std::vector<std::string> warnings{};  ///< about how the list was read
};

/// What those results of a call imply for the generator's values.
ValueTests value_tests(const Call& call, const std::vector<ResultRange>& ranges);

}  // namespace ens
