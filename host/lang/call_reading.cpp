#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "lang/call_syntax.hpp"
#include "lang/call_values.hpp"
#include "lang/data_pointer.hpp"

namespace ens {
namespace {

class CallReplayer : public Replayer {
 public:
  explicit CallReplayer(const Call& call) : call_(call), data_(call.seeding()) {}

  Replay replay(std::uint64_t seed, const Integer& offset, std::size_t length) override {
    Replay replay{{seed, offset, {}, {}}, {}};
    data_.reseed(seed);
    data_.skip(offset);
    while (replay.results.size() < length) {
      if (!replay.results.empty() && call_.choices.empty()) replay.hit.bytes += ' ';
      replay.hit.bytes +=
          call_.show(replay.results.emplace_back(call_.draw([this] { return data_.read(); })));
    }
    return replay;
  }

 private:
  const Call& call_;
  DataPointer data_;
};

class CallReading : public Reading {
 public:
  explicit CallReading(std::unique_ptr<const Call> call)
      : Reading({"ensemencer", "", "", {Generator::mt19937, call->seeding()}, true, call->text}),
        call_(std::move(call)) {}

  void check(const Query& /*query*/) const override {}

  [[nodiscard]] std::optional<ValueTests> value_tests(const Query& query) const override {
    return ens::value_tests(*call_, query.results.details().ranges);
  }

  [[nodiscard]] double chance(const Query& query) const override {
    double chance = 1;
    for (const ResultRange& range : query.results.details().ranges) {
      const auto& all = call_->choices;
      mpq_class share(range.is_one_text
                          ? Integer(std::count(all.begin(), all.end(), call_->show(range.low)))
                          : Integer(range.high - range.low + 1),
                      call_->count);
      if ((chance *= share.get_d()) == 0) break;
    }
    return chance;
  }

  [[nodiscard]] std::size_t matched(const Replay& replay, const Query& query) const override {
    const auto passes = [&](const ResultRange& range, const Integer& result) {
      return range.low <= result && result <= range.high &&
             (!range.is_one_text || call_->show(result) == call_->show(range.low));
    };
    const std::vector<ResultRange>& ranges = query.results.details().ranges;
    return std::mismatch(ranges.begin(), ranges.end(), replay.results.begin(), replay.results.end(),
                         passes)
               .first -
           ranges.begin();
  }

  [[nodiscard]] Pattern pattern_for(std::string_view /*text*/,
                                    bool /*ignore_case*/) const override {
    throw InputError("a call has results, and no pattern");
  }

  [[nodiscard]] std::unique_ptr<Replayer> make_replayer() const override {
    return std::make_unique<CallReplayer>(*call_);
  }

  [[nodiscard]] std::string program_for(const Hit& hit) const override {
    constexpr std::uint64_t kMostAtOnce = 10'000'000;  // NumPy takes four bytes for each value.
    return program_with(shell_safe(call_->text), hit.offset > kMostAtOnce, hit);
  }

  /// Its hits name their call.
  [[nodiscard]] bool recognises(std::string_view /*program*/) const override { return false; }

  /// Hit files of version 1.1 may have programs with no escapes for the shell, and one whole skip.
  [[nodiscard]] std::string output_of(std::string_view program, const Hit& hit) const override {
    return program == program_with(call_->text, false, hit) ? hit.bytes : "";
  }

 private:
  [[nodiscard]] std::string program_with(const std::string& call, bool skips_in_pieces,
                                         const Hit& hit) const {
    const bool is_text = !call_->choices.empty();
    const std::size_t count = is_text ? characters_of(hit.bytes).size()
                                      : 1 + std::count(hit.bytes.begin(), hit.bytes.end(), ' ');
    const std::string print =
        fmt::format("print(*[{} for _ in range({})]{})", call, count, is_text ? ",sep=''" : "");
    const std::string offset = hit.offset.get_str();
    switch (call_->library) {
      case Library::python: return python_preamble(hit.seed, hit.offset) + print;
      case Library::numpy:
        return fmt::format(
            "import numpy;numpy.random.seed({});{}{}", hit.seed,
            hit.offset == 0 ? ""
            : skips_in_pieces
                ? fmt::format(
                      "all(numpy.random.bytes(4*min({0}-i,10**7))for i in range(0,{0},10**7));",
                      offset)
                : "numpy.random.bytes(4*" + offset + ");",
            print);
      case Library::php: break;
    }
    return fmt::format(R"(mt_srand({});{}for($i={};$i--;)echo {},$i?" ":"\n";)", hit.seed,
                       hit.offset == 0 ? "" : "for($i=" + offset + ";$i--;)mt_rand();", count,
                       call);
  }

  std::unique_ptr<const Call> call_;
};

}  // namespace

const Reading& call_reading(std::string_view call) {
  static std::mutex mutex;
  static std::map<std::string, CallReading, std::less<>> readings;
  const std::lock_guard lock(mutex);
  if (const auto found = readings.find(call); found != readings.end()) return found->second;
  return readings.try_emplace(std::string(call), std::make_unique<const Call>(Call::parse(call)))
      .first->second;
}

}  // namespace ens
