// Highway compiles the first part of this file once for each instruction set. The part under
// HWY_ONCE chooses among those versions at run time.
#include "mt19937/simd_loops.hpp"

#include <algorithm>
#include <array>

#include "mt19937/python_seeding.hpp"
#include "mt19937/r_seeding.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mt19937/simd_loops.cpp"
#include <hwy/foreach_target.h>

#include "mt19937/twister-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

template <class G>
HWY_INLINE void extend_rows(WordOf<G>* words, std::size_t rows, std::size_t stride) {
  const Tag<G> d;
  for (const auto* end = words + rows * stride; words < end; words += 4 * kLanes<G>) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4 * kLanes<G>; i += kLanes<G>) {
      const auto made = twist<G>(hn::LoadU(d, words + i), hn::LoadU(d, words + stride + i),
                                 hn::LoadU(d, words + G::m * stride + i));
      hn::StoreU(made, d, words + G::n * stride + i);
    }
  }
}

void extend32(std::uint32_t* words, std::size_t rows, std::size_t stride) {
  extend_rows<Mt19937>(words, rows, stride);
}

void extend64(std::uint64_t* words, std::size_t rows, std::size_t stride) {
  extend_rows<Mt19937x64>(words, rows, stride);
}

/// Returns `fold_top_bits(x) * factor`, which the standard seeding and Python's both compute.
HWY_INLINE Words<Mt19937> folded_product(Words<Mt19937> x, std::uint32_t factor) {
  return hn::Mul(fold_top_bits<Mt19937>(x), splat<Mt19937>(factor));
}

/// Undoes Python's second pass at word `i` of a vector of consecutive states, the first at `state`.
/// Returns p[i], as python_seeding.hpp names it.
HWY_INLINE Words<Mt19937> python_first_pass_word(const std::uint32_t* state, std::uint32_t i) {
  const Tag<Mt19937> d;
  return hn::Xor(hn::Add(hn::LoadU(d, state + i), splat<Mt19937>(i)),
                 folded_product(hn::LoadU(d, state + i - 1), python::kSecondFactor));
}

/// Undoes both of Python's passes at word `i` of those states, and returns key[j] + j.
HWY_INLINE Words<Mt19937> python_addend(const std::uint32_t* state, std::uint32_t i) {
  const auto mask = folded_product(python_first_pass_word(state, i - 1), python::kFirstFactor);
  return hn::Sub(python_first_pass_word(state, i),
                 hn::Xor(splat<Mt19937>(python::kBase.at[i]), mask));
}

// Word 0 of a state keeps only its top bit, so each test starts at a later word.
std::size_t find_first_state(const std::uint32_t* words, std::size_t count) {
  using G = Mt19937;
  const Tag<G> d;
  for (std::size_t at = 0; at < count; at += kLanes<G>) {
    const std::uint32_t* const x = words + at;
    const auto first = hn::LoadU(d, x + 1);
    const auto second = hn::LoadU(d, x + 2);
    const auto standard = hn::Add(folded_product(first, G::f), splat<G>(2));
    const auto of_r = hn::Add(hn::Mul(first, splat<G>(r::kFactor)), splat<G>(1));
    // Python's key has one or two words, so the addends of its first pass repeat every two words.
    const auto is_pythons = hn::Eq(python_addend(x, 4), python_addend(x, 6));
    const std::intptr_t lane = hn::FindFirstTrue(
        d, hn::Or(hn::Or(hn::Eq(second, standard), hn::Eq(second, of_r)), is_pythons));
    if (lane >= 0) return std::min(count, at + static_cast<std::size_t>(lane));
  }
  return count;
}

// A state fills 39 vectors of 512 bits, so groups of 13 accumulators cover it exactly at every
// vector width up to that.
void xor_states(const std::byte* source, std::span<const std::uint32_t> starts, std::byte* out) {
  const hn::ScalableTag<std::uint8_t> d;
  constexpr std::size_t kSums = 13;
  constexpr std::size_t kWidth = hn::MaxLanes(d);
  constexpr std::size_t kStateBytes = Mt19937::n * sizeof(Mt19937::Word);
  for (std::size_t at = 0; at < kStateBytes; at += kSums * kWidth) {
    std::array<hn::Vec<decltype(d)>, kSums> sums;
    for (auto& sum : sums) sum = hn::Zero(d);
    for (const std::uint32_t start : starts) {
      const auto* from = reinterpret_cast<const std::uint8_t*>(source) + at + start;
#pragma GCC unroll 13
      for (std::size_t i = 0; i < kSums; ++i) {
        sums[i] = hn::Xor(sums[i], hn::LoadU(d, from + i * kWidth));
      }
    }
    for (std::size_t i = 0; i < kSums; ++i) {
      hn::StoreU(sums[i], d, reinterpret_cast<std::uint8_t*>(out) + at + i * kWidth);
    }
  }
}

void xor_partial_states(const std::uint32_t* source, std::span<const std::uint32_t> starts,
                        std::uint32_t* out) {
  const Tag<Mt19937> d;
  for (std::size_t at = 0; at < kPartialJumpLength; at += kLanes<Mt19937>) {
    auto sum = hn::Zero(d);
#pragma GCC unroll 4
    for (const std::uint32_t start : starts) sum = hn::Xor(sum, hn::LoadU(d, source + at + start));
    hn::StoreU(sum, d, out + at);
  }
}

template <std::size_t kCount>
HWY_INLINE void xor_limbs(const std::uint64_t* source, std::span<const std::uint32_t> starts,
                          std::uint64_t* out) {
  const hn::CappedTag<std::uint64_t, kCount> d;
  constexpr std::size_t kWidth = hn::MaxLanes(d);
  std::array<hn::Vec<decltype(d)>, kCount / kWidth> sums;
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] = hn::LoadU(d, out + i * kWidth);
  for (const std::uint32_t start : starts) {
    const std::uint64_t* from = source + start / 64;
    const int shift = static_cast<int>(start % 64);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < sums.size(); ++i) {
      // high << (64 - shift) is undefined for a shift of 0, so double it and shift by one less.
      const auto high = hn::LoadU(d, from + i * kWidth + 1);
      sums[i] = hn::Xor(sums[i], hn::Or(hn::ShiftRightSame(hn::LoadU(d, from + i * kWidth), shift),
                                        hn::ShiftLeftSame(hn::Add(high, high), 63 - shift)));
    }
  }
  for (std::size_t i = 0; i < sums.size(); ++i) hn::StoreU(sums[i], d, out + i * kWidth);
}

void xor_bit_strings(const std::uint64_t* source, std::span<const std::uint32_t> starts,
                     std::size_t count, std::uint64_t* out) {
  if (count == 8) {
    xor_limbs<8>(source, starts, out);
  } else {
    xor_limbs<4>(source, starts, out);
  }
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ens {

HWY_EXPORT(extend32);
HWY_EXPORT(extend64);
HWY_EXPORT(find_first_state);
HWY_EXPORT(xor_states);
HWY_EXPORT(xor_partial_states);
HWY_EXPORT(xor_bit_strings);

void append_words(std::uint32_t* words, std::size_t rows, std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(extend32)(words, rows, stride);
}

void append_words(std::uint64_t* words, std::size_t rows, std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(extend64)(words, rows, stride);
}

std::size_t find_first_state(const std::uint32_t* words, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(find_first_state)(words, count);
}

void xor_states(const std::byte* source, std::span<const std::uint32_t> starts, std::byte* out) {
  HWY_DYNAMIC_DISPATCH(xor_states)(source, starts, out);
}

void xor_partial_states(const std::uint32_t* source, std::span<const std::uint32_t> starts,
                        std::uint32_t* out) {
  HWY_DYNAMIC_DISPATCH(xor_partial_states)(source, starts, out);
}

void xor_bit_strings(const std::uint64_t* source, std::span<const std::uint32_t> starts,
                     std::size_t count, std::uint64_t* out) {
  HWY_DYNAMIC_DISPATCH(xor_bit_strings)(source, starts, count, out);
}

}  // namespace ens
#endif
