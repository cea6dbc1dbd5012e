// The short cuts through a call's draws, against following them whole.
#include <map>

#include "backend/draws_by_parts.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

/// About a quarter end in a run of zeros or of ones.
std::uint64_t number_up_to(Dice& dice, std::uint64_t most) {
  const std::uint64_t number = dice.between(0, most);
  const std::uint64_t low_bits = dice.between(0, 40);
  return dice.one_in(4) ? std::min(most, (number >> low_bits << low_bits) - dice.between(0, 1))
                        : number;
}

// Values lie at the ends of the test and at the limit, where only their last bits decide.
TEST(DrawsByParts, FareAsWholeOnesDo) {
  Dice dice(5);
  std::map<DrawOutcome, int> outcomes;
  for (int i = 0; i < 4000; ++i) {
    Draw draw;
    draw.values = 1 + dice.word() % 3;
    draw.is_high_first = draw.values == 2 && dice.one_in(2);
    draw.mask = UINT32_MAX >> dice.between(draw.values > 1 ? 1 : 0, 31);
    draw.shift = dice.one_in(2) ? 0 : std::countl_zero(draw.mask);
    const std::uint64_t largest = (std::uint64_t{1} << draw.bits()) - 1;
    draw.limit = largest - number_up_to(dice, largest / 2);
    const std::uint64_t low = number_up_to(dice, draw.limit);
    const DrawTest test{low, number_up_to(dice, draw.limit) % (draw.limit - low + 1)};
    std::vector<std::uint32_t> values;
    while (values.size() < 3 * draw.values) {
      const std::uint64_t edges[] = {low, low + test.extent, draw.limit, dice.between(0, largest)};
      const std::uint64_t number = edges[dice.between(0, 3)] + dice.between(0, 2) - 1;
      const std::size_t at = values.size();
      while (values.size() < at + draw.values) values.push_back(dice.word());
      if (draw.values > 1) values[at + draw.low_at()] = static_cast<std::uint32_t>(number);
      std::uint32_t& high = values[at + draw.high_at()];
      high &= ~(draw.mask << draw.shift);
      high |= static_cast<std::uint32_t>(number >> (draw.values > 1 ? 32 : 0) & draw.mask)
              << draw.shift;
    }
    const Draws draws{draw, {test, test}};
    const DrawView view = view_of(draws, 3 * draw.values);
    const DrawOutcome whole = view.follow([&](std::uint32_t at) { return values.at(at); });
    const auto part_at = [&](std::uint32_t at, std::uint32_t bits) {
      const std::uint32_t part = std::bit_floor(bits) | (dice.word() & dice.word());
      return ValuePart{part, (values.at(at) & part) | (dice.word() & ~part)};
    };
    ASSERT_EQ(follow_by_parts(view, part_at), whole) << i;
    ++outcomes[whole];
  }
  for (const auto outcome : {DrawOutcome::failed, DrawOutcome::passed, DrawOutcome::undecided})
    EXPECT_GT(outcomes[outcome], 100);
}

}  // namespace
}  // namespace ens::test
