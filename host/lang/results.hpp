#pragma once

#include "ens/results.hpp"
#include "lang/call.hpp"

namespace ens {

/// Some of a call's results, numbered as Call::draw() does. A character that `choice` has twice
/// spans what lies between, so its `text` must be right too.
struct ResultRange {
  Integer low, high;
  bool is_one_text = false;  ///< only those that show as `low` does
};

struct Results::Details {
  Call call;
  std::vector<ResultRange> ranges;
  std::vector<std::string> warnings{};  ///< about how the list was read
};

}  // namespace ens
