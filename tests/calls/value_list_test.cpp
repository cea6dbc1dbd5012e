// Results as people paste them are read as they were meant, or refused with the cause.
#include <fmt/ranges.h>

#include "calls/results.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

constexpr const char* kThousand = "random.randint(1,1000)";

/// The first result that each item allows, as its language prints it.
std::string as_read(const char* call, const std::string& list) {
  const Results results = Results::values(call, list);
  std::vector<std::string> shown;
  results.details().calls.for_each_result(
      results.size(), [&](const Outcomes& outcomes, std::size_t i) {
        shown.push_back(outcomes.show(results.details().ranges[i].low));
      });
  return fmt::format("{}", fmt::join(shown, "|"));
}

std::string warnings_for(const char* call, const std::string& list) {
  return fmt::format("{}", fmt::join(Results::values(call, list).details().warnings, "\n"));
}

TEST(ValueLists, WhatLanguagesPrintIsRead) {
  for (const char* list :
       {"[[51 92] [14 71]]",
        "[[51 92]\n [14 71]]",
        "array([[51, 92],\n       [14, 71]], dtype=int32)",
        "array([51, 92, 14, 71], shape=(4,), dtype='<U2')",
        "[np.int32(51), np.uint8(92), np.float64(14.0), numpy.int64(71)]",
        "[51. 92. 14. 71.]",
        "['51', '92', \"14\", '71']",
        "\uFEFF51;92;14;71;",
        "value\n51\n92\n14\n71\n",
        "My rolls\n\nroll (d1000)\r\n51\r\n92\r\n14\r\n71",
        ",0\n0,51\n1,92\n2,14\n3,71",
        ",a,b\n0,51,92\n1,14,71",
        "\"\",\"x\"\n\"1\",51\n\"2\",92\n\"3\",14\n\"4\",71",
        "index;roll\n1;51\n2;92\n3;14\n4;71",
        "    0\n0  51\n1  92\n2  14\n3  71",
        "0    51\n1    92\n2    14\n3    71\nName: roll, dtype: int64",
        "roll,,\n51,,\n,,\n92,,\n14,,\n71,,",
        "Array\n(\n    [0] => 51\n    [1] => 92\n    [2] => 14\n    [3] => 71\n)\n",
        "Array ( [0] => 51 [1] => 92 [2] => 14 [3] => 71 )",
        ("array(4) {\n  [0]=>\n  int(51)\n  [1]=>\n  int(92)\n  [2]=>\n  int(14)\n  [\"k\"]=>\n  "
         "string(2) \"71\"\n}"),
        "array (\n  0 => 51,\n  1 => 92,\n  2 => 14,\n  3 => 71,\n)",
        "int(51)\nint(92)\nint(14)\nint(71)",
        "tensor([51, 92, 14, 71], device='cuda:0')",
        "c(51L, 92L, 14L, 71L)",
        "+51 +92..+93 14 71",
        "rolls = [51, 92, 14, 71]",
        "```csv\n51,92\n14,71\n```",
        "My rolls\n,0\n0,51\n1,92\n2,14\n3,71",
        "ans =\n\n Columns 1 through 3:\n\n  51  92  14\n\n Column 4:\n\n  71\n",
        "My rolls\n\"\"\nroll\n51\n92\n14\n71\n\"\"",
        "    0   1\n0  51  92\n1  14  71",
        "\t0\n0\t51\n1\t92\n2\t14\n3\t71",
        ",2020,2021\n0,51,92\n1,14,71",
        "\t51\n\t92\n\t14\n\t71",
        "Столбец1\n51\n92\n14\n71",
        "51 .. 53, 92 14 2^6+7"}) {
    EXPECT_EQ(as_read(kThousand, list), "51|92|14|71") << list;
  }
}

TEST(ValueLists, AGapStandsForThatManyUnknownValues) {
  EXPECT_EQ(as_read(kThousand, "[5, ?*3, 6, ?*0, 7]"), "5|1|1|1|6|7");
  EXPECT_EQ(as_read("random.choice(['a','?*2'])", "?*2 ?*1"), "?*2|a");
  EXPECT_EQ(Pattern::values("?*999_999 5").size(), Pattern::kMaxValues);
  EXPECT_EQ(Pattern::values("5 ?*2^4 6").tests().back().low, 6);
  for (const char* list : {"?*1e6 5", "5 ?*1e6", "?*2^64-1", "?*2^64", "?*1e99"})
    EXPECT_REFUSED(Pattern::values(list), "1,000,000 values");
  for (const char* list : {"?*", "?*-1", "?*1.5", "?*x"})
    EXPECT_REFUSED(Pattern::values(list), "in ?*N");
  EXPECT_REFUSED(Pattern::values("?*1,000"), "thousands");
  EXPECT_REFUSED(Pattern::values("?*0"), "empty");
}

TEST(ValueLists, PunctuationThatIsAResultIsKept) {
  EXPECT_EQ(as_read("random.choice('abcdefg,')", "d e b g , c b b"), "d|e|b|g|,|c|b|b");
  EXPECT_EQ(as_read("random.choice('ab;')", "; a ; ; b ;"), ";|a|;|;|b|;");
  EXPECT_EQ(as_read("random.choice('ab,')", "a,,,b"), "a|,|b");
  EXPECT_EQ(as_read("random.choice('ab')", "a , b"), "a|b");
  EXPECT_EQ(as_read("random.choice('ab()')", "( a b )"), "(|a|b|)");
  EXPECT_EQ(as_read("random.choice('ab')", "letter\na\nb"), "a|b");
  EXPECT_REFUSED(as_read("random.choice('ab,')", "a b, a"), "or be one of them");
  EXPECT_REFUSED(as_read("random.choice('ab ')", "a   b"), "--target");
  EXPECT_REFUSED(as_read("random.choice('abcdef')", "faafcb"), "--target");
}

// Whatever Python prints for random characters comes back the same, or is refused.
TEST(ValueLists, NoPrintedCharacterIsLostInSilence) {
  Rng rng(1);
  int read = 0;
  for (int round = 0; round < 3000; ++round) {
    const std::string alphabet = "a" + rng.text(rng.between(1, 4), ",;()[]{}\".=>-0 ");
    const std::string call = "random.choice('" + alphabet + "')";
    const std::string text = rng.text(rng.between(1, 6), alphabet) + "a";
    const char* const gap = std::array{" ", "\n", "', '"}[round % 3];
    const std::string joined = fmt::format("{}", fmt::join(text, gap));
    const std::string list = round % 3 == 2 ? "['" + joined + "']" : joined;
    std::string shown;
    if (!refusal([&] { shown = as_read(call.c_str(), list); }).empty()) {
      ASSERT_TRUE(round % 3 != 2 && alphabet.find(' ') != std::string::npos) << list;
      continue;
    }
    ASSERT_EQ(shown, fmt::format("{}", fmt::join(text, "|"))) << call << " giving " << list;
    ++read;
  }
  EXPECT_GT(read, 2500);
}

TEST(ValueLists, WhatCannotBeReadIsRefusedWithTheCause) {
  for (const auto& [list, cause] : {std::pair("655-115-26", "one sum"),
                                    {"655+115", "one sum"},
                                    {",x\n,655\n2,115\n", "lacks a value"},
                                    {"1-6", "1..6"},
                                    {"[1 2 3 ... 7 8 9]", "left out"},
                                    {"[1, 2", "cut short"},
                                    {"1, 2]", "closes no bracket"},
                                    {"1,,2", "a value is missing"},
                                    {",roll\n0,\n1,5", "lacks a value"},
                                    {"roll\nNaN\n5", "'NaN' is not a number"},
                                    {"x: 5 6\n7", "'x:' is not a number"}}) {
    const std::string text(list);  // Clang's lambdas cannot capture a binding.
    EXPECT_REFUSED(as_read(kThousand, text), cause);
    EXPECT_REFUSED(Pattern::values(text), cause);
  }
  for (const char* list : {"0,639 0,025", "\"0,639\"", "0,5;0,25"})
    EXPECT_REFUSED(as_read("random.random()", list), "decimal comma");
  EXPECT_EQ(Results::values("random.random()", "0.5,0,0.25,1e-05,2e-05,3e-5,4e-5").size(), 7);
}

TEST(ValueLists, AnUnlikelyReadingGetsAWarning) {
  for (const auto& [list, words] : {std::pair("2,746,317,213", "thousands"),
                                    {"2 746 317 213", "thousands"},
                                    {"2.74632E+09", "rounded"},
                                    {"0\n2746317213\n478163327", "pandas"},
                                    {"0,5555\n1,6666\n2,7777", "index"}}) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, warnings_for("random.getrandbits(32)", list));
  }
  EXPECT_EQ(warnings_for(kThousand, "2,746,317,213"), "");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "any result",
                      warnings_for("random.choice('a?')", "a ?"));
}

constexpr const char* kCities = "random.choice(['New York','Paris, TX','São Paulo','Rome'])";

// A random list of strings is printed in some form, with or without a frame, and read back.
TEST(ValueLists, StringsOfSeveralWordsAreNeverTakenForHeaders) {
  const std::array<std::string, 4> cities{"New York", "Paris, TX", "São Paulo", "Rome"};
  Rng rng(2);
  for (int round = 0; round < 600; ++round) {
    const std::string mark = std::array{"", "\"", "'"}[round % 3];
    const std::string separator = std::array{"", ",", "\t", ";", "  "}[round % 5];
    const bool has_index = !separator.empty();
    std::string list = has_index ? separator + "city\n" : round % 2 == 0 ? "My cities\n\n" : "";
    std::vector<std::string> drawn(rng.between(2, 8));
    for (std::size_t row = 0; row < drawn.size(); ++row) {
      drawn[row] = cities[rng.between(0, 3)];
      list += fmt::format("{0}{1}{2}{1}\n", has_index ? std::to_string(row) + separator : "", mark,
                          drawn[row]);
    }
    ASSERT_EQ(as_read(kCities, list), fmt::format("{}", fmt::join(drawn, "|"))) << list;
  }
}

TEST(ValueLists, ALineThatCouldBeAResultIsNeverDropped) {
  EXPECT_EQ(as_read(kCities, "\"S\\u00e3o Paulo\"\n\"Rome\""), "São Paulo|Rome");
  EXPECT_EQ(as_read(kCities, "(New York, New York)\n(Rome, Rome)"), "New York|New York|Rome|Rome");
  EXPECT_EQ(as_read("random.choice([True,False])", "(True, False)\n(False, False)"),
            "True|False|False|False");
  EXPECT_EQ(as_read("random.choice(['a','a b'])", "a b\na"), "a b|a");
  EXPECT_REFUSED(as_read("random.choice(['a','b','a b'])", "a b\na"), "one result or several");
  for (const char* list : {"\u22125\n6\n7", "\u00A05\n6\n7", "“5”\n6\n7", "#5\n6\n7", "７\n6\n7",
                           ",5\n6,7\n8,9", "```5\n6\n7"})
    EXPECT_REFUSED(as_read("random.randint(-9,9)", list), "line 1: ") << list;
  for (const char* list : {"New\u00A0York\nRome", "Rome\u00A0\nRome", "\"New Yrok\"\nRome"})
    EXPECT_REFUSED(as_read(kCities, list), "line 1: ") << list;
  EXPECT_REFUSED(as_read(kThousand, "5 6\n7 8\n9 10 dtype: int64"), "line 3: ");
}

TEST(ValueLists, DecimalCommasAreNoticedAfterAnyDigits) {
  const char* const call = "random.uniform(-2000,2000)";
  for (const char* list : {"47,01\n72,83", "72,83 30,38", "-0,47", "-72,83;-30,38", "\"72,83\"",
                           "72,83, 30,38", "72,83,47,01", ";0\n0;72,83\n1;30,38", "72,0"})
    EXPECT_REFUSED(as_read(call, list), "decimal comma") << list;
  for (const char* list : {"72,83,30,38", "1.234,56"})
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "decimal comma", warnings_for(call, list));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "decimal comma",
                      warnings_for("random.randint(0,9);random.uniform(0,99)", "3 7,5"));
  for (const char* list : {"72.83,30.38", "72, 83", "72.5,30,38.5", "10..20,30..40", "0.5,1e-05"}) {
    const bool has_whole_number = std::string_view(list) == "72.5,30,38.5";
    EXPECT_EQ(warnings_for(call, list).empty(), !has_whole_number) << list;
  }
}

// Whatever the punctuation, numbered rows get a warning, or a refusal that mentions the index.
TEST(ValueLists, AFirstColumnThatCouldBeLabelsIsAlwaysNamed) {
  Rng rng(3);
  for (const char* form :
       {"{} {}", "{},{}", "{};{}", "{}\t{}", "{}. {}", "{}) {}", "{}: {}", "{}|{}", "| {} | {} |",
        "({}, {})", "[{}] {}", "#{} {}", "Roll {}: {}", "{}.0,{}", R"("{}","{}")", "{} - {}"}) {
    for (int round = 0; round < 20; ++round) {
      const std::size_t first = round % 4 == 3 ? 100 : round % 2;
      std::string list;
      for (std::size_t row = 0, rows = rng.between(first > 1 ? 3 : 2, 14); row < rows; ++row)
        list += fmt::format(fmt::runtime(form), first + row, rng.between(0, 9)) + "\n";
      std::string warnings;
      const std::string error =
          refusal([&] { warnings = warnings_for("random.randint(0,9)", list); });
      ASSERT_PRED_FORMAT2(testing::IsSubstring, "if it is an index", warnings + error) << list;
    }
  }
  for (const char* list : {"3 51\n17 92\n20 14\n41 71\n42 5", "\t7\n0\t51\n1\t92"})
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "index", warnings_for("random.randint(0,99)", list));
}

TEST(ValueLists, AFirstRowThatCouldBeLabelsIsAlwaysNamed) {
  for (const auto& [call, list] : {std::pair("random.random()", "0\n0.47\n0.72"),
                                   {"random.random()", "Title\n0\n0.47\n0.72"},
                                   {"random.randint(0,9)", "0\n7\n2"},
                                   {"random.randint(0,9)", "1\t2\n7\t2"},
                                   {"random.randint(0,9999)", "2020;2021;2022\n7;2;9"},
                                   {"random.uniform(0,100)", "50 10\n47.01 72.83"},
                                   {"sample(letters,2)", "\"x\"\n\"b\"\n\"q\""}})
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "the first line", warnings_for(call, list));
  EXPECT_REFUSED(as_read("random.randint(1,6)", "0\n4\n2"), "pandas");
}

TEST(ValueLists, TooManyRowsAreRefusedBeforeAnyIsParsed) {
  std::string list = "]\n";
  for (std::size_t row = 0; row < Pattern::kMaxValues + 2000; ++row) list += "5\n";
  EXPECT_REFUSED(Pattern::values(list), "limit of 1,000,000 values");
}

TEST(ValueLists, OrdinaryListsGetNoWarning) {
  for (const char* list : {"1\n2\n3", "0 1 2 3", "7 2\n9 4\n4 4", "1..3\n2..4\n3..5", "1,\n2,\n3",
                           "[1]\n[2]\n[3]", "[0] => 5\n[1] => 6\n[2] => 7"})
    EXPECT_EQ(warnings_for("random.randint(0,9)", list), "") << list;
  EXPECT_EQ(warnings_for("random.random()", "0.47 0.72\n0.31 0.88"), "");
}

TEST(CallSyntax, ExpressionsHaveTheirLanguagesPrecedence) {
  for (const auto& [bound, value] : {std::pair("1<<2+1", "8"),
                                     {"1<<2<<3", "32"},
                                     {"2*(3+4)-1", "13"},
                                     {"9-2**2", "5"},
                                     {"(-3)**2", "9"},
                                     {"2**3**2", "512"},
                                     {"int(1.5e+3) - -1", "1501"},
                                     {"0xe+1", "15"}})
    EXPECT_EQ(CallSequence::parse(fmt::format("random.randrange({})", bound)).text,
              fmt::format("random.randrange({})", value));
  for (const auto& [call, cause] : {std::pair("random.randint(1,6)+1<<2", "cannot follow"),
                                    {"mt19937()%1<<4", "cannot follow"},
                                    {"int(random.random()*1<<4)", "in brackets"},
                                    {"random.randrange(int(1e23))", "rounded as a float"},
                                    {"random.randrange(2**-1)", "not a whole number"},
                                    {"random.randrange(1<<2**30)", "too large"},
                                    {"random.randrange(1 2)", "not a number"},
                                    {"random.randrange(mt_getrandmax())", "not a number"},
                                    {"sample(1<<4)", "not a number"},
                                    {"random.sample([1,2],1)+1", "takes no sum"},
                                    {"random.choice([1.0,2.0])+1", "takes no sum"},
                                    {"np.random.randint(0,2**64)", "64-bit"},
                                    {"np.random.randint(-1,2**64,dtype='uint64')", "64-bit"}}) {
    const std::string text(call);  // Clang's lambdas cannot capture a binding.
    EXPECT_REFUSED(CallSequence::parse(text), cause) << text;
  }
  EXPECT_REFUSED(CallSequence::parse("mt_rand(0," + std::string(100'000, '-') + "1)"),
                 "too deeply");
}

TEST(CallSyntax, NumbersAreReadAsTheirLanguageReadsThem) {
  EXPECT_EQ(CallSequence::parse("mt_rand(0000,0777);").text, "mt_rand(0,511)");
  EXPECT_EQ(CallSequence::parse("mt_rand(-010, 0b11 * 0o10 + 0x10)").text, "mt_rand(-8,40)");
  EXPECT_EQ(CallSequence::parse("random.randint(00, 2**4 + 2**3)").text, "random.randint(0,24)");
  EXPECT_REFUSED(CallSequence::parse("mt_rand(0,0999)"), "octal");
  EXPECT_REFUSED(CallSequence::parse("random.randint(0,0777)"), "leading zero");
  EXPECT_REFUSED(CallSequence::parse("np.random.default_rng().integers(1,7)"), "PCG64");
  std::string warning;
  EXPECT_EQ(
      CallSequence::parse("mt_rand(0,2^32-1)", [&](const std::string& line) { warning = line; })
          .text,
      "mt_rand(0,4294967295)");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "XOR", warning);
}

}  // namespace
}  // namespace ens::test
