#include "backend/early_stop.hpp"

#include <algorithm>

#include "backend/tuning.hpp"

namespace ens {
namespace {

/// About this share of all seeds survives a screen with so many doubtful values.
double share_despite_doubt(const Probe& probe, std::uint32_t doubtful) {
  double share = 0;
  if (probe.steps.empty()) {
    share = 1;
    for (const Term& term : despite_doubt(probe.terms, doubtful)) share *= chance_of(term);
    return share;
  }
  for (const Followed from : past_unknown(probe.steps, probe.span, doubtful))
    share += odds_of(std::span(probe.steps).subspan(from.passed), probe.span - from.values).sum();
  return share;
}

}  // namespace

std::uint32_t values_to_doubt(const Probe& probe, const Block& block) {
  switch (probe.source.seeding) {
    case Seeding::standard:
    case Seeding::r: return 0;
    case Seeding::python: break;
  }
  const Integer start = probe.start_of(block);
  if (block.width > 1 || start >= 2) return 0;
  const auto doubtful = static_cast<std::uint32_t>(2 - start.get_ui());
  return share_despite_doubt(probe, doubtful) <= kMostAfterAnEarlyStop ? doubtful : 0;
}

std::vector<Term> despite_doubt(std::vector<Term> terms, std::uint32_t doubtful) {
  // The twist moves the top bit of word 1 down by one, and tempering spreads it over these.
  constexpr std::uint32_t kInDoubt = temper<Mt19937>(1U << 30);
  for (Term& term : terms) {
    if (term.at >= doubtful) break;
    const FixedBits fixed = fixed_bits(term);
    const std::uint32_t known = term.at + 1 == doubtful ? ~kInDoubt : 0;
    term = {term.at, fixed.mask & known, fixed.bits & known, 0, UINT32_MAX};
  }
  return terms;
}

std::vector<Followed> past_unknown(std::span<const Step> steps, std::uint32_t span,
                                   std::uint32_t unknown) {
  std::vector<Followed> ends;
  for (std::vector<Followed> open{{}}; !open.empty();) {
    const Followed here = open.back();
    open.pop_back();
    if (here.values >= unknown || !view_of(steps, span).can_draw(here)) {
      ends.push_back(here);
      continue;
    }
    const Draw& draw = steps[here.passed].draw;
    open.push_back({here.values + draw.values, here.passed + 1});
    if (draw.may_reject()) open.push_back({here.values + draw.values, here.passed});
  }
  std::sort(ends.begin(), ends.end());
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  return ends;
}

}  // namespace ens
