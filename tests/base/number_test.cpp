// Tests the parsers of integers, ranges, times and sizes.
#include "base/number.hpp"

#include "support/refusal.hpp"

namespace ens::test {
namespace {

TEST(Number, ReadsEveryForm) {
  for (const char* million : {"1000000", "1_000_000", "0xF4240", "0Xf4240", "1e6", "1E+6", "10^6",
                              "0.1e7", "2^6*5^6", " 1000001-1 ", "0001000000"}) {
    EXPECT_EQ(parse_integer(million), 1000000) << million;
  }
  EXPECT_EQ(parse_integer("2^19937-1"), (Integer(1) << 19937) - 1);
  EXPECT_EQ(parse_u64("2^64-1"), UINT64_MAX);
  EXPECT_EQ(parse_integer("0x1e6"), 0x1e6);
}

TEST(Number, NamesWhatIsWrong) {
  for (const char* text :
       {"", "x", "1_", "_1", "1__0", "0x", "1e", "2^", "1 000", "1,000", "2^3^4", "1e-3"}) {
    EXPECT_REFUSED(parse_integer(text), "not a number") << text;
  }
  for (const char* text : {"2^2^30", "9^99999999", "1e99999999999", "2^16777215*4"}) {
    EXPECT_NE(refusal([&] { parse_integer(text); }), "") << text;
  }
  // The digits are counted before the stray letter is reached, and so before they are converted.
  EXPECT_REFUSED(parse_integer(std::string(5'050'447, '1') + "x"), "2^24 bits");
  EXPECT_REFUSED(parse_integer("0x" + std::string((1 << 22) + 1, '1') + "x"), "2^24 bits");
  EXPECT_REFUSED(parse_integer("-1"), "negative");
  EXPECT_REFUSED(parse_integer("1.5"), "whole");
  EXPECT_REFUSED(parse_u64("2^64"), "2^64-1");
  EXPECT_EQ(parse_u64("5", /*min_value=*/5), 5);
  EXPECT_REFUSED(parse_u64("4", /*min_value=*/5), "5");
  EXPECT_REFUSED(parse_range("9..3", 10), "reversed");
}

TEST(Number, ReadsTimesAndSizes) {
  EXPECT_EQ(parse_seconds("90"), 90);
  EXPECT_EQ(parse_seconds("1.5h"), 5400);
  EXPECT_EQ(parse_seconds("250ms"), 0.25);
  EXPECT_EQ(parse_byte_size("512M"), 512 << 20);
  EXPECT_EQ(parse_byte_size("2 GB"), 2'000'000'000);
  EXPECT_EQ(parse_byte_size("2^20"), 1 << 20);
  for (const char* text : {"", "0", "-1", "nan", "inf", "3 weeks"})
    EXPECT_REFUSED(parse_seconds(text), "a time");
}

}  // namespace
}  // namespace ens::test
