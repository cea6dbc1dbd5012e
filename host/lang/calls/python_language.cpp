#include "lang/calls/python_language.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/utf8.hpp"
#include "lang/calls/common.hpp"
#include "lang/calls/listed.hpp"

namespace ens {

std::string python_printing(const ProgramTask& task) {
  std::vector<std::string> parts;
  for (const Call& call : task.calls) {
    parts.push_back((call.is_list ? "*" : "") +
                    (task.is_old_spelling ? call.expression() : shell_safe(call.expression())));
  }
  const std::string results =
      task.has_one_result_a_round() ? fmt::format("[{} for _ in range({})]", parts[0], task.count)
      : task.rounds == 1            ? fmt::format("[{}][:{}]", fmt::join(parts, ","), task.count)
                         : fmt::format("[x for _ in range({}) for x in [{}]][:{}]", task.rounds,
                                       fmt::join(parts, ","), task.count);
  return fmt::format("print(*{}{})", results, task.are_characters ? ",sep=''" : "");
}

}  // namespace ens
