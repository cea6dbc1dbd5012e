#include "check/workloads.hpp"

#include <set>

#include "base/stopwatch.hpp"
#include "ens/field.hpp"
#include "search/driver.hpp"

namespace ens {
namespace {

/// Takes the rate between two moments when the position moved, so that no block counts in part.
class RateMeter : public SearchObserver {
 public:
  explicit RateMeter(double seconds) : seconds_(seconds) {}

  void on_hit(const Hit& /*hit*/) override {}

  bool on_progress(const SearchState& state) override {
    if (state.position == 0) stopwatch_ = {};  // leaves out the building of tables
    if (state.position == last_.position) return true;
    last_ = {state.position, stopwatch_.seconds()};
    if (last_.time < seconds_ / 4 && !state.finished) first_ = last_;
    return last_.time - first_.time < seconds_;
  }

  [[nodiscard]] double rate() const {
    return static_cast<double>(last_.position - first_.position) / (last_.time - first_.time);
  }

 private:
  struct Moment {
    Position position = 0;
    double time = 0;
  };

  double seconds_;
  Stopwatch stopwatch_;
  Moment first_, last_;
};

}  // namespace

Query text_query(std::string_view text, std::uint64_t window, const Integer& offset) {
  Query query;
  query.pattern = Pattern::text(text);
  query.offset = offset;
  query.window = window;
  return query;
}

std::vector<std::string> sample_targets(std::size_t count, std::size_t length, std::uint8_t lowest,
                                        std::uint8_t highest) {
  Field64 random(length);
  std::set<std::string> targets;
  while (targets.size() < count) {
    std::string target;
    while (target.size() < length)
      target += static_cast<char>(lowest + random.next() % (highest - lowest + 1U));
    targets.insert(target);
  }
  return {targets.begin(), targets.end()};
}

std::vector<Workload> standard_workloads() {
  Query many;
  many.targets = sample_targets(10'000, 4);
  Query braintwist;
  braintwist.language = Language::braintwist;
  braintwist.pattern = Pattern::brainfuck(",[.,]+]");
  return {{"Hi, at offset 0", text_query("Hi", 1)},
          {"10,000 four-byte targets, at offset 0", many},
          {"Hi!, in a window of 200", text_query("Hi!", 200)},
          {"Hi!, in a window of 10,000", text_query("Hi!", 10'000)},
          {"Hi!, in one seed's endless window at 2^64",
           text_query("Hi!", UINT64_MAX, Integer(1) << 64)},
          {"braintwist ,[.,]+]", braintwist}};
}

double measure(const Workload& workload, Fleet& fleet, double seconds) {
  const SearchTask task(workload.query, true);
  SearchState state(task);
  RateMeter meter(seconds);
  run_search(task, fleet, state, meter);
  return meter.rate();
}

}  // namespace ens
