// The sinks of a search, one for each kind of probe, and the prefilters for Python's early stop.
// kernels/sink_interface.cuh describes the interface of a sink.
#pragma once

#include <bit>
#include <vector>

#include "kernels/shallow_kernels.cuh"
#include "kernels/word_kernel.cuh"
#include "sinks/collector.cuh"
#include "tuning.hpp"

namespace ens::gpu {

/// What a probe's terms imply for the key at the end of a span: `(key & mask) == bits`.
struct KeyTest {
  std::uint32_t mask = 0, bits = 0;
  bool is_exact = true;  ///< Every position that passes this test passes all the terms.
};

template <Symbol kSymbol>
KeyTest key_test_for(const Probe& probe) {
  constexpr unsigned kBits = kSymbolBits<kSymbol>;
  constexpr std::uint32_t kSymbolMask = (1U << kBits) - 1;
  KeyTest key_test;
  for (const Term& term : probe.terms()) {
    const SymbolTest test = symbol_test(term, kSymbol);
    const std::uint32_t shift = (probe.span - 1 - term.at) * kBits;
    key_test.is_exact &= shift < 32 && test.is_exact && test.mask <= kSymbolMask;
    if (shift >= 32) continue;
    key_test.mask |= (test.mask & kSymbolMask) << shift;
    key_test.bits |= (test.bits & kSymbolMask) << shift;
  }
  return key_test;
}

/// Tests a probe's terms. It is both a key sink and a pattern sink.
template <Symbol kKeySymbol>
struct TermSink : Collector {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = kKeySymbol;

  KeyTest key_test{};
  Term first{};  ///< A copy of terms[0], which costs no load from global memory.
  bool is_first_test_selective = false;  ///< Fewer than one position in 32 passes `first`.
  const Term* terms = nullptr;
  std::uint32_t term_count = 0;

  __device__ std::uint32_t key_mismatch(Key key) const {
    return (key ^ key_test.bits) & key_test.mask;
  }

  template <class Values>
  __device__ void consume(Key /*key*/, std::uint64_t position, Values values) {
    if (key_test.is_exact) {
      emit(make_candidate(position));
    } else {
      emit_if_passes(*this, position, values);
    }
  }

  template <class ValueAt>
  __device__ Verdict test(const ValueAt& value_at) const {
    if (!first.passes(value_at(0))) return Verdict::fails;
#pragma unroll 1
    for (std::uint32_t i = 1; i < term_count; ++i) {
      const Term term = terms[i];
      if (!term.passes(value_at(term.at))) return Verdict::fails;
    }
    return Verdict::passes;
  }

  template <class MaskedValues>
  __device__ Verdict test_by_masks(MaskedValues& values) const {
    std::uint32_t passed = 0;
    while (passed < term_count && values.passes(terms[passed])) ++passed;
    return passed == term_count ? Verdict::passes : Verdict::fails;
  }

  // The next four functions are test() one test at a time, for StagedTests.
  __device__ bool has_next_test(MatchProgress progress) const {
    return progress.passed < term_count;
  }
  __device__ Verdict verdict_at_end(MatchProgress /*progress*/) const { return Verdict::passes; }
  __device__ const Term& test_at(std::uint32_t number) const { return terms[number]; }

  /// Returns whether `term`, the next one, passes, and moves `progress` past it.
  template <class ValueAt>
  __device__ bool apply_test(const Term& term, MatchProgress& progress,
                             const ValueAt& value_at) const {
    const std::uint32_t at = progress.passed == 0 ? 0 : term.at;
    progress = {.values = at + 1, .passed = progress.passed + 1};
    return term.passes(value_at(at));
  }
};

/// A pattern sink for a probe's steps. In a window of several offsets, the kernel applies a
/// StepPrefilter first.
struct StepSink : Collector {
  static constexpr bool is_first_test_selective = false;

  Step first{};  ///< A copy of the first step, which costs no load from global memory.
  StepView steps{};
  std::uint32_t needed_bits = 0;  ///< The bits of a value that the steps read.

  template <class ValueAt>
  __device__ Verdict test(const ValueAt& value_at) const {
    return steps.test(value_at);
  }

  template <class MaskedValues>
  __device__ Verdict test_by_masks(MaskedValues& values) const {
    return steps.test([&](std::uint32_t at) { return values.read(at, needed_bits); });
  }

  // The next four functions are test() one draw at a time, for StagedTests.
  __device__ bool has_next_test(MatchProgress progress) const { return steps.can_draw(progress); }
  __device__ Verdict verdict_at_end(MatchProgress progress) const {
    return steps.verdict_at_end(progress);
  }
  __device__ const Step& test_at(std::uint32_t number) const { return steps.steps[number]; }

  template <class ValueAt>
  __device__ bool apply_test(const Step& step, MatchProgress& progress,
                             const ValueAt& value_at) const {
    return steps.draw(step, progress, value_at);
  }
};

/// The prefilter of sweep_python_seeds for terms. It holds the result of relax_for_unknown_word().
struct EarlyStopTerms {
  TermSink<Symbol::top_byte> terms;

  __device__ void start() const {}

  template <class Cursor>
  __device__ bool may_pass(const Cursor& cursor) const {
    CursorValues<Cursor> values{cursor};
    return terms.test([&](std::uint32_t at) { return values.at(at); }) != Verdict::fails;
  }
};

/// The prefilter of sweep_python_seeds for steps. It runs StepPrefilter's automaton forwards, with
/// a bit for each step that a seed may have reached. Each of the first `unknown_values` values may
/// satisfy any step, or be rejected.
struct EarlyStopSteps {
  StepPrefilter prefilter;
  std::uint32_t unknown_values, span;
  std::uint32_t covered_steps;  ///< From StepPrefilter::covered_steps().

  __device__ void start() const { prefilter.start(); }

  template <class Cursor>
  __device__ bool may_pass(Cursor cursor) const {
    std::uint32_t reached = 1;
#pragma unroll 1
    for (std::uint32_t at = 0; at < span && reached != 0 && reached >> covered_steps == 0; ++at) {
      StepBits bits = prefilter.look_up(cursor.next());
      if (at < unknown_values) bits = {.may_satisfy = UINT32_MAX, .may_reject = UINT32_MAX};
      reached = (reached & bits.may_satisfy) << 1 | (reached & bits.may_reject);
    }
    return reached != 0;
  }
};

/// A key sink for a list of targets. Looking every position up in the PrefixTable's bitmap would
/// scatter a warp's load over 32 sectors of global memory. So a coarse bitmap in shared memory is
/// tested first, with a bit for each of kCoarseBitmapBits equal ranges of the first four bytes. For
/// 10,000 targets, one position in six passes it.
struct PrefixSink : Collector {
  using Key = TargetPrefix;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  PrefixView table{};
  const std::uint32_t* coarse = nullptr;  ///< A copy of coarse_bitmap() in device memory.
  std::uint32_t unused_bits = 0;          ///< The bits of a key above the probe's span.

  ENS_HOST_DEVICE static std::uint32_t coarse_bit(std::uint32_t first_four) {
    return static_cast<std::uint32_t>(std::uint64_t{first_four} * kCoarseBitmapBits >> 32);
  }

  /// Returns the coarse bitmap for `fine`. A fine bit covers a narrower range than a coarse bit, so
  /// it overlaps at most two: those of the ends of its range.
  static std::vector<std::uint32_t> coarse_bitmap(const PrefixTable& fine) {
    std::vector<std::uint32_t> words(kCoarseBitmapBits / 32);
    for (std::uint32_t i = 0; i < fine.bitmap.size(); ++i) {
      for (std::uint32_t bits = fine.bitmap[i]; bits != 0; bits &= bits - 1) {
        const std::uint32_t first = (32 * i + std::countr_zero(bits)) << fine.shift;
        for (const std::uint32_t end : {first, first + ((1U << fine.shift) - 1)})
          words[coarse_bit(end) / 32] |= 1U << coarse_bit(end) % 32;
      }
    }
    return words;
  }

  __device__ static std::uint32_t* shared() {
    __shared__ std::uint32_t words[kCoarseBitmapBits / 32];
    return words;
  }

  __device__ void start() const {
    for (std::uint32_t i = threadIdx.x; i < kCoarseBitmapBits / 32; i += blockDim.x)
      shared()[i] = coarse[i];
    __syncthreads();
  }

  __device__ std::uint32_t key_mismatch(Key key) const {
    const auto first_four = static_cast<std::uint32_t>(key << unused_bits >> 32);
    const std::uint32_t bit = coarse_bit(first_four & table.case_mask);
    return (shared()[bit / 32] >> bit % 32 & 1) != 0 && table.may_match(first_four) ? 0 : 1;
  }

  template <class Values>
  __device__ void consume(Key key, std::uint64_t position, Values /*values*/) {
    table.for_each_match(key << unused_bits,
                         [&](std::uint32_t prefix) { emit(make_candidate(position, prefix)); });
  }
};

template <>
inline constexpr std::uint32_t kMaxRingWarpsFor<PrefixSink> = kMaxRingWarps - 1;

}  // namespace ens::gpu
