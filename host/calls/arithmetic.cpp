#include "calls/arithmetic.hpp"

#include <fmt/format.h>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "calls/independent_results.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

[[noreturn]] void throw_unknown_operation(std::string_view operation) {
  throw InputError(quote(operation) +
                   " cannot follow a call; %n, >>k, +a and -a can, and ; parts two calls");
}

/// Throws InputError if `operations`, which follow `call`, include a division.
void refuse_quotient(const Call& call, std::string_view operations) {
  const std::size_t slash = find_top_level(operations, "/");
  if (slash == operations.size()) return;
  throw InputError(fmt::format(
      "a quotient is not modelled; give {}, and in place of each result the range of numbers that "
      "lead to it: with /20+50, that is 0..19 for 50, and 20..39 for 51",
      quote(call.text + std::string(trim(operations.substr(0, slash))))));
}

void append_operation(Call& call, const std::string& operation) {
  call.text += operation;
  if (!call.code.empty()) call.code += operation;
}

/// Replaces `call` by one whose result is `change` of the original result. The new call has the
/// outcomes 0 to `count` - 1, and takes its steps from `add_steps`.
void map_results(Call& call, const Integer& count,
                 const std::function<Integer(const Integer&)>& change,
                 const std::function<void(const ResultRange&, StepList&)>& add_steps) {
  const auto draw = [raw = call.draw, change](const NextValue& next) {
    std::vector<Integer> result;
    raw(next, 1, result);
    return change(result[0]);
  };
  Call changed = scalar_call(
      call.text, {.outcomes = integer_outcomes(0, count), .draw = draw, .add_steps = add_steps});
  changed.code = call.code;
  call = std::move(changed);
}

/// Appends the step for a raw number of `bits` bits, modulo `modulus`, to lie in `range`.
void add_remainder_steps(std::size_t bits, const Integer& modulus, const ResultRange& range,
                         StepList& list) {
  if (bits <= 32) {
    list.add(top_bits_modulo(static_cast<std::uint32_t>(bits), modulus.get_ui()), range.low,
             range.high);
    return;
  }
  if (bits <= 64 && modulus <= kMaxU32 && !std::has_single_bit(modulus.get_ui())) {
    Draw draw = top_bits_modulo(static_cast<std::uint32_t>(bits - 32), UINT64_MAX);
    draw.values = 2;
    draw.low_bits = 32;
    draw.is_low_first = true;
    draw.modulus = static_cast<std::uint32_t>(modulus.get_ui());
    list.add(draw, range.low, range.high);
    return;
  }
  // A Draw cannot compute this remainder. But if 2^t divides the modulus, the remainder has the
  // number's low t bits, and up to 32 of those are in the first value. Testing them is exact if the
  // modulus is 2^t, and otherwise only a necessary condition.
  const auto values = static_cast<std::uint32_t>(divide_up<std::size_t>(bits, 32));
  const auto trailing_zeros = std::min<mp_bitcnt_t>(32, mpz_scan1(modulus.get_mpz_t(), 0));
  const Draw draw{.values = values,
                  .mask = static_cast<std::uint32_t>((1UL << trailing_zeros) - 1)};
  const bool is_power_of_two = modulus == 1UL << trailing_zeros;
  list.is_exact &= is_power_of_two;
  if (is_power_of_two || range.low == range.high) {
    list.add(draw, range.low & draw.mask, range.high & draw.mask);
  } else {
    list.add(draw, 0, draw.mask);
  }
}

void apply_remainder(Call& call, const Integer& modulus) {
  if (modulus < 1) throw InputError("a remainder needs a divisor of 1 or more");
  if (modulus < call.outcomes->count()) {
    map_results(
        call, modulus, [modulus](const Integer& raw) { return Integer(raw % modulus); },
        [bits = call.raw_bits, modulus](const ResultRange& range, StepList& list) {
          add_remainder_steps(bits, modulus, range, list);
        });
  }
  append_operation(call, "%" + modulus.get_str());
}

void apply_shift(Call& call, const Integer& distance) {
  if (distance < 0 || distance >= call.raw_bits)
    throw InputError(
        fmt::format("{} can be shifted by 0 to {} bits", call.text, call.raw_bits - 1));
  const unsigned long shift = distance.get_ui();
  map_results(
      call, call.outcomes->count() >> shift,
      [shift](const Integer& raw) { return Integer(raw >> shift); },
      [add_raw = call.add_steps, shift](const ResultRange& range, StepList& list) {
        const ResultRange raw{range.low << shift, ((range.high + 1) << shift) - 1};
        add_raw({&raw, 1}, list);
      });
  append_operation(call, ">>" + distance.get_str());
}

/// Adds `addend` to the outcomes. A result's index does not change, so neither do the steps.
void apply_addition(Call& call, const Integer& addend) {
  const bool takes_sums = !call.is_list || call.is_array;
  call.outcomes = !takes_sums || !addend.fits_slong_p() ? nullptr : call.outcomes->plus(addend);
  if (!call.outcomes)
    throw InputError(quote(call.text) +
                     " takes no sum: that needs one whole number, of 64 bits at most");
  if (addend == 0) return;
  append_operation(call, (addend > 0 ? "+" : "") + addend.get_str());
  if (!call.older_version_advice.empty())
    call.older_version_advice += ", with r as it was before the sum";
}

}  // namespace

void apply_arithmetic(const CallSyntax& syntax, Call& call) {
  std::string_view rest = syntax.tail;
  refuse_quotient(call, rest);
  // `<<` binds less tightly than all that may precede it, so it would shift the result itself.
  if (const std::size_t shift = find_top_level(rest, "<"); shift < rest.size())
    throw_unknown_operation(rest.substr(shift));
  if (rest.starts_with('%') || rest.starts_with(">>")) {
    if (call.raw_bits == 0)
      throw InputError(quote(call.text) +
                       " takes no % or >>: those need plain bits, such as "
                       "mt19937(), mt_rand() or random.getrandbits(k) give");
    if (rest[0] == '>') {
      apply_shift(call, syntax.integer(rest.substr(2)));
      return;
    }
    const std::size_t end = find_top_level(rest, "+-");
    if (trim(rest.substr(1, end - 1)).empty())
      throw InputError("a remainder needs a divisor of 1 or more");
    apply_remainder(call, syntax.operand(rest.substr(1, end - 1)));
    rest.remove_prefix(end);
  }
  if (rest.starts_with('+') || rest.starts_with('-')) {
    apply_addition(call, syntax.integer("0" + std::string(rest)));
  } else if (!rest.empty()) {
    throw_unknown_operation(rest);
  }
}

Draw top_bits_modulo(std::uint32_t bits, std::uint64_t modulus) {
  const Draw top{.shift = 32 - bits, .mask = UINT32_MAX >> (32 - bits)};
  if (modulus > top.mask) return top;
  if (std::has_single_bit(modulus))
    return {.shift = top.shift, .mask = static_cast<std::uint32_t>(modulus - 1)};
  return {.shift = top.shift, .mask = top.mask, .modulus = static_cast<std::uint32_t>(modulus)};
}

Call top_bits_call(std::string text, std::uint32_t bits) {
  const auto draw = [bits](const NextValue& next) { return Integer(next() >> (32 - bits)); };
  const auto add_steps = [bits](const ResultRange& range, StepList& list) {
    list.add(top_bits_modulo(bits, UINT64_MAX), range.low, range.high);
  };
  Call call = scalar_call(
      std::move(text),
      {.outcomes = integer_outcomes(0, Integer(1) << bits), .draw = draw, .add_steps = add_steps});
  call.raw_bits = bits;
  return call;
}

}  // namespace ens
