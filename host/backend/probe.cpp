#include "backend/probe.hpp"

#include <algorithm>
#include <bit>

#include "backend/pin.hpp"
#include "backend/tuning.hpp"
#include "base/numeric.hpp"
#include "ens/field.hpp"
#include "pattern/chance.hpp"

namespace ens {

double chance_of(const Term& term) { return chance_of(term.test()); }

double chance_of(std::span<const Term> terms) {
  double chance = 1;
  for (const Term& term : terms) chance *= chance_of(term);
  return chance;
}

std::uint32_t varying_bits(const Term& term) {
  return static_cast<std::uint32_t>(
      (std::uint64_t{1} << std::bit_width(term.low ^ (term.low + term.extent))) - 1);
}

FixedBits fixed_bits(const Term& term) {
  const std::uint32_t high = term.low + term.extent;
  const std::uint32_t varying = varying_bits(term);
  const bool range_is_a_mask = (term.low & varying) == 0 && (high & varying) == varying;
  return {term.mask | ~varying, term.bits | (term.low & ~varying), range_is_a_mask};
}

std::uint32_t needed_bits(std::span<const Term> terms) {
  std::uint32_t bits = 0;
  for (const Term& term : terms) {
    const FixedBits fixed = fixed_bits(term);
    bits |= fixed.is_exact ? fixed.mask : UINT32_MAX;
  }
  return bits;
}

std::uint32_t needed_bits(std::span<const Step> steps) {
  std::uint32_t bits = 0;
  for (const Step& step : steps) {
    bits |= step.draw.mask << step.draw.shift;
    if (step.draw.low_bits > 0) bits |= UINT32_MAX << (32 - step.draw.low_bits);
  }
  return bits;
}

SymbolTest symbol_test(const Term& term, Symbol symbol) {
  const auto [mask, bits, is_exact] = fixed_bits(term);
  const unsigned shift = symbol == Symbol::top_byte ? 24 : 0;
  return {static_cast<std::uint8_t>(mask >> shift), static_cast<std::uint8_t>(bits >> shift),
          is_exact && (mask & ~(0xFFU << shift)) == 0};
}

std::vector<std::uint32_t> reference_values(ValueSource source, std::uint64_t seed,
                                            const Integer& offset, std::size_t count) {
  return with_generator(source.generator, [&]<class G>(G) {
    BasicField<G> field(source.seeding, seed);
    field.advance(offset);
    std::vector<std::uint32_t> values(count);
    for (std::uint32_t& value : values) value = static_cast<std::uint32_t>(field.next());
    return values;
  });
}

Verdict verdict_on(const Probe& probe, std::span<const std::uint32_t> values) {
  const auto verdict = [](bool passes) { return passes ? Verdict::passes : Verdict::fails; };
  return probe.visit(
      [&](const Terms& terms) {
        return verdict(std::ranges::all_of(
            terms, [&](const Term& term) { return term.passes(values[term.at]); }));
      },
      [&](const StepTests& list) {
        return view_of(list.steps, probe.span).test([&](std::uint32_t at) { return values[at]; });
      },
      [&](const PrefixTable& table) {
        bool has_match = false;
        table.view().for_each_match(bytes_of(values.first(probe.span)),
                                    [&](std::uint32_t /*prefix*/) { has_match = true; });
        return verdict(has_match);
      });
}

bool passes_on_reference(const Probe& probe, std::uint64_t seed, const Integer& offset) {
  return all_pass(probe, reference_values(probe.source, seed, offset, probe.span));
}

namespace {

Term term_of(const ValueTest& test, std::size_t at) {
  return {.at = static_cast<std::uint32_t>(at),
          .mask = test.mask,
          .bits = test.bits,
          .low = test.low,
          .extent = test.high - test.low};
}

/// A probe covers at least `min` and at most `max` of a pattern's leading values.
struct CoverageBounds {
  std::size_t min, max;
};

/// If Method::pinned can serve the search, the probe must include the pin's two values, and must
/// not reach past the shallow values.
CoverageBounds bounds_for(const Pattern& pattern, const Integer& offset, ValueSource source,
                          std::uint64_t window) {
  // The GPU has only a shallow kernel for MT19937-64, so the verifier checks any later values.
  if (source.generator != Generator::mt19937) return {.min = 0, .max = shallow_values(source)};
  const Integer shallow_length = shallow_values(source) - (offset + (window - 1));
  Terms shallow_terms;
  if (is_single_recurrence(source.seeding)) {
    for (std::uint32_t at = 0; at < pattern.size() && at < shallow_length; ++at)
      shallow_terms.push_back(term_of(pattern.tests()[at], at));
  }
  const std::optional<Pin> pin = find_pin(shallow_terms);
  if (!pin || survival_rate(*pin) == 1) return {.min = 0, .max = pattern.size()};
  return {.min = pin->first_at() + pin->distance() + 1, .max = shallow_length.get_ui()};
}

}  // namespace

PatternProbe probe_for(const Pattern& pattern, const Integer& offset, ValueSource source,
                       std::uint64_t window) {
  const CoverageBounds bounds = bounds_for(pattern, offset, source, window);
  Terms terms;
  std::size_t lead = 0;
  std::size_t covered = 0;
  for (double chance = 1; covered < pattern.size(); ++covered) {
    const ValueTest& test = pattern.tests()[covered];
    if (chance_of(test) == 1) continue;
    const bool is_too_far =
        covered >= bounds.max || (!terms.empty() && covered - lead >= Pattern::kMaxLength);
    if (is_too_far || (chance <= kTargetFalsePositiveRate && covered >= bounds.min)) break;
    chance *= chance_of(test);
    if (terms.empty()) lead = covered;
    terms.push_back(term_of(test, covered - lead));
  }
  if (terms.empty()) terms.push_back({0, 0, 0, 0, UINT32_MAX});
  const ScanInput input{.origin = offset + lead, .span = terms.back().at + 1, .source = source};
  return {std::make_shared<const Probe>(Probe{input, std::move(terms)}), covered};
}

SharedProbe probe_for(std::vector<Step> steps, const Integer& offset, std::uint64_t window,
                      ValueSource source) {
  const double share =
      std::clamp(kUndecidedPerSeed / to_double(window), kMinUndecided, kMaxUndecided);
  const std::uint32_t span = span_to_decide(steps, share, Pattern::kMaxLength);
  steps.resize(std::min<std::size_t>(steps.size(), span));
  const std::uint32_t usual_span = span_to_decide(steps, kUsuallyUndecided, span);
  return std::make_shared<const Probe>(
      Probe{{offset, span, source}, StepTests{std::move(steps), usual_span}});
}

}  // namespace ens
