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
  Term first;  // terms[0], where it costs no load
  bool few_pass_first;
  const Term* terms;
  std::uint32_t term_count;
  DrawView draws;  // if there are no terms

  __device__ std::uint32_t miss(Key key) const { return (key ^ key_test.bits) & key_test.mask; }

  template <class Values>
  __device__ void take(Key /*key*/, std::uint64_t position, Values values) {
    key_test.is_exact ? emit(make_candidate(position)) : take_anchored(position, values);
  }

  template <class Values>
  __device__ void take_anchored(std::uint64_t position, Values values) {
    const auto value_at = [&](std::uint32_t at) { return values.at(at); };
    if (term_count > 0 ? all_pass(value_at) : draws.follow(value_at) != DrawOutcome::failed)
      emit(make_candidate(position));
  }

  /// take_anchored() for one term or one draw, from where the cursor is. Returns whether another
  /// must follow.
  template <class Cursor>
  __device__ bool take_step(std::uint64_t position, Cursor& cursor, Followed& so_far) {
    if (term_count > 0) {
      const Term term = so_far.tests == 0 ? first : terms[so_far.tests];
#pragma unroll 1
      for (; so_far.tests > 0 && so_far.values < term.at; ++so_far.values) cursor.skip();
      ++so_far.values;
      if (!term.passes(temper<Mt>(cursor.next()))) return false;
      if (++so_far.tests < term_count) return true;
    } else {
      const DrawOutcome outcome =
          draws.follow_on(so_far, so_far.values + draws.draw.values,
                          [&](std::uint32_t, std::uint32_t) { return temper<Mt>(cursor.next()); });
      if (outcome == DrawOutcome::failed) return false;
      if (outcome == DrawOutcome::undecided && so_far.values < draws.span) return true;
    }
    emit(make_candidate(position));
    return false;
  }

  template <class ValueAt>
  __device__ bool all_pass(const ValueAt& value_at) const {
    if (!first.passes(value_at(0))) return false;
#pragma unroll 1
    for (std::uint32_t i = 1; i < term_count; ++i) {
      const Term term = terms[i];
      if (!term.passes(value_at(term.at))) return false;
    }
    return true;
  }
};

/// For draws that give a remainder. A symbol is its low seven bits, or the top bit alone for a
/// value that is rejected.
struct RemainderSink : Collector {
  using Key = std::uint32_t;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  /// `on_device` is a view of the `wanted` draws.
  RemainderSink(const Collector& collector, const Draws& wanted, const DrawView& on_device)
      : Collector(collector),
        draws(on_device),
        key_span(std::min(draws.test_count, 4U)),
        reciprocal(UINT32_MAX / draws.draw.modulus) {
    for (const DrawTest& test : std::span(wanted.tests).first(key_span)) {
      rejections = rejections << 8 | 0x80;
      mask = mask << 8 | (test.extent == 0 ? 0x7F : 0);
      bits = bits << 8 | static_cast<std::uint8_t>(test.low);
    }
  }

  __device__ std::uint32_t symbol(std::uint32_t word) const {
    const std::uint32_t value = temper<Mt>(word);
    // The quotient may be one short.
    const std::uint32_t rest = value - __umulhi(value, reciprocal) * draws.draw.modulus;
    const std::uint32_t remainder = min(rest, rest - draws.draw.modulus);
    return value > static_cast<std::uint32_t>(draws.draw.limit) ? 1U << 31
                                                                : remainder << 24 & ~(1U << 31);
  }

  /// Earlier values are higher in the key, so this asks whether a wrong one comes before any
  /// rejection.
  __device__ std::uint32_t miss(Key key) const {
    return ((key ^ bits) & mask) > (key & rejections) ? 1 : 0;
  }

  template <class Values>
  __device__ void take(Key /*key*/, std::uint64_t position, Values values) {
    if (draws.follow([&](std::uint32_t at) { return values.at(at); }) != DrawOutcome::failed)
      emit(make_candidate(position));
  }

  DrawView draws;
  std::uint32_t key_span, reciprocal;
  Key rejections = 0, mask = 0, bits = 0;
};

struct PrefixSink : Collector {
  using Key = Prefix;
  static constexpr Symbol kSymbol = Symbol::top_byte;

  PrefixView table;
  std::uint32_t unused_bits;  // above the probe's span in a key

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
