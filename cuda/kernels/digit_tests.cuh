// A DigitScreen for one thread, on 32 positions at a time.
#pragma once

#include "backend/digit_screen.hpp"
#include "kernels/keys.cuh"

namespace ens::gpu {

/// Four neighbouring bits of each of 32 values, the latest lowest.
struct Digits {
  static constexpr unsigned kBits = 4;

  std::uint32_t planes[kBits];
  std::uint32_t sure;  ///< the draws that are sure to be accepted
};

class DigitTests {
 public:
  explicit DigitTests(const DigitScreen& screen)
      : lowest_(std::min(screen.lowest, 32 - Digits::kBits)),
        has_doubt_bits_(screen.doubt_bits != 0),
        skipped_(screen.values == 1 ? 0 : 0x55555555),
        count_(static_cast<std::uint32_t>(screen.digits.size())) {
    const auto spread = [&](std::uint32_t digit, std::uint32_t(&planes)[Digits::kBits]) {
      for (unsigned b = 0; b < Digits::kBits; ++b)
        planes[b] = 0 - (digit << (screen.lowest - lowest_) >> b & 1);
    };
    spread((1U << screen.bits) - 1, is_used_);
    spread(screen.last_sure, last_sure_);
    for (std::uint32_t j = 0; j < count_; ++j) {
      const std::optional<std::uint8_t> digit = screen.digits[count_ - 1 - j];
      spread(digit.value_or(0), tests_[j].wanted);
      tests_[j].counted = digit ? UINT32_MAX : skipped_;
    }
  }

  /// Of the four bits, in a value.
  __device__ unsigned lowest() const { return lowest_; }
  /// If so, `sure` comes from the top nibble, and not from here.
  __device__ bool has_doubt_bits() const { return has_doubt_bits_; }

  /// Clears the planes that are no part of the digit, and sets `sure`.
  __device__ void complete(Digits& digits) const {
    std::uint32_t doubtful = 0;  // by the bits so far
#pragma unroll
    for (unsigned b = 0; b < Digits::kBits; ++b) {
      digits.planes[b] &= is_used_[b];
      doubtful = logic<(kA & kB) | ((kA | kB) & ~kC)>(doubtful, digits.planes[b], last_sure_[b]);
    }
    digits.sure = ~doubtful;
  }

  /// Of so many values, up to 32, with no doubt bits. Any draws after those may be rejected.
  template <class NextValue>
  __device__ Digits digits_of(std::uint32_t count, const NextValue& next_value) const {
    Digits digits{};
#pragma unroll 4
    for (std::uint32_t k = 0; k < count; ++k) {
      const std::uint32_t value = next_value();
#pragma unroll
      for (unsigned b = 0; b < Digits::kBits; ++b)
        digits.planes[b] = __funnelshift_l(value << (31 - lowest_ - b), digits.planes[b], 1);
    }
    const auto to_the_top = [&](std::uint32_t bits) {
      return __funnelshift_lc(0, bits, 32 - count);
    };
    for (std::uint32_t& plane : digits.planes) plane = to_the_top(plane);
    complete(digits);
    digits.sure &= to_the_top(UINT32_MAX);
    return digits;
  }

  /// The times of `these` from which no test fails, the earliest lowest. Past `next` none does.
  ///
  /// The tests go from the last to the first. Those from one on fail at a time if its digit is
  /// wrong or the later ones fail at the next draw, unless this draw may be rejected and these do
  /// not fail at the next. That is how a sum carries, so one addition skips any run of rejections.
  __device__ std::uint32_t passing(Digits these, Digits next) const {
    std::uint32_t found = 0;
#pragma unroll 1
    for (unsigned turn = 0;; ++turn) {
      Half low{next, next.sure & ~skipped_, skipped_};
      Half high{these, these.sure & ~skipped_, skipped_};
#pragma unroll
      for (std::uint32_t j = 0; j < DigitScreen::kMostTests; ++j) {
        if (j > 0 && j >= count_) break;
        std::uint32_t low_sum = low.fail(tests_[j]);
        std::uint32_t high_sum = high.fail(tests_[j]);
        asm("add.cc.u32 %0, %0, %2; addc.u32 %1, %1, %3;"
            : "+r"(low_sum), "+r"(high_sum)
            : "r"(low.here), "r"(high.here));
        low.take_carries(low_sum);
        high.take_carries(high_sum);
      }
      found |= ~((high.here & (high.sure | high.next_fails)) | skipped_) >> turn;
      if (skipped_ == 0 || turn == 1) return __brev(found);
      const auto move_up = [](std::uint32_t& upper, std::uint32_t& lower) {
        upper = __funnelshift_l(lower, upper, 1);
        lower <<= 1;
      };
#pragma unroll
      for (unsigned b = 0; b < Digits::kBits; ++b) move_up(these.planes[b], next.planes[b]);
      move_up(these.sure, next.sure);
    }
  }

 private:
  struct Test {
    std::uint32_t wanted[Digits::kBits];  // every bit of each is alike
    std::uint32_t counted;                // the times at which a wrong digit fails
  };

  /// Of the sum.
  struct Half {
    const Digits& digits;
    std::uint32_t sure, skipped;
    std::uint32_t here = 0, next_fails = 0;

    /// Returns where a failure is certain.
    __device__ std::uint32_t fail(const Test& test) {
      std::uint32_t wrong = skipped;
#pragma unroll
      for (unsigned b = 0; b < Digits::kBits; ++b)
        wrong = add_difference(wrong, digits.planes[b], test.wanted[b]);
      here = logic<(kA & kB) | kC>(wrong, test.counted, next_fails);
      return here & sure;
    }

    __device__ void take_carries(std::uint32_t sum) {
      next_fails = logic<kA ^ (kB & ~kC)>(sum, here, sure);
    }
  };

  unsigned lowest_;
  bool has_doubt_bits_;
  std::uint32_t skipped_;  // draws of two values take every other time
  std::uint32_t count_;
  std::uint32_t is_used_[Digits::kBits] = {}, last_sure_[Digits::kBits] = {};
  Test tests_[DigitScreen::kMostTests] = {};
};

}  // namespace ens::gpu
