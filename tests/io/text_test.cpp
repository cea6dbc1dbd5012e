#include "base/utf8.hpp"
#include "io/csv.hpp"
#include "support/backends.hpp"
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

std::string widen(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

/// Each row's cells in the columns a and b, joined by a bar.
Lines rows_of(const std::string& bytes) {
  const ScratchFile file(bytes);
  TextReader text(file.path());
  TableReader table(text, {"a", "b"});
  Lines rows;
  while (table.next_row())
    rows.push_back(std::string(table[0].trimmed()) + "|" + std::string(table[1].trimmed()));
  return rows;
}

TEST(TextReader, EveryEncodingGivesTheSameLines) {
  const Lines clean{"one", "", "tw\xC3\xB6 \xF0\x9F\x8E\xB2"};
  EXPECT_EQ(lines_of("one\n\ntw\xC3\xB6 \xF0\x9F\x8E\xB2\n"), clean);
  EXPECT_EQ(lines_of("\xEF\xBB\xBFone\r\n\rtw\xC3\xB6 \xF0\x9F\x8E\xB2"), clean);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(lines_of(widen(u"\uFEFFone\r\n\r\ntw\u00F6 \U0001F3B2\r\n", big_endian)), clean);
    EXPECT_EQ(lines_of(widen(u"one\n\ntw\u00F6 \U0001F3B2", big_endian)), clean);
  }
}

TEST(TextReader, NothingBreaksAtABuffersEdge) {
  for (std::size_t length = 65533; length <= 65537; ++length) {
    EXPECT_EQ(lines_of(std::string(length, 'x') + "\r\ny"), (Lines{std::string(length, 'x'), "y"}));
    EXPECT_EQ(lines_of(widen(std::u16string(length, u'x') + u"\U0001F3B2", false)),
              Lines{std::string(length, 'x') + "\xF0\x9F\x8E\xB2"});
  }
}

TEST(TextReader, RefusesWhatIsAmbiguous) {
  EXPECT_REFUSED(lines_of("ok\ncaf\xE9\n"), "line 2 is not UTF-8");
  EXPECT_REFUSED(lines_of("some text\0more"s), "NUL");
  EXPECT_REFUSED(lines_of("\xFF\xFEx\0y"s), "cut short");
  EXPECT_REFUSED(lines_of("PK\3\4"), "workbook");
  EXPECT_REFUSED(
      read_program(ScratchFile(widen(u"\u732B\u732B\u732B\u732B\u732B12.", false)).path()),
      "UTF-16");
  EXPECT_REFUSED(read_bytes(ScratchFile("12345").path(), 4), "limit of 4 bytes");
  EXPECT_EQ(read_program(ScratchFile("caf\xE9 1.\0 2."s).path()), "caf\xE9 1.\0 2."s);
}

TEST(Utf8, OnlyShortestFormsDecode) {
  EXPECT_EQ(decode_utf8("\xE2\x82\xAC"), U'\u20AC');
  for (const char* bad :
       {"\x80", "\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\xFF"}) {
    EXPECT_FALSE(is_utf8(bad));
  }
}

TEST(TableReader, EveryDialectGivesTheSameRows) {
  for (const char* table :
       {"a,b\n1,2\n3,4\n", "A;B\r\n1;2\r\n;\r\n3;4", "b\tnote\ta\n2\t\t1\n4\tx,y\t3\n",
        "My \"title\n\n\"a\",\"b\"\n\"1\",\"2\"\n3,4,,\n", "sep=;\na ; b\n1 ; \"2\"\na;b\n3;4\n"}) {
    EXPECT_EQ(rows_of(table), (Lines{"1|2", "3|4"})) << table;
  }
  EXPECT_EQ(rows_of("a,b\n\"x,\"\"\ny\",\" \"\n"), Lines{"x,\"\ny| "});
}

TEST(TableReader, NamesWhatIsWrong) {
  EXPECT_REFUSED(rows_of("1,2\n"), "no header");
  EXPECT_REFUSED(rows_of("a,b,a\n"), "two columns");
  EXPECT_REFUSED(rows_of("a,b\n1,2\n1\n"), "line 3 has 1 cell");
  EXPECT_REFUSED(rows_of("a,b\n1,2,3\n"), "put quotes");
  EXPECT_REFUSED(rows_of("a,b\n1,\"2\n3,4\n"), "line 2: a quote is never closed");
}

TEST(Csv, TextStaysTextAndComesBack) {
  EXPECT_EQ(to_csv_text("=1+1"), "'=1+1");
  Dice dice(10);
  for (int i = 0; i < 300; ++i) {
    const std::string text = dice.text(dice.between(1, 5), "=+-@'\",; \tx");
    const std::string cell = rows_of("a,b\n1," + to_csv_text(text))[0].substr(2);
    EXPECT_EQ(from_csv_text(cell), text);
    EXPECT_NE(cell.find_first_of("=+-@\t"), 0) << cell;
  }
}

}  // namespace
}  // namespace ens::test
