#include "synth/ensemencer/printer.hpp"

#include "lang/ensemencer/interpreter.hpp"
#include "support/backends.hpp"
#include "synth/ensemencer/proof.hpp"

namespace ens::synth {
namespace {

TEST(Printer, PrintsAnyBytesAndHalts) {
  test::Rng rng(1);
  for (const std::size_t length : {0, 1, 2, 30, 4097}) {
    const std::string bytes = rng.text(length);
    Ensemencer interpreter(write_printer(bytes, {1, kDefaultPrinterMaxSkip, 2}).text);
    EXPECT_EQ(interpreter.run(1'000'000), Status::halted);
    EXPECT_EQ(interpreter.output(), bytes);
  }
}

// The text is two pieces long. The small skip budget keeps the search shallow, and so quick.
TEST(Printer, TheProgramDoesNotDependOnTheThreadCount) {
  const std::string bytes = test::Rng(3).text(4200);
  const std::string program = write_printer(bytes, {1, 10'000, 2}).text;
  EXPECT_EQ(program, write_printer(bytes, {1, 10'000, 1}).text);
  Ensemencer interpreter(program);
  EXPECT_EQ(interpreter.run(1'000'000), Status::halted);
  EXPECT_EQ(interpreter.output(), bytes);
}

TEST(Printer, KeepsToItsSkipBudget) {
  const std::string bytes = test::Rng(2).text(200);
  for (const std::uint64_t budget : {100'000, 2'000'000}) {
    EXPECT_LE(write_printer(bytes, {1, budget, 1}).discarded, budget);
  }
}

TEST(Printer, TakesWhatTheFieldOffersForNothing) {
  EXPECT_EQ(write_printer(test::true_bytes(0, 7, 9), {1, kDefaultPrinterMaxSkip, 1}).text,
            "7.........!");
}

TEST(Proof, RejectsAWrongPrinter) {
  EXPECT_EQ(prove_printer("2.!", "\xB7"), 2);
  for (const char* wrong : {"1.!", "2.", "2.#!", "2..!", "2.<#", "2.<<#", "2.>#"}) {
    EXPECT_THROW(prove_printer(wrong, "\xB7"), RunError) << wrong;
  }
}

}  // namespace
}  // namespace ens::synth
