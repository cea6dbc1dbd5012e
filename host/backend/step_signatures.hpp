// Reduces a step to ranges of one byte, for both back ends' prefilters of steps.
//
// A draw's signature is the top eight bits of its number. Python's dice draw three bits, so each
// number is a run of 32 signatures:
//
//   signature 00..1F  20..3F  40..5F  60..7F  80..9F  A0..BF  C0..FF
//   result    1       2       3       4       5       6       rejected
//
// A remainder does not show in the top bits of a number. Its signature is the top byte of the
// fraction remainder / modulus, which one multiplication by the reciprocal approximates. A rejected
// draw of a remainder, or of Lemire's multiplication method, gets the signature 255.
//
// A polar draw's signature is its point's squared distance from the centre, in steps of 1/256. The
// circle itself is in the middle of signature 254, and every point beyond that one has 255.
#pragma once

#include <optional>

#include "backend/prefix_table.hpp"
#include "pattern/steps.hpp"

namespace ens {

/// The most by which that approximate fraction may be too large, in units of 2^-32, for each value
/// that the draw reads.
inline constexpr std::uint32_t kFractionError = 1 << 18;

/// Returns the signature of a polar draw. `squares` is its squared distance in units of 2^-30, from
/// the top 16 bits of the coordinates.
constexpr std::uint32_t polar_signature(std::uint64_t squares) {
  return static_cast<std::uint32_t>(std::clamp<std::uint64_t>((squares + (1 << 21)) >> 22, 2, 257) -
                                    2);
}

/// The signatures on which a step does not fail. Both ranges may be wider than necessary.
struct StepSignatures {
  explicit StepSignatures(const Step& step);

  ByteRange right;                    ///< The draw may be accepted with a wanted result.
  std::optional<ByteRange> rejected;  ///< The draw may be rejected and repeated.
};

/// Returns steps that pass wherever `steps` do, that track no items, and whose draws each take a
/// fixed number of values.
std::vector<Step> steps_to_prefilter(std::span<const Step> steps);

/// Returns whether the two draws compute equal signatures from equal values.
bool have_same_signatures(const Draw& one, const Draw& other);

}  // namespace ens
