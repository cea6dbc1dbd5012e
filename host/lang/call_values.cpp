#include "lang/call_values.hpp"

#include <algorithm>
#include <bit>

#include "base/number.hpp"

namespace ens {
namespace {

/// The top `bits` of the value `at` places into a result.
struct Part {
  std::size_t at, bits;
};

/// The highest first.
std::vector<Part> parts_of(const Call& call) {
  if (call.kind == Call::Kind::fraction) return {{0, 27}, {1, 26}};
  std::vector<Part> parts;
  for (std::size_t left = bit_length(call.count) - 1; left > 0; left -= parts.back().bits)
    parts.push_back({(left - 1) / 32, (left - 1) % 32 + 1});
  return parts;
}

/// A range says something of a lower part only while it fixes all the higher ones.
ValueTests tests_on_parts(const Call& call, const std::vector<ResultRange>& ranges) {
  const std::vector<Part> parts = parts_of(call);
  std::vector<ValueTest> tests;
  bool is_exact = true;
  for (const ResultRange& range : ranges) {
    const std::size_t start = tests.size();
    if (start >= Pattern::kMaxLength) return {Pattern(std::move(tests)), {}, false};
    tests.resize(start + parts.size());
    std::size_t below = bit_length(call.count) - 1;
    for (const Part& part : parts) {
      below -= part.bits;
      const auto value_of = [&](const Integer& number) {
        return static_cast<std::uint32_t>(Integer(number >> below).get_ui() << (32 - part.bits));
      };
      const std::uint32_t low = value_of(range.low);
      const std::uint32_t high = value_of(range.high);
      tests[start + part.at] = {0, 0, low, static_cast<std::uint32_t>(high | kMaxU32 >> part.bits)};
      if (low != high) break;
    }
    is_exact &= mpz_divisible_2exp_p(range.low.get_mpz_t(), below) != 0 &&
                mpz_divisible_2exp_p(Integer(range.high + 1).get_mpz_t(), below) != 0;
  }
  return {Pattern(std::move(tests)), {}, is_exact};
}

/// For a call that takes the low bits of one value and rejects none; nothing if a mask will not do.
std::optional<ValueTests> tests_on_low_bits(std::uint32_t mask,
                                            const std::vector<ResultRange>& ranges) {
  std::vector<ValueTest> tests;
  for (const ResultRange& range : ranges) {
    const auto low = static_cast<std::uint32_t>(range.low.get_ui());
    const auto high = static_cast<std::uint32_t>(range.high.get_ui());
    if (mask == UINT32_MAX) {
      tests.push_back({0, 0, low, high});
    } else if (low == high || high - low == mask) {
      tests.push_back({low == high ? mask : 0, low});
    } else {
      return std::nullopt;
    }
  }
  return ValueTests{Pattern(std::move(tests)), {}, true};
}

Draws draws_of(const Call& call, const std::vector<ResultRange>& ranges) {
  const Integer last = call.count - 1;
  const bool takes_the_top = call.kind == Call::Kind::below;
  const auto bits = static_cast<unsigned>(bit_length(takes_the_top ? call.count : last));
  const unsigned values = divide_up(bits, 32U);
  const unsigned spare = 32 * values - bits;
  const auto top_of = [&](const Integer& number) {
    return Integer(number >> 32 * (std::max(values, 2U) - 2)).get_ui();
  };
  Draws draws{{values, takes_the_top ? spare : 0, UINT32_MAX >> spare, 0,
               values > 1 && !takes_the_top, top_of(last)},
              {}};
  if (const std::uint64_t count = call.count.get_ui();
      call.kind == Call::Kind::remainder && !std::has_single_bit(count)) {
    draws.draw = {.values = 1,
                  .modulus = static_cast<std::uint32_t>(count),
                  .limit = kMaxU32 / count * count - 1};
  }
  for (const ResultRange& range : ranges)
    draws.tests.push_back({top_of(range.low), top_of(range.high) - top_of(range.low)});
  return draws;
}

}  // namespace

ValueTests value_tests(const Call& call, const std::vector<ResultRange>& ranges) {
  if (call.kind == Call::Kind::bits || call.kind == Call::Kind::fraction)
    return tests_on_parts(call, ranges);
  const std::uint64_t last = Integer(call.count - 1).get_ui();
  if (call.kind != Call::Kind::below && last <= kMaxU32 && std::has_single_bit(last + 1)) {
    if (auto tests = tests_on_low_bits(static_cast<std::uint32_t>(last), ranges))
      return *std::move(tests);
  }
  return {{}, draws_of(call, ranges), false};
}

}  // namespace ens
