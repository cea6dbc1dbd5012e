// The sinks that turn positions into candidates.
#pragma once

#include "kernels/keys.cuh"
#include "sinks/collector.cuh"

namespace ens::gpu {

/// What a probe's terms imply for the key at the end of a match.
struct KeyTest {
  std::uint32_t mask = 0, bits = 0;
  bool is_exact = true;
};

template <Symbol kKeySymbol>
struct TermSink : Collector {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = kKeySymbol;

  KeyTest key_test;
  Term first;  ///< This is a copy of terms[0], which costs no load.
  bool few_pass_first;
  const Term* terms;
  std::uint32_t term_count;

  __device__ std::uint32_t miss(Key key) const { return (key ^ key_test.bits) & key_test.mask; }

  template <class Values>
  __device__ void take(Key /*key*/, std::uint64_t position, Values values) {
    key_test.is_exact ? emit(make_candidate(position)) : offer(*this, position, values);
  }

  template <class ValueAt>
  __device__ bool passes(const ValueAt& value_at) const {
    if (!first.passes(value_at(0))) return false;
#pragma unroll 1
    for (std::uint32_t i = 1; i < term_count; ++i) {
      const Term term = terms[i];
      if (!term.passes(value_at(term.at))) return false;
    }
    return true;
  }

  template <class MaskedValues>
  __device__ bool passes_by_masks(MaskedValues& values) const {
    std::uint32_t passed = 0;
    while (passed < term_count && values.passes(terms[passed])) ++passed;
    return passed == term_count;
  }

  // These three are passes() in turns, for a kernel that queues a position between its tests.
  __device__ bool can_go_on(Followed so_far) const { return so_far.passed < term_count; }
  __device__ const Term& test_number(std::uint32_t number) const { return terms[number]; }

  template <class ValueAt>
  __device__ bool test_once(const Term& term, Followed& so_far, const ValueAt& value_at) const {
    const std::uint32_t at = so_far.passed == 0 ? 0 : term.at;
    so_far = {at + 1, so_far.passed + 1};
    return term.passes(value_at(at));
  }
};

/// It reads no keys: where there are many positions to a seed, a StepScreen goes before it.
struct StepSink : Collector {
  static constexpr bool few_pass_first = false;

  Step first;  ///< This is a copy of steps[0], which costs no load.
  StepView steps;
  std::uint32_t needed_bits;  ///< The steps read only these bits of a value.

  template <class ValueAt>
  __device__ bool passes(const ValueAt& value_at) const {
    return steps.follow(value_at);
  }

  template <class MaskedValues>
  __device__ bool passes_by_masks(MaskedValues& values) const {
    return steps.follow([&](std::uint32_t at) { return values.read(at, needed_bits); });
  }

  __device__ bool can_go_on(Followed so_far) const { return steps.can_draw(so_far); }
  __device__ const Step& test_number(std::uint32_t number) const { return steps.steps[number]; }

  template <class ValueAt>
  __device__ bool test_once(const Step& step, Followed& so_far, const ValueAt& value_at) const {
    return steps.draw(step, so_far, value_at);
  }
};

struct PrefixSink : Collector {
  using Key = Prefix;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  PrefixView table;
  std::uint32_t unused_bits;  // A key has so many bits above the probe's span.

  __device__ std::uint32_t miss(Key key) const {
    return table.may_match(static_cast<std::uint32_t>(key << unused_bits >> 32)) ? 0 : 1;
  }

  template <class Values>
  __device__ void take(Key key, std::uint64_t position, Values /*values*/) {
    table.for_each_match(key << unused_bits,
                         [&](std::uint32_t prefix) { emit(make_candidate(position, prefix)); });
  }
};

}  // namespace ens::gpu
