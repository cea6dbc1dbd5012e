// A call as the search sees it: its replay, its chances and its programs.
#include <algorithm>
#include <map>
#include <mutex>

#include "lang/calls/results.hpp"
#include "lang/data_pointer.hpp"
#include "lang/reading.hpp"

namespace ens {
namespace {

class CallReplayer : public Replayer {
 public:
  explicit CallReplayer(const Call& call) : call_(call), data_(call.library->seeding) {}

  Replay replay(std::uint64_t seed, const Integer& offset, std::size_t length) override {
    Replay replay{{seed, offset, {}, {}}, {}};
    data_.reseed(seed);
    data_.skip(offset);
    while (replay.results.size() < length) {
      if (!replay.results.empty() && !call_.outcomes->are_characters()) replay.hit.bytes += ' ';
      replay.hit.bytes += call_.outcomes->show(
          replay.results.emplace_back(call_.draw([this] { return data_.read(); })));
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
      : Reading(
            {"ensemencer", "", "", {Generator::mt19937, call->library->seeding}, true, call->text}),
        call_(std::move(call)) {}

  void check(const Query& /*query*/) const override {}

  [[nodiscard]] std::optional<ValueTests> value_tests(const Query& query) const override {
    return ens::value_tests(*call_, query.results.details().ranges);
  }

  [[nodiscard]] double chance(const Query& query) const override {
    double chance = 1;
    for (const ResultRange& range : query.results.details().ranges) {
      if ((chance *=
           mpq_class(call_->outcomes->count_in(range), call_->outcomes->count()).get_d()) == 0)
        break;
    }
    return chance;
  }

  [[nodiscard]] std::size_t matched(const Replay& replay, const Query& query) const override {
    const auto passes = [&](const ResultRange& range, const Integer& result) {
      return call_->outcomes->is_in(range, result);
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
    return call_->library->program(task_for(hit));
  }

  /// Its hits name their call.
  [[nodiscard]] bool recognises(std::string_view /*program*/) const override { return false; }

  [[nodiscard]] std::string output_of(std::string_view program, const Hit& hit) const override {
    ProgramTask task = task_for(hit);
    task.is_old_spelling = true;
    return program == call_->library->program(task) ? hit.bytes : "";
  }

 private:
  [[nodiscard]] ProgramTask task_for(const Hit& hit) const {
    const std::size_t count = call_->outcomes->are_characters()
                                  ? characters_of(hit.bytes).size()
                                  : 1 + std::count(hit.bytes.begin(), hit.bytes.end(), ' ');
    return {*call_, hit.seed, hit.offset, count};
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
