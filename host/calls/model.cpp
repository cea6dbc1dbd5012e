// The OutputModel of a sequence of library calls, such as `random.randint(1,6)`. A model is made
// the first time that its call is named, and is kept until the process ends.
#include "calls/model.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include "base/numeric.hpp"
#include "calls/results.hpp"
#include "ens/error.hpp"
#include "mt19937/value_reader.hpp"

namespace ens {
namespace {

/// Replays a hit by making the calls' reference implementations draw from the hit's position.
class CallReplayer : public Replayer {
 public:
  explicit CallReplayer(const CallSequence& calls)
      : calls_(calls), reader_(calls.library->seeding) {}

  Replay replay(std::uint64_t seed, const Integer& offset, std::size_t length) override {
    reader_.select_seed(seed);
    batch_offset_ = offset;
    std::array<std::uint32_t, ValueReader::kBatchSize> batch;
    std::size_t taken = 0;
    const auto next = [&] {
      if (taken % batch.size() == 0) {
        reader_.read(batch_offset_, batch);
        batch_offset_ += batch.size();
      }
      return batch[taken++ % batch.size()];
    };
    std::vector<Integer> results = calls_.draw(next, length);
    Hit hit{.seed = seed, .offset = offset, .bytes = calls_.show(results), .parity = {}};
    return {.hit = std::move(hit), .results = std::move(results)};
  }

 private:
  const CallSequence& calls_;
  ValueReader reader_;
  Integer batch_offset_;  // A member, so that a replay need not allocate it.
};

class CallModel : public OutputModel {
 public:
  explicit CallModel(std::unique_ptr<const CallSequence> calls)
      : OutputModel({.name = "ensemencer",
                     .extension = "",
                     .synth_advice = "",
                     .source = {Generator::mt19937, calls->library->seeding},
                     .supports_any_query = true,
                     .call = calls->text}),
        calls_(std::move(calls)) {}

  void check(const Query& /*query*/) const override {}

  [[nodiscard]] std::optional<ValueTests> value_tests(const Query& query) const override {
    return ens::value_tests(*calls_, query.results.details().ranges);
  }

  [[nodiscard]] double chance(const Query& query) const override {
    return chance_of(*calls_, query.results.details().ranges);
  }

  [[nodiscard]] double replay_seconds(const Query& query) const override {
    constexpr double kSecondsPerDraw = 8e-8, kSecondsPerResult = 2e-7;
    // Python's seeding takes three times as many seeding steps, and a false candidate is seeded
    // twice.
    const double seeding_factor = traits.source.seeding == Seeding::python ? 5 : 1;
    double seconds = seeding_factor * OutputModel::replay_seconds(query) +
                     kSecondsPerResult * to_double(query.results.size());
    calls_->for_each_call(query.results.size(),
                          [&](const Call& call, std::size_t, std::size_t count) {
                            seconds += kSecondsPerDraw * to_double(std::max(call.min_draws, count));
                          });
    return seconds;
  }

  [[nodiscard]] std::size_t matched_length(const Replay& replay,
                                           const Query& query) const override {
    const std::vector<ResultRange>& ranges = query.results.details().ranges;
    std::size_t length = 0;
    const auto compare = [&](const Outcomes& outcomes, std::size_t i) {
      if (length == i && outcomes.is_in(ranges[i], replay.results[i])) ++length;
    };
    calls_->for_each_result(std::min(ranges.size(), replay.results.size()), compare);
    return length;
  }

  [[nodiscard]] Pattern pattern_for(std::string_view /*text*/,
                                    bool /*ignore_case*/) const override {
    throw InputError("a call has results, and no pattern");
  }

  [[nodiscard]] std::unique_ptr<Replayer> make_replayer() const override {
    return std::make_unique<CallReplayer>(*calls_);
  }

  [[nodiscard]] std::string program_for(const Hit& hit) const override {
    return calls_->library->program(task_for(hit));
  }

  /// A saved hit of a call names the call, so its program is never needed to identify the model.
  [[nodiscard]] bool recognises_program(std::string_view /*program*/) const override {
    return false;
  }

  /// Cannot run programs in the library's language. Accepts only the spelling of the hit's program
  /// that hit files of version 1.1 have.
  [[nodiscard]] std::string output_of(std::string_view program, const Hit& hit) const override {
    ProgramTask task = task_for(hit);
    task.uses_v1_1_spelling = true;
    return program == calls_->library->program(task) ? hit.bytes : "";
  }

 private:
  /// Describes what a program must do to print the results of `hit`.
  [[nodiscard]] ProgramTask task_for(const Hit& hit) const {
    const std::size_t count = calls_->split_shown(hit.bytes).size();
    return {.calls = calls_->calls,
            .seed = hit.seed,
            .offset = hit.offset,
            .count = count,
            .rounds = divide_up(count, calls_->results_per_round()),
            .are_characters = calls_->are_characters()};
  }

  std::unique_ptr<const CallSequence> calls_;
};

}  // namespace

const OutputModel& call_model(std::string_view call) {
  static std::mutex mutex;
  static std::map<std::string, CallModel, std::less<>> models;
  const std::lock_guard lock(mutex);
  if (const auto found = models.find(call); found != models.end()) return found->second;
  return models
      .try_emplace(std::string(call),
                   std::make_unique<const CallSequence>(CallSequence::parse(call)))
      .first->second;
}

}  // namespace ens
