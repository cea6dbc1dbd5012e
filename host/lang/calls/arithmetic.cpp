#include "lang/calls/arithmetic.hpp"

#include <fmt/format.h>

#include "base/number.hpp"
#include "base/text.hpp"
#include "lang/calls/common.hpp"

namespace ens {

Draw remainder_of_top(std::uint32_t bits, std::uint64_t modulus) {
  const Draw top{.shift = 32 - bits, .mask = UINT32_MAX >> (32 - bits)};
  if (modulus > top.mask) return top;
  if (std::has_single_bit(modulus))
    return {.shift = top.shift, .mask = static_cast<std::uint32_t>(modulus - 1)};
  return {.shift = top.shift, .mask = top.mask, .modulus = static_cast<std::uint32_t>(modulus)};
}

Call top_bits_call(std::string text, std::uint32_t bits) {
  Call call = single(std::move(text),
                     {integers(0, Integer(1) << bits),
                      [bits](const NextValue& next) { return Integer(next() >> (32 - bits)); },
                      [bits](const ResultRange& range, StepList& list) {
                        list.add(remainder_of_top(bits, UINT64_MAX), range.low, range.high);
                      }});
  call.raw_bits = bits;
  return call;
}

}  // namespace ens
