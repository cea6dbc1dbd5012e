#include "lang/calls/picks.hpp"

namespace ens {

OneResult one_of(SharedOutcomes population, const Chooser& chooser) {
  const std::uint64_t count = population->count().get_ui();
  return {std::move(population),
          [=](const NextValue& next) { return Integer(chooser.below(count, next)); },
          [=](const ResultRange& range, StepList& list) { chooser.add_steps(count, range, list); }};
}

}  // namespace ens
