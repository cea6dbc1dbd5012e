// ens-one-block gives a GPU one block and nothing else, so that the simulator's trace holds no
// self-test. gpu_instructions.py runs it.
#include "common/options.hpp"
#include "gpu.hpp"
#include "search/active_targets.hpp"
#include "search/task.hpp"

namespace ens::cli {
namespace {

int scan(const Arguments& arguments) {
  std::vector<std::string> unused_reading;
  Query query = read_pattern(arguments, unused_reading);
  read_positions(arguments, query);
  const SearchTask task(query);
  open_gpus({0})[0]->make_scanner()->count(ActiveTargets(task.query()).probe(),
                                           task.space().cut(0, kMaxBlockSize));
  return kDone;
}

Command command() {
  return {"ens-one-block",
          "scan one block, and print nothing",
          "",
          "",
          {pattern_options(), position_options()},
          {},
          scan,
          {}};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
