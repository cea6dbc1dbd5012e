// A probe is a query compiled for the back ends: the test that they apply at every position. It is
// a list of terms, a list of steps, or a table of target prefixes. This header also evaluates
// probes with plain reference code.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "backend/block.hpp"
#include "backend/prefix_table.hpp"
#include "base/overloaded.hpp"
#include "ens/pattern.hpp"
#include "pattern/steps.hpp"

namespace ens {

/// A test on the value at index `at` of a match: `(value & mask) == bits`, and `low <= value <= low
/// + extent`.
struct Term {
  std::uint32_t at, mask, bits, low, extent;

  [[nodiscard]] ENS_HOST_DEVICE bool passes(std::uint32_t value) const {
    return ((value & mask) == bits) & (value - low <= extent);
  }

  [[nodiscard]] ValueTest test() const {
    return {.mask = mask, .bits = bits, .low = low, .high = low + extent};
  }

  /// Returns false only if no value can pass that agrees with `value` in the `known` bits. The
  /// other bits of `value` must be zero.
  [[nodiscard]] ENS_HOST_DEVICE bool may_pass(std::uint32_t value, std::uint32_t known) const {
    return ((value ^ bits) & mask & known) == 0 && value <= low + extent && (value | ~known) >= low;
  }

  /// Returns false only if the bits `part` cannot affect the outcome, given the `known` bits of
  /// `value`.
  [[nodiscard]] ENS_HOST_DEVICE bool depends_on(std::uint32_t part, std::uint32_t value,
                                                std::uint32_t known) const {
    return (mask & part) != 0 || value < low || (value | ~known) > low + extent;
  }
};

/// Returns the fraction of all 32-bit values that pass `term`.
double chance_of(const Term& term);

/// The probability that a position passes all of `terms`.
double chance_of(std::span<const Term> terms);

/// Returns the mask of the low bits that vary within the term's range: 0x0FF for 0x320 to 0x3A7.
std::uint32_t varying_bits(const Term& term);

/// The bits on which all values that pass a term agree.
struct FixedBits {
  std::uint32_t mask, bits;
  bool is_exact;  ///< True if every value with these bits passes the term.
};

FixedBits fixed_bits(const Term& term);

/// Returns the mask of the bits of a value that any of the tests reads.
std::uint32_t needed_bits(std::span<const Term> terms);
std::uint32_t needed_bits(std::span<const Step> steps);

/// A term's condition on one Symbol of its value: `(symbol & mask) == bits`.
struct SymbolTest {
  std::uint8_t mask, bits;
  bool is_exact;  ///< True if passing this test implies passing the term.
};

SymbolTest symbol_test(const Term& term, Symbol symbol);

/// The tests of a probe for a fixed pattern, sorted by Term::at, from 0 up to the probe's span - 1.
using Terms = std::vector<Term>;

/// The tests of a probe for the results of library calls that use rejection sampling.
struct StepTests {
  std::vector<Step> steps;
  std::uint32_t usual_span = 0;  ///< The number of values that decides nearly every position.
};

/// The test that a back end applies at each position. A probe covers only as much of a query as
/// makes a chance match all but impossible, and the verifier checks the rest. A long pattern
/// therefore costs no more than a short one.
struct Probe : ScanInput {
  std::variant<Terms, StepTests, PrefixTable> tests;

  // Each accessor throws std::bad_variant_access for a probe of another kind.
  [[nodiscard]] const Terms& terms() const { return std::get<Terms>(tests); }
  [[nodiscard]] const std::vector<Step>& steps() const { return std::get<StepTests>(tests).steps; }
  [[nodiscard]] const PrefixTable& prefixes() const { return std::get<PrefixTable>(tests); }

  /// Calls whichever of the three functions takes this probe's kind of tests.
  template <class OnTerms, class OnSteps, class OnPrefixes>
  auto visit(const OnTerms& on_terms, const OnSteps& on_steps,
             const OnPrefixes& on_prefixes) const {
    return std::visit(Overloaded{on_terms, on_steps, on_prefixes}, tests);
  }
};

using SharedProbe = std::shared_ptr<const Probe>;

/// Returns `count` values of `seed` from `offset` on, from the reference generator. For MT19937-64
/// they are the low 32 bits.
std::vector<std::uint32_t> reference_values(ValueSource source, std::uint64_t seed,
                                            const Integer& offset, std::size_t count);

/// Tests the position whose values start at `values[0]`. A back end's prefilter may read past the
/// span, and omit an undecided position if later values fail it.
Verdict verdict_on(const Probe& probe, std::span<const std::uint32_t> values);

/// Returns whether that position is a candidate.
inline bool all_pass(const Probe& probe, std::span<const std::uint32_t> values) {
  return verdict_on(probe, values) != Verdict::fails;
}

/// Evaluates `probe` on the values of `seed` from the absolute `offset` on, with the reference
/// generator.
bool passes_on_reference(const Probe& probe, std::uint64_t seed, const Integer& offset);

struct PatternProbe {
  SharedProbe probe;
  std::size_t covered;  ///< The number of the pattern's leading values that the probe tests.
};

/// Compiles `pattern` for matches that start at `offset` or later. Leading wildcards move the
/// probe's origin. `window` is the number of offsets that will be searched. The probe is right at
/// any offset, but is cut short if that lets Method::pinned serve the whole window.
PatternProbe probe_for(const Pattern& pattern, const Integer& offset, ValueSource source,
                       std::uint64_t window = 1);
/// Compiles `steps`, with a span that leaves few enough positions of `window` undecided.
SharedProbe probe_for(std::vector<Step> steps, const Integer& offset, std::uint64_t window,
                      ValueSource source);

}  // namespace ens
