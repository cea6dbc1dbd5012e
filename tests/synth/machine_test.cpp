#include <algorithm>
#include <deque>
#include <map>

#include "cpu/device.hpp"
#include "lang/ensemencer/interpreter.hpp"
#include "support/backends.hpp"
#include "support/scratch_file.hpp"
#include "synth/ensemencer/compiler.hpp"
#include "synth/ensemencer/constructions.hpp"
#include "synth/ensemencer/equivalence.hpp"
#include "synth/ensemencer/explain.hpp"
#include "synth/ensemencer/proof.hpp"
#include "synth/ensemencer/table_format.hpp"

namespace ens::synth {
namespace {

using test::Rng;

constexpr Options kQuick{1, kDefaultMachineMaxSkip, 2};

std::string compiled(const Table& table, const Options& options = kQuick) {
  DeviceSet device_set({open_cpu(options.threads)});
  return compile(table, options, device_set).text;
}

/// Returns a machine whose inputs are the lowest bytes, which are also the seeds that states are
/// given, so that the two may clash.
Machine random_machine(Rng& rng, int states, int symbols, std::size_t longest_output) {
  Machine machine(states);
  for (int state = 0; state < states; ++state) {
    for (int symbol = 0; symbol < symbols; ++symbol) {
      if (symbol > 0 && rng.one_in(5)) continue;
      const int next = symbol == 0     ? (state + 1) % states
                       : rng.one_in(9) ? kHalt
                                       : static_cast<int>(rng.between(0, states - 1));
      machine[state].push_back({static_cast<std::uint8_t>(symbol),
                                rng.text(rng.between(0, rng.one_in(6) ? longest_output : 1)),
                                next});
    }
  }
  return machine;
}

/// Runs `machine` and `program` side by side on random inputs, with no help from the prover.
void expect_same_behaviour(const Machine& machine, const std::string& program, Rng& rng) {
  for (int walk = 0; walk < 4; ++walk) {
    Ensemencer interpreter(program);
    ASSERT_EQ(interpreter.run(1'000'000), Status::needs_input);
    for (int step = 0, state = 0; step < 25 && state != kHalt; ++step) {
      const Transition& taken = machine[state][rng.between(0, machine[state].size() - 1)];
      interpreter.feed(taken.input);
      state = taken.next;
      ASSERT_EQ(interpreter.run(1'000'000), state == kHalt ? Status::halted : Status::needs_input);
      ASSERT_EQ(std::exchange(interpreter.output(), {}), taken.output);
    }
  }
}

TEST(Machines, RandomOnesBehaveAsTheirTablesSay) {
  Rng rng(1);
  for (int round = 0; round < test::scaled_rounds(16); ++round) {
    SCOPED_TRACE(round);
    const Machine machine = random_machine(rng, static_cast<int>(rng.between(1, 6)),
                                           static_cast<int>(rng.between(1, 6)), 12);
    expect_same_behaviour(machine, compiled(machine), rng);
  }
}

// With hundreds of branches, some are sure to start a few offsets before a parked one of their
// seed.
TEST(Machines, LargeOnesToo) {
  Rng rng(2);
  for (const auto& [states, symbols] : {std::pair(30, 30), {1, 256}, {256, 2}}) {
    const Machine machine = random_machine(rng, states, symbols, 9);
    expect_same_behaviour(machine, compiled(machine), rng);
  }
}

TEST(Machines, ParkingWorksWithFewBranches) {
  Rng rng(3);
  FieldCache fields;
  for (int round = 0; round < 10; ++round) {
    const Machine machine = random_machine(rng, static_cast<int>(rng.between(1, 9)),
                                           static_cast<int>(rng.between(1, 11)), 30);
    expect_same_behaviour(machine, write_with_parking(machine, 5, kQuick, fields), rng);
  }
}

/// Returns a machine in which every state has every input, and rows write input bytes to the
/// buffer: about one for each that they read.
Machine random_feeding_machine(Rng& rng, int states, int symbols, bool appends) {
  std::string alphabet;
  for (int symbol = 0; symbol < symbols; ++symbol) alphabet += static_cast<char>(symbol);
  const auto some = [&] { return rng.text(rng.one_in(3) ? rng.between(1, 2) : 0, alphabet); };
  Machine machine(states);
  for (auto& rows : machine) {
    for (const char input : alphabet) {
      Transition& row = rows.emplace_back(
          Transition{static_cast<std::uint8_t>(input), rng.text(rng.between(0, 1), "ab"), kHalt});
      if (rng.one_in(12)) continue;
      row.next = static_cast<int>(rng.between(0, states - 1));
      row.push = some();
      if (appends) row.append = some();
    }
  }
  return machine;
}

struct Simulated {
  std::string output;
  bool has_ended;
};

Simulated simulate(const Machine& machine, std::string_view input, int steps) {
  std::deque<char> buffer;
  std::string output;
  for (int state = 0; steps > 0; --steps) {
    if (state == kHalt || (buffer.empty() && input.empty())) return {output, true};
    const auto byte = static_cast<std::uint8_t>(buffer.empty() ? input.front() : buffer.front());
    buffer.empty() ? input.remove_prefix(1) : buffer.pop_front();
    const Transition& row = *std::find_if(machine[state].begin(), machine[state].end(),
                                          [&](const Transition& t) { return t.input == byte; });
    output += row.output;
    for (const char appended : row.append) buffer.push_back(appended);
    std::for_each(row.push.rbegin(), row.push.rend(), [&](char c) { buffer.push_front(c); });
    state = row.next;
  }
  return {output, false};
}

void expect_as_simulated(const Machine& machine, const std::string& program, Rng& rng) {
  std::string input;
  while (input.size() < 8) input += static_cast<char>(rng.between(0, machine[0].size() - 1));
  const Simulated expected = simulate(machine, input, 40);
  Ensemencer interpreter(program);
  for (Status status = Status::running; status != Status::halted;) {
    if (!expected.has_ended && interpreter.output().size() >= expected.output.size()) break;
    status = interpreter.run(1);
    if (status != Status::needs_input) continue;
    input.empty() ? interpreter.end_input() : interpreter.feed(input.front());
    input.erase(0, 1);
  }
  EXPECT_EQ(interpreter.output(), expected.output);
}

TEST(Machines, StacksAndQueuesActAsASimulationDoes) {
  Rng rng(6);
  FieldCache fields;
  for (int round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    const int most = round == 0 ? 25 : 4;
    const Machine machine =
        random_feeding_machine(rng, static_cast<int>(rng.between(most / 4, most)),
                               static_cast<int>(rng.between(most / 2, most)), round % 3 != 1);
    const std::string program =
        round % 2 == 0 ? write_with_parking(machine, 6, kQuick, fields) : compiled(machine);
    EXPECT_TRUE(find_simulation(program, machine));
    for (int walk = 0; walk < 3; ++walk) expect_as_simulated(machine, program, rng);
  }
}

TEST(Responses, AreWhatASimulationGives) {
  Rng rng(7);
  std::array<int, 2> endless_and_ended{};
  for (int round = 0; round < 3000; ++round) {
    const bool appends = round % 2 == 0;
    const Machine machine = random_feeding_machine(rng, 3, 2, appends);
    const Transition response =
        respond(machine[0][0], row_finder_for(machine), RunUntil::buffer_is_empty, 2000);
    const Simulated expected = simulate(machine, std::string(1, '\0'), 2100);
    if (response.next == kUndecided) {
      ASSERT_TRUE(appends) << round;
      continue;
    }
    ASSERT_EQ(response.next != kEndless, expected.has_ended) << round;
    std::string output = response.output;
    while (!response.repeated.empty() && output.size() < expected.output.size())
      output +=
          response.repeated[(output.size() - response.output.size()) % response.repeated.size()];
    ASSERT_EQ(output, expected.output) << round;
    ++endless_and_ended.at(expected.has_ended ? 1 : 0);
  }
  EXPECT_GT(std::min(endless_and_ended[0], endless_and_ended[1]), 100);
}

TEST(Explanations, OfACompiledMachineAreThatMachineMinimised) {
  Rng rng(8);
  for (int round = 0; round < 8; ++round) {
    Machine machine = random_feeding_machine(rng, 1 + round, 2, false);
    for (auto& rows : machine) {
      for (Transition& row : rows) row.push.clear();
    }
    const Table explanation = explain(compiled(machine), {"\0\1", 2}, kDefaultMaxResponseSteps);
    EXPECT_EQ(explanation.machine, minimise(machine, kMaxStates));
    EXPECT_EQ(read_table(test::ScratchFile(format_csv(explanation)).path()).machine,
              explanation.machine);
  }
}

TEST(Counterexamples, AreShortest) {
  Machine counter{
      {{'a', "", 1}, {'b', "", 0}}, {{'a', "", 2}, {'b', "", 0}}, {{'a', "!", 0}, {'b', "", 0}}};
  const std::string program = compiled(counter);
  EXPECT_FALSE(find_counterexample(program, counter, kDefaultMaxResponseSteps));
  counter[2][1].next = 2;
  const Counterexample found =
      find_counterexample(program, counter, kDefaultMaxResponseSteps).value_or(Counterexample());
  EXPECT_EQ(found.input, "aaba");
  EXPECT_EQ(found.program.output, "");
  EXPECT_EQ(found.machine.output, "!");
}

TEST(Machines, TheProgramDoesNotDependOnTheThreadCount) {
  Rng rng(4);
  const Machine machine = random_machine(rng, 3, 3, 2);
  EXPECT_EQ(compiled(machine, {2, kDefaultMachineMaxSkip, 1}),
            compiled(machine, {2, kDefaultMachineMaxSkip, 3}));
}

TEST(Machines, ALargerBudgetNeverGivesALongerProgram) {
  Rng rng(9);
  for (int round = 0; round < test::scaled_rounds(8); ++round) {
    const Machine machine = random_machine(rng, static_cast<int>(rng.between(1, 3)), 6, 2);
    EXPECT_LE(compiled(machine, {1, kDefaultMachineMaxSkip + rng.between(1, 20'000'000), 1}).size(),
              compiled(machine).size());
  }
}

/// Returns, for each pair of bytes that the inputs 0 and 1 can print by a program of `#`, up to
/// four digits and `?`, and `.`, the length of the shortest such program.
std::map<std::string, std::size_t> tiny_programs_by_output() {
  std::map<std::string, std::size_t> lengths;
  std::vector<std::string> middles{""};
  Ensemencer interpreter;
  for (std::size_t done = 0; done < middles.size(); ++done) {
    const std::string middle = middles[done];
    interpreter.load("#" + middle + ".");
    interpreter.feed('0');
    interpreter.run(100);
    const bool prints_once = interpreter.output().size() == 1;
    interpreter.feed('1');
    interpreter.run(100);
    if (prints_once && interpreter.output().size() == 2)
      lengths.emplace(interpreter.output(), middle.size() + 2);
    for (const char byte : std::string_view(middle.size() < 4 ? "0123456789?" : ""))
      middles.push_back(middle + byte);
  }
  return lengths;
}

TEST(Machines, NoTinyProgramBeatsAMap) {
  Rng rng(10);
  FieldCache fields;
  int checked = 0;
  for (const auto& [outputs, length] : tiny_programs_by_output()) {
    if (!rng.one_in(40)) continue;
    const Machine machine{{{'0', outputs.substr(0, 1), 0}, {'1', outputs.substr(1), 0}}};
    const std::string program = write_by_enumeration(machine, kQuick, fields).value_or("");
    ASSERT_LE(program.size(), length);
    ASSERT_TRUE(find_simulation(program, machine)) << program;
    ++checked;
  }
  EXPECT_GT(checked, 100);
  EXPECT_EQ(compiled(map_table({"0=r", "1=U"})), "#13?9.");
}

TEST(Machines, StatesThatActAlikeAreJoined) {
  const Machine machine{
      {{'a', "x", 1}}, {{'a', "y", 2}}, {{'a', "x", 3}}, {{'a', "y", 0}}, {{'b', "", 0}}};
  EXPECT_EQ(minimise(machine, 256).value_or(Machine()).size(), 2);
  EXPECT_FALSE(minimise(machine, 1));
}

TEST(Machines, TooLargeOnesAreRefusedWithTheirCost) {
  Machine counter(kMaxStates + 1);
  for (int state = 0; state < std::ssize(counter); ++state) {
    counter[state].push_back(
        {'a', state == 0 ? "!" : "", (state + 1) % static_cast<int>(counter.size())});
  }
  EXPECT_REFUSED(compiled(counter), "limit of 256; its estimated cost");
  EXPECT_REFUSED(compiled(Machine{{{'a', std::string(kMaxRowBytes + 1, 'x'), 0}}}), "4,097 bytes");
}

TEST(MachineTables, FaultsNameTheirLine) {
  const auto read = [](const std::string& rows) {
    return read_table(test::ScratchFile("state,input,output,next\na,0,x,a\n" + rows).path())
        .machine;
  };
  EXPECT_REFUSED(read("a,1,,a\na,\\x30,y,a\n"), "line 4: the input '0' is repeated");
  EXPECT_REFUSED(read("a,1,y,b\n"), "line 3: the next state 'b' is unknown");
  EXPECT_REFUSED(read("a,10,y,a\n"), "line 3: the input '10' has 2 bytes");
  EXPECT_REFUSED(read("a,\xC3\xA9,y,a\n"), "has 2 bytes");
  EXPECT_REFUSED(read("a,1,\\q,a\n"), "line 3");
  EXPECT_EQ(read("a,\",\",\\t\\\\ \\xff,halt\n")[0][0].output, "\t\\ \xFF");
}

TEST(Proof, AcceptsThePublishedCatAndNothingNearIt) {
  const Table cat = map_table({"0=0", "1=1"});
  EXPECT_EQ(prove_machine("#86622.", cat), 86622);
  for (const char* wrong : {"#86621.", "#86622..", "#86622.!", ".#86622.", "#86622.#", "-",
                            "#86622.1", "#86622.>", "#86622.<"}) {
    EXPECT_THROW(prove_machine(wrong, cat), RunError) << wrong;
  }
}

// The largest machines need this, where one branch stays parked through all the other states' code.
TEST(Proof, FollowsAnyNumberOfSegmentsToTheNextRead) {
  std::string program = "#86622.<";
  for (int segment = 0; segment < 100'001; ++segment) program += "1<#";
  const Table cat = map_table({"0=0", "1=1"});
  EXPECT_EQ(prove_machine(program + "#", cat), 86622 + 100'001);
  EXPECT_FALSE(find_simulation(program + "#.", cat));
  EXPECT_FALSE(find_simulation("#86622.<<", cat));
}

TEST(Proof, ReachesEveryTransition) {
  Rng rng(5);
  const Machine machine = random_machine(rng, 4, 3, 2);
  const std::string program = compiled(machine);
  for (std::size_t state = 0; state < machine.size(); ++state) {
    for (std::size_t i = 0; i < machine[state].size(); ++i) {
      Machine changed = machine;
      changed[state][i].output += '!';
      EXPECT_THROW(prove_machine(program, changed), RunError);
      if (machine[state][i].next == kHalt) continue;
      for (const auto column : {&Transition::push, &Transition::append}) {
        changed = machine;
        changed[state][i].*column = '\1';
        EXPECT_THROW(prove_machine(program, changed), RunError);
      }
    }
  }
}

}  // namespace
}  // namespace ens::synth
