// How calls and their results are read, and what is refused.
#include "calls/results.hpp"

#include <fmt/format.h>

#include "search/active_targets.hpp"
#include "support/backends.hpp"

namespace ens::test {
namespace {

bool gives(const char* call, std::uint64_t seed, const std::string& list) {
  Query query;
  query.results = Results::values(call, list);
  return matches(query, seed);
}

void expect_refused(const char* call, const char* words) {
  EXPECT_REFUSED(CallSequence::parse(call), words) << call;
}

TEST(Results, AreReadAsPeopleHaveThem) {
  for (const char* list : {"4,2,6", "[4, 2, 6]", "4 2 6\n", "4\r\n2\r\n6\r\n", "(4, 2, 6,)",
                           "array([4, 2, 6])", "[4 2 6]", "4 ? 5..6"}) {
    Query query;
    query.results = Results::values("random.randint(1, 6)", list);
    EXPECT_EQ(query.results.size(), 3) << list;
    EXPECT_TRUE(matches(query, 2024)) << list;
    EXPECT_FALSE(matches(query, 2024, 1)) << list;
  }
}

TEST(Results, AFractionMatchesRoundedOrCut) {
  const auto is_first_of_31 = [](const char* fraction) {
    Query query;
    query.results = Results::values("random.random()", fraction);
    return matches(query, 31);
  };
  for (const char* right : {"0.01227824739797545", "0.0122", "0.0123", "1.228e-2", ".01", "0.0"})
    EXPECT_TRUE(is_first_of_31(right)) << right;
  for (const char* wrong : {"0.01227824739797556", "0.0121", "0.0124", "0.01220", "0.02"})
    EXPECT_FALSE(is_first_of_31(wrong)) << wrong;
}

TEST(Results, WhatNoCallGivesIsRefused) {
  EXPECT_REFUSED(Results::values("random.normalvariate(0,1)", "1"), "random.randint(a,b)");
  EXPECT_REFUSED(Results::values("random.randint(1,6)", "1 7"), "1 to 6");
  EXPECT_REFUSED(Results::values("np.random.randint(1,6)", "6"), "1 to 5");
  EXPECT_REFUSED(Results::values("mt_rand()", "-1"), "0 to 2");
  EXPECT_REFUSED(Results::values("mt_rand(0,2**32)", "1"), "versions differ");
  EXPECT_REFUSED(Results::values("random.randrange(2**4096)", "1"), "2^4096-1");
  for (const char* escaped : {"u12", "u12g4", "ud800", "U00110000", "UFFFFFFFF"})
    EXPECT_REFUSED(CallSequence::parse(fmt::format(R"(random.choice('\{}'))", escaped)),
                   "code of a character");
  EXPECT_REFUSED(Results::values("random.random()", "1.5"), "1.5");
  EXPECT_REFUSED(Results::text("random.choice('abc')", "abd"), "d");
}

TEST(Results, FractionsMatchHoweverTheyArePrinted) {
  for (const char* right :
       {"[1] 0.9148060 0.9370754\n[3] 0.2861395", "c(0.914806043496355, 0.937075413297862)",
        "9.148e-01 .93", "[1] 0.91 [1] 0.94"})
    EXPECT_TRUE(gives("runif(3)", 42, right)) << right;
  EXPECT_FALSE(gives("runif(3)", 42, "0.914807"));
  // Python gives -97.54435052040491 for the one, and 97.54435052040491 for the other.
  for (const char* right :
       {"97.54435052040491", "97.5", "98", "97", "9.75e+01", "1e+02", "97.5..97.6"}) {
    EXPECT_TRUE(gives("random.uniform(100,-100)", 31, right)) << right;
    EXPECT_FALSE(gives("random.uniform(-100,100)", 31, right)) << right;
  }
  for (const char* right : {"-97.54435052040491", "-97.5", "-98", "-97", "-97.6..-97.5"})
    EXPECT_TRUE(gives("random.uniform(-100,100)", 31, right)) << right;
  for (const char* wrong : {"-97.6", "-96", "-99", "-97.543"})
    EXPECT_FALSE(gives("random.uniform(-100,100)", 31, wrong)) << wrong;
}

TEST(Results, EachSpellingOfACallHasOneText) {
  for (const auto& [given, text] :
       {std::pair("random.sample(k=3, population=list(range(1, 50)))",
                  "random.sample(range(1,50),3)"),
        {"random.randrange(1, step=1, stop=7) ; random.random();",
         "random.randrange(1,7);random.random()"},
        {"random.choices(string.digits + \"a b\", k=2)",
         R"(random.choices('0123456789a\x20b',k=2))"},
        {"random.shuffle((1, 2.50, 'x',))", "random.shuffle([1,2.5,'x'])"},
        {"int(6 * random.random()) + 1", "int(random.random()*6)+1"},
        {"np.random.choice([1, 2.5], (2, 3))", "numpy.random.choice([1.0,2.5],size=6)"},
        {"np.random.randint(6, size=None, dtype=np.int64)", "numpy.random.randint(6)"},
        {"np.random.rand(2, 5)", "numpy.random.rand(10)"},
        {"np.random.normal(scale=2.50, size=(2, 3))", "numpy.random.normal(0,2.5,size=6)"},
        {"random.gauss(sigma=1e-9)", "random.gauss(0,1e-09)"},
        {"rnorm(3, mean = 0, sd = 1)", "rnorm(3)"},
        {"rand(max: 6, min: 1)", "rand(1,6)"},
        {"mt_rand() % (6 - 1 + 1) - 010", "mt_rand()%6-8"},
        {"uniform_int_distribution<unsigned>(1u, 6u)(rng)",
         "std::uniform_int_distribution<int>(1,6)"},
        {"Random.rand()", "Random.rand"},
        {"Random.rand(0xE..int(1e3))", "Random.rand(14..1000)"},
        {"sample(rep = T, x = 1:6, 010L)", "sample(1:6,10,replace=TRUE)"},
        {"sample(5:5)", "sample(1:5)"}})
    EXPECT_EQ(CallSequence::parse(given).text, text);
}

TEST(Results, WhatIsNotModelledIsRefusedWithTheNearestThatIs) {
  for (const auto& [call, words] :
       {std::pair("random.choices('ab',weights=[2,1],k=5)", "repeat each item"),
        {"random.choices('ab',[2,1])", "weights are not"},
        {"random.sample('ab',2,counts=[2,1])", "weights are not"},
        {"np.random.choice(2,p=[.2,.8])", "numpy.random.rand()"},
        {"sample(2,5,TRUE,prob=c(.2,.8))", "runif(1)"},
        {"std::normal_distribution<double>(0,1)", "normal variates"},
        {"random.seed('abc');random.random()", "string seed"},
        {"std::mt19937(std::seed_seq{1,2})", "seed_seq is not"},
        {"randi(6)", "int(numpy.random.rand()*k)+1"},
        {"rng(42);rand", "MATLAB"},
        {"rng.choice(5)", "PCG64"},
        {"rng.rand(3)", "write numpy.random.rand(3) for NumPy"},
        {"rng.randint(1,7)", "random.randint(1,7) for Python, or numpy.random.randint(1,7) for"},
        {"int(state.rand()*6)", "write int(numpy.random.rand()*6) for NumPy"},
        {"rng()%6", "mt19937()%n"},
        {"torch.randn(3)", "PyTorch"},
        {"randint(1,6)", "random.randint(1,6) for Python, or numpy.random.randint(1,6) for NumPy"},
        {"rand(6)", "numpy.random.rand(6) for NumPy, or Random.rand(6) for Ruby"},
        {"shuffle([1,2])", "random.shuffle([1,2]) for Python"},
        {"mt_rand();runif(1)", "a generator of its own"},
        {"np.random.randint(6,dtype=np.uint8)", "fewer than 32 bits"}})
    expect_refused(call, words);
  EXPECT_EQ(CallSequence::parse("random.choice(['torch','seed'])").calls.size(), 1);
}

TEST(Results, AnUnknownCallIsRefusedWithTheFewNearestToIt) {
  for (const auto& [call, nearest] :
       {std::pair("random.randit(1,6)", "are random.randint(a,b) for Python, "),
        {"np.random.permute(5)", "are numpy.random.permutation(n) for NumPy, "},
        {"numpy.random.guass()", "random.gauss(mu,sigma) for Python"},
        {"mtrand()", "are mt_rand(a,b) for PHP, "},
        {"std::uniform_real_distribution<double>(0,1)", "are std::uniform_int_distribution"},
        {"rlnorm(3)", "are rnorm(k) for R, "}}) {
    expect_refused(call, nearest);
    try {
      (void)CallSequence::parse(call);
    } catch (const InputError& error) {
      EXPECT_LT(std::string_view(error.what()).size(), 260) << error.what();
    }
  }
}

// Each of these means something else in its language than a careless reading would take it for.
TEST(Results, NoCallIsMisread) {
  for (const auto& [call, words] : {std::pair("mt19937()%6*2", "in brackets"),
                                    {"sample(1:5-1)", "in brackets"},
                                    {"int(random.random()*6+1)", "int(random.random()*n)+a"},
                                    {"random.randint(1,6)%2", "plain bits"},
                                    {"random.random()+1", "one whole number"},
                                    {"random.randint(1,a=6)", "twice"},
                                    {"random.randrange(6,step=2)", "only with a stop"},
                                    {"random.choice(letters)", "not a population"},
                                    {"Random.rand(1.0..2)", "fractions"},
                                    {"Random.rand(2*1e3)", "fractions"},
                                    {"Random.rand(1..1e3+1)", "fractions"},
                                    {"Random.rand((1_0.0)...1e+3)", "fractions"},
                                    {"mt19937(42)", "the seed is what"},
                                    {"random.sample('abc',4)", "more items than"}})
    expect_refused(call, words);
  EXPECT_REFUSED(Results::values("random.shuffle([1,2,2])", "1 2 1"), "no item twice");
  EXPECT_REFUSED(Results::values("random.randrange(0,9,2)", "3"), "steps of 2");
}

TEST(Results, ASumWrapsRoundAsItsDtypeDoes) {
  const char* const call = "np.random.randint(0,2**31,size=4,dtype=np.int32)+2**30";
  EXPECT_TRUE(gives(call, 7, "1401483439 2050155716 -2018983399 -1851250186"));
  // This range has results from both sides of the wrap, and leaves out those between them.
  EXPECT_TRUE(gives(call, 7, "-1900000000..1500000000 ? ? -1900000000..1500000000"));
  EXPECT_FALSE(gives(call, 7, "? -1900000000..1500000000"));
  EXPECT_FALSE(gives(call, 7, "? ? -1900000000..1500000000"));
  EXPECT_REFUSED(Results::values(call, "2275983897"), "wrapping round");
  EXPECT_REFUSED(Results::values(call, "0"), "wrapping round");
  for (const char* ambiguous :
       {"np.random.randint(0,2**31,dtype=np.int32)+2**30", "np.random.randint(0,9,4,'uint32')+-5",
        "np.random.randint(0,9,4,'int32')+2**31"})
    expect_refused(ambiguous, "versions differ");
}

TEST(Results, AListHasAMillionItemsAtMostAndARangeIsNotLaidOut) {
  for (const char* call : {"random.shuffle(range(10**6+1))", "random.choices('a',k=10**18)",
                           "np.random.rand(1001,1000)", "np.random.choice(10**12,2,replace=False)",
                           "shuffle(range(0,10**6))", "sample(1e9)", "runif(1e7)"})
    EXPECT_REFUSED(CallSequence::parse(call), "1,000,000 items");
  std::string list = "random.choice([";
  for (int i = 0; i <= 1'000'000; ++i) list += "1,";
  EXPECT_REFUSED(CallSequence::parse(list + "])"), "1,000,000 items");
  for (const char* call : {"random.sample(range(10**18),2)", "np.random.choice(10**18,2)",
                           "sample(1e7,2)", "sample(2e9,2)"})
    EXPECT_TRUE(gives(call, 1, "? ?")) << call;
}

TEST(Results, AWholeShuffleGivesEveryDraw) {
  const auto share_replayed = [](const char* call, const char* list) {
    Query query;
    query.results = Results::values(call, list);
    return std::pair(ActiveTargets(query, {}).density(), chances_of(query)[0]);
  };
  for (const char* call : {"random.shuffle(range(6))", "np.random.permutation(6)",
                           "shuffle(range(0,5))", "sample(0:5)"}) {
    const auto [share, chance] = share_replayed(call, "4 0 2 5 1 3");
    EXPECT_NEAR(share, 1.0 / 720, 1e-6) << call;
    EXPECT_NEAR(chance, 1.0 / 720, 1e-12) << call;
  }
  EXPECT_NEAR(share_replayed("np.random.permutation(100)", "68 56 78").first, 1.0 / (100 * 99 * 98),
              1e-7);
  EXPECT_EQ(share_replayed("np.random.permutation(200)", "68 156 178").first, 1);
}

}  // namespace
}  // namespace ens::test
