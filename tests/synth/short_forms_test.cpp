// Ranges, `other` and `\i` in tables: how they are read, and how explain writes them.
#include <algorithm>

#include "support/backends.hpp"
#include "support/scratch_file.hpp"
#include "synth/ensemencer/table_format.hpp"

namespace ens::synth {
namespace {

Table table_from_rows(const std::string& rows, std::string_view ignored = {},
                      const Warn& warn = {}) {
  return read_table(test::ScratchFile("state,input,output,next,push,append\n" + rows).path(),
                    ignored, warn);
}

/// Returns what state 0 of `table` prints for each of `inputs`, with `?` for one that has no row.
std::string outputs_for(const Table& table, std::string_view inputs) {
  std::string outputs;
  for (const char input : inputs) {
    const Transition* row = find_transition(table.machine, 0, input);
    outputs += row == nullptr ? "?" : row->output;
  }
  return outputs;
}

TEST(ShortForms, RangesTranslateAsInTr) {
  const Table rot13 = map_table({"a-m=n-z", "n-z=a-m", R"(other=\i)"});
  EXPECT_EQ(rot13.machine[0].size(), 256);
  EXPECT_EQ(outputs_for(rot13, "`amnz{ \xFF"), "`nzam{ \xFF");
  EXPECT_EQ(outputs_for(map_table({R"(\xfd-\xff=\t-\x0b)"}), "\xFC\xFD\xFE\xFF"), "?\t\n\x0B");
  EXPECT_EQ(outputs_for(map_table({"0-9=<\\i\\i>", "a-a=b-b"}), "/09:a"), "?<00><99>?b");
}

TEST(ShortForms, AByteOverridesARangeAndARangeOverridesOther) {
  std::vector<std::string> rules{"a-c=R", "b=B", "other=O"};
  do {
    EXPECT_EQ(outputs_for(map_table(rules, "c\n"), "abcd\n"), "RBO");
  } while (std::next_permutation(rules.begin(), rules.end()));
}

TEST(ShortForms, WhatWasLiteralStaysLiteral) {
  EXPECT_EQ(outputs_for(map_table({"*=a-z", "-=\\\\i", "==-", "other=a-b"}), "*-=x"), "a-z\\i-a-b");
  EXPECT_EQ(outputs_for(map_table({R"(a-c=x\x2dz)", R"(d-e=\i-\i)", "f-g=x-zz"}), "adf"),
            "x-zd-dx-zz");
  EXPECT_EQ(outputs_for(table_from_rows("s, - ,x,s\n"), " -"), "?x");
}

TEST(ShortForms, ARangeMayEndInASeparator) {
  EXPECT_EQ(outputs_for(map_table({";-==0-2", "+--=x"}), ";=>+-"), "02?xx");
  EXPECT_EQ(outputs_for(map_table({"=-?=a-c"}), "=?"), "ac");
  EXPECT_EQ(outputs_for(table_from_rows("s, -~,\\i ,s\n"), " ~\x7F"), "  ~ ?");
}

TEST(ShortForms, TheInputMayBePushedAndAppended) {
  const Table table = table_from_rows("s,a-b,,s,\\ix,y\\i\n");
  EXPECT_EQ(table.machine[0],
            (std::vector<Transition>{{'a', "", 0, "ax", "ya"}, {'b', "", 0, "bx", "yb"}}));
}

TEST(ShortForms, FaultsNameTheirCause) {
  EXPECT_REFUSED(table_from_rows("s,a-m,,s\ns,m-z,,s\n"), "line 3: the range overlaps the one at");
  EXPECT_REFUSED(map_table({"a-z=", "k-l="}), "both have the input 'k'");
  EXPECT_REFUSED(map_table({"a-z=A-Y"}), "'A-Y' has 25 bytes, and the input range has 26");
  EXPECT_REFUSED(map_table({"z-a=x"}), "'z-a' runs backwards");
  EXPECT_REFUSED(map_table({"a-z=z-a"}), "'z-a' runs backwards");
  EXPECT_REFUSED(map_table({"other=a", "other=b"}), "rule 2: the input 'other' is repeated");
  EXPECT_REFUSED(map_table({R"(a\x2dz=x)"}), "has 3 bytes");
  EXPECT_REFUSED(map_table({"a-\xC3\xA9=x"}), "has 4 bytes");
  EXPECT_REFUSED(map_table({R"(\i=x)"}), "unknown escape");
  EXPECT_REFUSED(table_from_rows("start,,,s,\\i\ns,a,,s\n"),
                 "line 2: \\i is the byte that was read");
  EXPECT_REFUSED(map_table({"other=" + std::string(8000, 'x')}), "limit of 2,000,000");
  EXPECT_REFUSED(
      read_table(test::ScratchFile("s,a-z,x,s\nstate,input,output,next\ns,0,x,s\n").path()),
      "line 1");
}

TEST(ShortForms, LikelySlipsAreNoticed) {
  const auto warnings = [](const std::string& rows) {
    std::string all;
    table_from_rows(rows, "", [&](const std::string& line) { all += line; });
    return all;
  };
  EXPECT_EQ(warnings("s,a-z,,t\ns,other,,s\nt,other,,s\n"), "");
  EXPECT_NE(warnings("s,a-z,,t\nt,a-y,,s\n").find("no row for the input 'z'"), std::string::npos);
  EXPECT_NE(warnings("s,1-9,,s,0-8\n").find("only an output may be a range"), std::string::npos);
  EXPECT_REFUSED(table_from_rows("word,a-z,,word\nWord,other,,word\n"), "looks like a slip");
}

/// Returns rows for nearly all bytes, in runs that each follow one random rule. The rules' bytes
/// are those that mean something in a cell.
std::vector<Transition> rows_in_runs(test::Rng& rng, int states) {
  const bool has_gaps = rng.one_in(3);
  std::vector<Transition> rows;
  for (unsigned byte = 0; byte < 256;) {
    const std::string literal = rng.text(rng.between(0, 3), "--ai\\,= ");
    const auto kind = rng.between(0, 3);
    const auto shift = rng.between(0, 255);
    const int next = rng.one_in(5) ? kHalt : static_cast<int>(rng.between(0, states - 1));
    const bool appends = next != kHalt && rng.one_in(8);
    for (auto left = rng.between(1, 40); left > 0 && byte < 256; --left, ++byte) {
      const std::string input(1, static_cast<char>(byte));
      const std::array<std::string, 4> outputs{
          literal, input, literal + input, {static_cast<char>(byte + shift)}};
      rows.push_back({.input = static_cast<std::uint8_t>(byte),
                      .output = outputs.at(kind),
                      .next = next,
                      .append = appends ? input : ""});
    }
    byte += has_gaps ? 1 : 0;
  }
  return rows;
}

TEST(ShortForms, AShortenedTableReadsBackAsItWas) {
  test::Rng rng(1);
  for (int round = 0; round < test::scaled_rounds(200); ++round) {
    const Machine machine{rows_in_runs(rng, 2), rows_in_runs(rng, 2)};
    const std::string csv = format_csv(machine, RowStyle::shortened);
    ASSERT_EQ(read_table(test::ScratchFile(csv).path()).machine, machine) << csv;
    EXPECT_LT(std::count(csv.begin(), csv.end(), '\n'), 80) << csv;
  }
}

TEST(ShortForms, TheShortestFormIsWritten) {
  const Table table = map_table({"0-9=a\\x2db", "A-Z=a-z", "_=", R"(other=<\i>)"});
  EXPECT_EQ(
      format_csv(table, RowStyle::shortened),
      "state,input,output,next\ns0,0-9,a\\x2db,s0\ns0,A-Z,a-z,s0\ns0,_,,s0\ns0,other,<\\i>,s0\n");
  EXPECT_NE(format_dot(table, RowStyle::shortened).find(R"(A-Z / a-z\n_ / \nother / <\\i>)"),
            std::string::npos);
}

}  // namespace
}  // namespace ens::synth
