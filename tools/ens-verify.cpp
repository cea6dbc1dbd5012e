#include <fmt/core.h>

#include "base/text.hpp"
#include "common/options.hpp"
#include "search/driver.hpp"
#include "store/hit_reader.hpp"

namespace ens::cli {
namespace {

class Verdicts {
 public:
  void add(const std::string& place, const Hit& hit, const std::optional<std::string>& fault) {
    ++total_;
    if (!fault) return;
    ++wrong_;
    out_.write(fmt::format("{}seed {} at offset {} is wrong: {}\n", place, hit.seed,
                           hit.offset.get_str(), *fault));
    out_.flush();
  }

  int conclude() {
    if (total_ == 0) {
      note("there are no hits to verify");
      return kNothingFound;
    }
    out_.write(wrong_ == 0
                   ? counted(total_, "hit") + " verified\n"
                   : fmt::format("{} of {} wrong\n", with_commas(wrong_), counted(total_, "hit")));
    out_.flush();
    return wrong_ == 0 ? kDone : kNothingFound;
  }

 private:
  OutputFile out_;
  std::uint64_t total_ = 0;
  std::uint64_t wrong_ = 0;
};

void verify_files(const Arguments& arguments, Verdicts& verdicts) {
  arguments.refuse({"--offset", "--ignore-case"}, "a file of hits");
  Replayer replayer;
  for (const std::string& path : arguments.operands) {
    HitReader reader(path, read_language(arguments));
    while (const std::optional<SavedHit> saved = reader.next()) {
      verdicts.add(reader.place() + ": ", saved->hit, find_fault(*saved, replayer));
    }
  }
}

void verify_seeds(const Arguments& arguments, const Pattern& pattern, Verdicts& verdicts) {
  Query query;
  query.language = read_language(arguments).value_or(Language::ensemencer);
  query.pattern = pattern;
  query.offset = arguments.parse("--offset", "0", parse_integer);
  for (const std::string& operand : arguments.operands) {
    const std::uint64_t seed =
        within("seed", [&] { return parse_u64(operand, 0, last_seed(query.language)); });
    query.seeds.push_back({seed, seed});
  }
  const SearchTask checked(query);
  Replayer replayer;
  for (const SeedRange& seed : query.seeds) {
    const Hit hit = replayer.replay(query.language, seed.first, query.offset, pattern.size());
    std::optional<std::string> fault;
    if (const std::size_t matched = replayer.matched(pattern); matched < pattern.size()) {
      fault = fmt::format("value {} differs; its bytes are {} and its parity {}", matched + 1,
                          to_hex(hit.bytes), hit.parity);
    }
    verdicts.add("", hit, fault);
  }
}

int verify_hits(const Arguments& arguments) {
  Verdicts verdicts;
  const std::optional<Pattern> pattern = read_pattern(arguments);
  pattern ? verify_seeds(arguments, *pattern, verdicts) : verify_files(arguments, verdicts);
  return verdicts.conclude();
}

Command command() {
  Section patterns = pattern_options();
  patterns.options.push_back({"--offset", "N", "Where the pattern starts (default 0)"});
  return {"ens-verify",
          "replay hits on the reference interpreter",
          "FILE... | SEED...",
          "Checks files of hits from ens-gpu-search, in any of its formats, or with a pattern bare "
          "seeds. It names each wrong hit, and exits 1 if there is one, or no hit at all.",
          {patterns},
          {{"ens-gpu-search --target Hi --format jsonl | ens-verify -", "Check saved hits."},
           {"ens-verify --target Hi 100713 106650", "Check two seeds."}},
          verify_hits,
          {}};
}

}  // namespace
}  // namespace ens::cli

int main(int argc, char** argv) { return ens::cli::run(ens::cli::command(), argc, argv); }
