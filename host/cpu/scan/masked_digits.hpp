#pragma once

#include "backend/digit_screen.hpp"
#include "cpu/walk/mask_reader.hpp"

namespace ens {

/// A DigitScreen of up to four bits, on the rows of a MaskReader. With no digits it passes all.
class MaskedDigits {
 public:
  explicit MaskedDigits(const DigitScreen& screen) : screen_(screen) {
    for (std::uint32_t digit = 0; digit < right_.size(); ++digit) {
      for (std::size_t j = 0; j < screen.digits.size(); ++j)
        right_[digit] |= screen.digits[j].value_or(digit) == digit ? 1U << j : 0;
    }
  }

  /// A bit for each of the first `lanes` that may pass from that row on. It reads at most `span`
  /// rows, and no more than it needs.
  unsigned lanes_passing(MaskReader& masks, std::size_t row, std::uint32_t span,
                         std::size_t lanes) const {
    const std::uint32_t passed = 1U << screen_.digits.size();
    const std::uint32_t digit_mask = (1U << screen_.bits) - 1;
    const std::uint32_t doubt_from = screen_.doubt_bits != 0 ? screen_.doubt_bits - 1 : UINT32_MAX;
    MaskReader::Values ways;  // bit j: the lane may have passed just j tests
    ways.fill(1);
    std::uint32_t all_ways = 1;
    for (std::uint32_t at = screen_.at; at < span && (all_ways & ~passed) != 0;
         at += screen_.values) {
      const MaskReader::Values& values = masks.read(row + at, screen_.value_bits());
      all_ways = 0;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const std::uint32_t digit = values[lane] >> screen_.lowest & digit_mask;
        const std::uint32_t is_doubtful = (digit > screen_.last_sure) | (values[lane] > doubt_from);
        const std::uint32_t staying = ways[lane] & ((0 - is_doubtful) | passed);
        ways[lane] = staying | (ways[lane] & right_[digit]) << 1;
        all_ways |= ways[lane];
      }
    }
    unsigned passing = 0;
    for (std::size_t lane = 0; all_ways != 0 && lane < lanes; ++lane)
      passing |= ways[lane] != 0 ? 1U << lane : 0;
    return passing;
  }

 private:
  const DigitScreen& screen_;
  std::array<std::uint32_t, 16> right_{};  // for each digit, a bit for each test that allows it
};

}  // namespace ens
