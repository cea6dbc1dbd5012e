#include "fuzz/subjects.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/number.hpp"
#include "base/numeric.hpp"
#include "base/text.hpp"
#include "base/utf8.hpp"
#include "lang/braintwist/interpreter.hpp"
#include "lang/ensemencer/interpreter.hpp"
#include "lang/seed/interpreter.hpp"
#include "registry/output_models.hpp"
#include "store/call_hits.hpp"
#include "store/checkpoint.hpp"
#include "store/hit_reader.hpp"
#include "store/json.hpp"
#include "store/seed_list.hpp"
#include "store/target_list.hpp"
#include "support/scratch_file.hpp"
#include "synth/braintwist/brainfuck.hpp"
#include "synth/ensemencer/offset_search.hpp"
#include "synth/ensemencer/table_format.hpp"

namespace ens::test {
namespace {

void require(bool holds, const std::string& property) {
  if (!holds) throw std::logic_error("this does not hold: " + property);
}

/// Removes and returns the first byte of `input`, which chooses among a subject's parsers.
char take_choice(std::string_view& input) {
  if (input.empty()) throw InputError("no parser is chosen");
  const char choice = input.front();
  input.remove_prefix(1);
  return choice;
}

void fuzz_number(std::string_view input) {
  switch (take_choice(input)) {
    case 't': require(parse_seconds(input) >= 0, "a time is not negative"); break;
    case 'b': parse_byte_size(input); break;
    case 'n': parse_constraint(input); break;
    case '/': require(Shard::parse(input).of(1000).end <= 1000, "a shard is inside"); break;
    case 's': {
      const SearchSpace space(parse_seeds(input, {Generator::mt19937_64}), 1, kMaxU64);
      require(space.seeds() > 0, "a list has seeds");
      break;
    }
    default: {
      const Integer number = parse_integer(input);
      require(number >= 0, "a number is not negative");
      require(parse_integer("0x" + number.get_str(16)) == number, "a number reads back");
    }
  }
}

void fuzz_pattern(std::string_view input) {
  const char choice = take_choice(input);
  const Pattern pattern = choice == 'x'   ? Pattern::hex(input)
                          : choice == 'p' ? Pattern::parity(input)
                          : choice == 'v' ? Pattern::values(input)
                          : choice == 'b' ? Pattern::brainfuck(input)
                                          : Pattern::text(input, choice == 'i');
  require(pattern.size() > 0 && pattern.size() <= Pattern::kMaxValues, "the length is in range");
  const Pattern anything(std::vector<ValueTest>(pattern.size()));
  require((pattern & anything).size() == pattern.size(), "a wildcard contradicts nothing");
  for (const ValueTest& test : pattern.tests()) {
    require((test.bits & ~test.mask) == 0 && test.low <= test.high, "each test can pass");
  }
}

/// Parses `text` as the results of `call`: characters, hex, a token that is followed by a line end
/// and its alphabet, or a list.
Results results_in_form(char choice, const std::string& call, std::string_view text) {
  const Warn explain = [](const std::string& line) {
    require(line.size() < 2000 && is_utf8(line), "a reading is shown as short text");
  };
  const std::size_t line_end = text.find('\n');
  switch (choice) {
    case 't': return Results::text(call, text);
    case 'x': return results_of_hex(call, text, explain);
    case 'a':
      return results_of_token(call, text.substr(0, line_end), text.substr(line_end + 1), explain);
    default: return results_of_values(call, text, explain);
  }
}

/// After its first byte, `input` is a call, a line end, and the text for results_in_form().
void fuzz_call(std::string_view input) {
  const char choice = take_choice(input);
  const CallSequence call = CallSequence::parse(input.substr(0, input.find('\n')));
  require(CallSequence::parse(call.text).text == call.text, "a call reads back");
  require(call.text.find(' ') == std::string::npos, "a call is one cell of a table");
  Field field(1);
  const std::vector<Integer> drawn = call.draw([&] { return field.next(); }, 3);
  for (const HitFormat format : {HitFormat::table, HitFormat::csv, HitFormat::jsonl}) {
    const std::string cell =
        format == HitFormat::csv ? call.show(drawn) : write_results(call, call.show(drawn), format);
    Query query;
    try {
      query.results = read_results(call, cell, format);
    } catch (const InputError&) {
      require(false, "a hit's results can be read");
    }
    require(output_model_of(query).matched_length({{}, {}, drawn}, query) == 3,
            "a hit's results read back");
  }
  const std::string_view rest = input.substr(std::min(input.find('\n'), input.size() - 1) + 1);
  const Results results = results_in_form(choice, call.text, rest);
  const std::vector<ResultRange>& ranges = results.details().ranges;
  call.for_each_result(ranges.size(), [&](const Outcomes& outcomes, std::size_t i) {
    require(
        0 <= ranges[i].low && ranges[i].low <= ranges[i].high && ranges[i].high < outcomes.count(),
        "a wanted result is possible");
  });
  require(chance_of(call, ranges) <= 1, "its chance is no more than 1");
  value_tests(call, ranges);
}

void fuzz_seed(std::string_view input) {
  const SeedProgram program = SeedProgram::parse(read_program(ScratchFile(input).path()));
  require(SeedProgram::parse(program.text()).seed == program.seed, "a program reads back");
  require(SeedDecoder(program.seed).decode(3).size() == 3, "any seed decodes");
}

void fuzz_table(std::string_view input) {
  const synth::Machine machine = synth::read_table(ScratchFile(input).path()).machine;
  for (const auto& state : machine) {
    require(!state.empty(), "each state has a row");
    for (const synth::Transition& row : state) {
      require(row.next >= synth::kHalt && row.next < std::ssize(machine), "a next state exists");
      require(unescape(escape(row.output)) == row.output, "an output reads back");
    }
  }
  if (!machine.empty()) {
    // The formatter takes no pushes, and names the states itself, so the first is tried alone.
    synth::Machine alone{machine[0]};
    for (synth::Transition& row : alone[0])
      row = {.input = row.input, .output = row.output, .next = std::min(row.next, 0)};
    const ScratchFile shortened(synth::format_csv(alone, synth::RowStyle::shortened));
    require(synth::read_table(shortened.path()).machine == alone, "a shortened table reads back");
  }
  require(machine.empty() || synth::minimise(machine, machine.size()).has_value(),
          "minimising adds no state");
}

void fuzz_seeds_file(std::string_view input) {
  const ValueSource source{Generator::mt19937, Seeding::python};
  const std::vector<SeedRange> seeds = read_seeds(ScratchFile(input).path(), source, {});
  require(!seeds.empty(), "a file never stands for all seeds");
  for (const SeedRange& range : seeds) require(range.first <= range.last, "a range is not empty");
}

void fuzz_targets(std::string_view input) {
  for (const std::string& target : read_targets(ScratchFile(input).path())) {
    const ScratchFile saved("n,target\n1," + to_csv_text(target));
    TextReader text(saved.path());
    TableReader table(text, {"target"});
    require(table.next_row() && from_csv_text(table[0].text) == target, "our CSV reads back");
  }
}

void fuzz_hits(std::string_view input) {
  const ScratchFile file(input);
  HitReader reader(file.path());
  while (const auto saved = reader.next()) {
    require(saved->hit.seed <= kMaxU32 || saved->language != Language::ensemencer ||
                saved->seeding == Seeding::python,
            "the seed is in range");
    require(saved->hit.bytes.size() + saved->results.size() > 0 && saved->hit.offset >= 0,
            "a hit has something to check, and an offset");
  }
}

const SearchTask& checkpointed_task() {
  static const SearchTask task([] {
    Query query;
    query.targets = {"Hi", "ok"};
    query.seeds = {{5, 1000}, {1ULL << 31, kMaxU32}};
    return query;
  }());
  return task;
}

CheckpointFormat checkpoint_format() { return {checkpointed_task(), HitFormat::csv, true}; }

/// Returns the JSON object `input` with a correct checksum. A mutation would never find one, and so
/// never reach the code behind the checksum test.
std::string with_right_checksum(std::string_view input) {
  std::map<std::string, std::string> members = parse_json_object(input);
  std::string json = "{";
  std::string joined;
  members.erase("checksum");
  for (const auto& [name, value] : members) {
    json.append(json_string(name)).append(":").append(json_string(value)).append(",");
    joined.append(name).append("=").append(value).append("\n");
  }
  return json + R"("checksum":")" + crc64_hex(joined) + "\"}";
}

void fuzz_checkpoint(std::string_view input) {
  const CheckpointFormat format = checkpoint_format();
  const bool fix_checksum = take_choice(input) == 'm';
  const Checkpoint first = format.read(fix_checksum ? with_right_checksum(input) : input);
  const Checkpoint second = format.read(format.write(first.state, first.output));
  require(first.state.position <= checkpointed_task().interval().end, "the position is inside");
  require(second.state.position == first.state.position && second.state.hits == first.state.hits &&
              second.output.tail_crc == first.output.tail_crc,
          "a checkpoint reads back");
}

template <class Machine>
void run_briefly(Machine machine) {
  constexpr std::uint64_t kSteps = 64;
  for (const std::uint64_t byte : {48, 255}) {
    if (machine.run(kSteps) == Status::needs_input) machine.feed(byte);
  }
  machine.end_input();
  machine.run(kSteps);
  require(machine.output().size() <= 3 * kSteps, "a step prints at most one byte");
}

void fuzz_program(std::string_view input) {
  const char choice = take_choice(input);
  const std::string source = read_program(ScratchFile(input).path());
  switch (choice) {
    case 'b': run_briefly(Braintwist(source, {8, 0})); break;
    case 'f':
      require(synth::safe_ending(synth::parse_brainfuck(source)).ends_with(']'),
              "an ending stops braintwist");
      break;
    default:
      run_briefly(Ensemencer(source, {.rewind = choice == 'j' ? Rewind::jump : Rewind::off,
                                      .extensions = choice == 'x'}));
  }
}

std::string sample_checkpoint() {
  return checkpoint_format().write(SearchState(checkpointed_task()), {7, crc64_hex("header\n")});
}

}  // namespace

const std::vector<FuzzSubject>& fuzz_subjects() {
  using namespace std::string_literals;
  static const std::vector<FuzzSubject> subjects{
      {"number",
       fuzz_number,
       {"i1_000", "i0xF4240", "i1.5e6", "i3*2^32-1", "t1.5h", "b512MiB", "n48+5=0x30", "n9=odd",
        "/2/7", "s1..1e6,7,2^64-1"}},
      {"pattern",
       fuzz_pattern,
       {"x48 ?? 6?", "p1?0", "v2357136044,?,10..99", "vans =\n +4 ?*3\n 5L ?*0\n", "b,[?,]+]",
        "iHi"}},
      {"call",
       fuzz_call,
       {"vrandom.randint(-3, 6)\n[4, ?, -1..2]",
        "vnp.random.rand()\narray([0.25 1.5e-05])",
        "trandom.choice('a\\'\\x41\xC3\xA9')\naA",
        "vrandom.choice(\"a,\")\n['a', ',']",
        "tmt_rand(32,2**7)\nHi",
        "vrandom.getrandbits(70)\n0x10\r\n5",
        "vrandom.sample(['a b',1.5,-2,True],k=3);random.uniform(-1,2e3)\n['a b',?,-3..2] -0.5",
        "vnp.random.choice(list(string.digits+'x'), (2,2), replace=False)\n[['1' 'x']\n ['2' '7']]",
        "vint(random.random()*10)+1;random.getrandbits(40)%(2**4)-3\n7 0",
        "vrandom.randrange(9,0,-2)\n3",
        "tstr_shuffle('a\\'b c');\nc a",
        "vshuffle(range(5,1));rand(max: 1, min: 6)\n3 ? 1..2",
        "vmt19937()>>24;std::uniform_int_distribution<int>(1,6u)(g)\n200 3",
        "vRandom.rand;Random.rand(1...2**40)+1\n1.0e-05 77",
        "vsample(-3:3,9,rep=T);runif(2,max=5);sample(letters)\n[1] -1 2\n[3] 0",
        "vsample((2^3)-1,2)-1L\n[[1]]\n[1] 4 0\n\n$b\n[1] ?*2",
        "vmt_rand(+0,mt_getrandmax()-(1<<4))\nTitle\n\"\",a\n0,1\n5,6",
        "vnp.random.randint(int(1e3),2**64,2,np.uint64)\ntensor([1e4, ?*2])",
        "vnp.random.choice([1,2])+1\n2 3",
        "vrandom.choice([True,0.5,0.54])\n{np.True_, 0.5}",
        "vrunif(2)\n  x y\n1 0.720 0.760\n2 0.870 0.880",
        "xrandom.getrandbits(8)\na1 ?d 2? ??",
        "amt_rand(0,4)\nabca\nabcad"}},
      {"seeds", fuzz_seeds_file, {"seed,\r\n\"7\",\r\n1..9, 2^40\r\n", "1,3,5,7\n9,11\n13,15,17"}},
      {"seed",
       fuzz_seed,
       {"4 80814037\n",
        "\xEF\xBB\xBF"
        "1\r\n123456789012345678901234567890"}},
      {"table",
       fuzz_table,
       {"state,input,output,next\na,0,\\x30\\n,b\nb,1,,halt\n",
        "state,input,output,next,push\na,a-m,n-z,a,\\i\na,\\x00-/"
        ",<\\i>,b\na,c,x-y,a\nb,other,\\i,a\n",
        "\xEF\xBB\xBFTitle\r\nNext;State;Input;Output;Note\r\na;a;\";\";\"x\"\"\ny\";\r\n;;;;"
        "\r\n"}},
      {"targets", fuzz_targets, {"Hi\r\n\r\n=1+1\n'a\"b\", c\n", "\xFF\xFEH\0i\0\n\0"s}},
      {"hits",
       fuzz_hits,
       {R"({"seed":100713,"offset":0,"bytes":"4869","parity":"00","program":"#..!"})",
        "seed,offset,bytes,parity,program,target\n1,2,3d31,01,#2..!,'=1\n",
        R"j({"seed":"2024","offset":0,"call":"random.randint(1,6)","values":[4,2]})j",
        "seed offset bytes parity program\n848406 0 2c5b 00 848406\n"}},
      {"checkpoint", fuzz_checkpoint, {"m" + sample_checkpoint(), "=" + sample_checkpoint()}},
      {"program",
       fuzz_program,
       {"j#86622.", "x#1?12<#;>@x?-!", "o\xFF\xFE#\0\x31\0.\0"s, "b848406\n7 9", "f+[->,<]>.",
        "f+[]><,->."}}};
  return subjects;
}

bool accepts(const FuzzSubject& subject, std::string_view input) {
  try {
    subject.parse(input);
    return true;
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    const auto is_control = [](unsigned char c) { return c < ' '; };
    require(!message.empty() && message.size() < 1000 && is_utf8(message) &&
                std::none_of(message.begin(), message.end(), is_control),
            "a refusal is one short line of text: " + escape(message));
    return false;
  }
}

}  // namespace ens::test
