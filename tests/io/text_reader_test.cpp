// Tests the reading of users' text files, in each encoding and with each kind of line end.
#include "io/text_reader.hpp"

#include "support/refusal.hpp"
#include "support/scratch_file.hpp"

namespace ens::test {
namespace {

using namespace std::string_literals;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& bytes) {
  const ScratchFile file(bytes);
  TextReader reader(file.path());
  Lines lines;
  for (std::string line; reader.read_line(line);) lines.push_back(line);
  return lines;
}

std::string utf16_bytes(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(TextReader, EveryEncodingGivesTheSameLines) {
  const Lines clean{"one", "", "tw\xC3\xB6 \xF0\x9F\x8E\xB2"};
  EXPECT_EQ(lines_of("one\n\ntw\xC3\xB6 \xF0\x9F\x8E\xB2\n"), clean);
  EXPECT_EQ(lines_of("\xEF\xBB\xBFone\r\n\rtw\xC3\xB6 \xF0\x9F\x8E\xB2"), clean);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(lines_of(utf16_bytes(u"\uFEFFone\r\n\r\ntw\u00F6 \U0001F3B2\r\n", big_endian)),
              clean);
    EXPECT_EQ(lines_of(utf16_bytes(u"one\n\ntw\u00F6 \U0001F3B2", big_endian)), clean);
  }
}

TEST(TextReader, NothingBreaksAtABuffersEdge) {
  for (std::size_t length = 65533; length <= 65537; ++length) {
    EXPECT_EQ(lines_of(std::string(length, 'x') + "\r\ny"), (Lines{std::string(length, 'x'), "y"}));
    EXPECT_EQ(lines_of(utf16_bytes(std::u16string(length, u'x') + u"\U0001F3B2", false)),
              Lines{std::string(length, 'x') + "\xF0\x9F\x8E\xB2"});
  }
}

TEST(TextReader, AnItemLimitHoldsAcrossBuffers) {
  const auto read = [](const std::string& bytes) {
    const ScratchFile file(bytes);
    TextReader reader(file.path());
    reader.limit_items({",\n", /*max_words=*/30'000, /*max_items=*/10'000, "seed"});
    return reader.read_lines().size();
  };
  std::string list;
  for (int i = 0; i < 30'000; ++i) list += "12 34, ,\n";
  EXPECT_EQ(read(list), list.size() - 1);
  EXPECT_REFUSED(read(list + "5"), "more than the limit of 10,000 seeds");
  const std::string longest(ItemLimit::kMaxWordBytes, '1');
  EXPECT_EQ(read(longest + "," + longest), 2 * longest.size() + 1);
  EXPECT_REFUSED(read(longest + "1"), "a seed longer than the limit of 1,000,000 bytes");
}

TEST(TextReader, RefusesWhatIsAmbiguous) {
  EXPECT_REFUSED(lines_of("ok\ncaf\xE9\n"), "line 2 is not UTF-8");
  EXPECT_REFUSED(lines_of("some text\0more"s), "NUL");
  EXPECT_REFUSED(lines_of("\xFF\xFEx\0y"s), "cut short");
  EXPECT_REFUSED(lines_of("PK\3\4"), "workbook");
  EXPECT_REFUSED(
      read_program(ScratchFile(utf16_bytes(u"\u732B\u732B\u732B\u732B\u732B12.", false)).path()),
      "UTF-16");
  EXPECT_REFUSED(read_bytes(ScratchFile("12345").path(), 4), "limit of 4 bytes");
  EXPECT_EQ(read_program(ScratchFile("caf\xE9 1.\0 2."s).path()), "caf\xE9 1.\0 2."s);
}

}  // namespace
}  // namespace ens::test
