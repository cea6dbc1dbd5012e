// The devices sieve the offsets by the first few constraints, and the host replays each survivor
// against all of them. Constraints that fix b bits in all take about 2^b offsets.
#include "synth/ensemencer/offset_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "backend/self_test.hpp"
#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"
#include "ens/field.hpp"
#include "registry/output_models.hpp"
#include "sweep/first_match.hpp"

namespace ens {
namespace {

int total_bits(std::span<const OffsetConstraint> constraints) {
  int bits = 0;
  for (const OffsetConstraint& constraint : constraints) bits += constraint.bits();
  return bits;
}

/// Returns the leading constraints that the devices should sieve by. Each costs a device one seed's
/// whole output, so once survivors are a millisecond apart it is cheaper to replay them.
std::span<const OffsetConstraint> constraints_to_sieve(
    std::span<const OffsetConstraint> constraints, const DeviceSet& device_set) {
  const double values_per_second =
      1 / device_set.seconds_for([](const ScanCosts& costs) { return costs.planes.value_ns; });
  std::size_t count = 1;
  while (count < constraints.size() &&
         std::ldexp(1000, total_bits(constraints.first(count))) < values_per_second)
    ++count;
  return constraints.first(count);
}

/// Returns the length of the longest prefix of `constraints` that the interpreter finds met at
/// `offset`.
std::size_t count_leading_met(std::span<const OffsetConstraint> constraints, std::uint64_t offset) {
  const auto replayer = output_model_of(Language::ensemencer).make_replayer();
  const auto is_met = [&](const OffsetConstraint& constraint) {
    const std::uint32_t value =
        replayer->replay(constraint.seed, constraint.start + offset, 1).values[0];
    return (value & constraint.mask()) == constraint.value_bits();
  };
  return std::find_if_not(constraints.begin(), constraints.end(), is_met) - constraints.begin();
}

/// Returns a worker that finds a block's lowest offset that meets all `constraints`. `device` tests
/// only `sieved`, which is a prefix of them.
FirstMatchSweep::Worker make_sieve_worker(Device& device,
                                          std::span<const OffsetConstraint> constraints,
                                          std::span<const OffsetConstraint> sieved) {
  return [constraints, sieved, &device, sieve = std::shared_ptr(device.make_sieve()),
          test = SelfTest(device)](const Block& block) mutable -> std::optional<std::uint64_t> {
    test.check(*sieve, sieved, block);
    for (const std::uint64_t survivor : sieve->survivors(sieved, block.first_offset, block.width)) {
      const std::uint64_t offset = block.first_offset + survivor;
      const std::size_t met = count_leading_met(constraints, offset);
      if (met == constraints.size()) return offset;
      if (met < sieved.size())
        throw BackendFault(fmt::format("{} reported offset {}, which the interpreter rejects",
                                       device.info().name, offset));
    }
    return std::nullopt;
  };
}

}  // namespace

OffsetConstraint parse_constraint(std::string_view text) {
  const auto sides = split(text, '=');
  if (sides.size() != 2)
    throw InputError(quote(text) + " is not a need such as 48=0x30, 49=odd or 50+7=even");
  return with_error_context(quote(text), [&] {
    const std::size_t plus = sides[0].find('+');
    const auto seed = static_cast<std::uint32_t>(parse_u64(sides[0].substr(0, plus), 0, kMaxU32));
    const Integer from =
        plus == std::string_view::npos ? Integer(0) : parse_integer(sides[0].substr(plus + 1));
    if (sides[1] == "odd" || sides[1] == "even")
      return OffsetConstraint::parity(seed, from, sides[1] == "odd");
    return OffsetConstraint::byte(seed, from,
                                  static_cast<std::uint8_t>(parse_u64(sides[1], 0, 255)));
  });
}

std::vector<OffsetConstraint> normalise_constraints(std::vector<OffsetConstraint> constraints) {
  constexpr int kMaxBits = 56;
  std::stable_sort(
      constraints.begin(), constraints.end(),
      [](const OffsetConstraint& a, const OffsetConstraint& b) { return a.bits() > b.bits(); });
  std::vector<OffsetConstraint> distinct;
  for (OffsetConstraint& constraint : constraints) {
    constraint.start %= period();
    const auto twin =
        std::find_if(distinct.begin(), distinct.end(), [&](const OffsetConstraint& other) {
          return other.seed == constraint.seed && other.start == constraint.start &&
                 other.symbol == constraint.symbol;
        });
    if (twin == distinct.end()) {
      distinct.push_back(constraint);
    } else if (twin->wanted != constraint.wanted) {
      throw InputError(
          fmt::format("two needs ask different things of one value of seed {}", constraint.seed));
    }
  }
  if (const int bits = total_bits(distinct); bits > kMaxBits) {
    throw InputError(fmt::format(
        "the needs fix {0} bits, so the offset would be near 2^{0}, past the limit of 2^{1}", bits,
        kMaxBits));
  }
  return distinct;
}

double expected_offsets(const std::vector<OffsetConstraint>& constraints) {
  return std::ldexp(1, total_bits(constraints));
}

double expected_seconds(const std::vector<OffsetConstraint>& constraints,
                        const DeviceSet& device_set) {
  const double values = expected_offsets(constraints) *
                        to_double(constraints_to_sieve(constraints, device_set).size());
  return device_set.seconds_for(
      [&](const ScanCosts& costs) { return values * costs.planes.value_ns; });
}

std::optional<std::uint64_t> find_offset(const std::vector<OffsetConstraint>& constraints,
                                         DeviceSet& device_set, std::uint64_t last,
                                         const std::function<void(std::uint64_t)>& on_progress) {
  const std::vector<OffsetConstraint> distinct = normalise_constraints(constraints);
  const std::span sieved = constraints_to_sieve(distinct, device_set);
  const auto start_worker = [&](Device& device) {
    return make_sieve_worker(device, distinct, sieved);
  };
  // A block holds about 256 survivors at most.
  const std::uint64_t largest_block =
      std::min(kMaxSieveCount, std::uint64_t{256} << std::min(total_bits(sieved), 32));
  return FirstMatchSweep{start_worker, expected_offsets(distinct), largest_block, on_progress}.run(
      SearchSpace({{0, 0}}, last + 1, 0), {}, device_set);
}

}  // namespace ens
