// An endless response is recognised by two cycle detectors, which run side by side.
//
// The first treats the buffer as a stack. If a state recurs with the same byte at the head, and
// nothing below the earlier head was read in between, then what happened in between repeats for
// ever. This finds every loop that reads only pushed bytes, even if the stack grows.
//
// The second finds a state and a whole buffer that recur, by comparing with a snapshot that is
// retaken at each power of two (R. P. Brent, "An improved Monte Carlo factorization algorithm",
// 1980).
#include "synth/ensemencer/response.hpp"

#include <algorithm>
#include <deque>
#include <optional>
#include <unordered_map>

#include "base/text.hpp"
#include "ens/error.hpp"

namespace ens::synth {
namespace {

class CycleDetector {
 public:
  /// Records that `state` is about to read from `buffer`, after `printed` bytes of output. If that
  /// closes a cycle, returns the length that the output had at the start of the cycle.
  std::optional<std::size_t> visit(int state, const std::deque<char>& buffer, std::size_t printed) {
    // The stack test. First forget the visits whose head has been read past.
    while (!open_.empty() && open_.back().height > height_) {
      printed_before_.erase(open_.back().key);
      open_.pop_back();
    }
    const std::uint64_t key =
        static_cast<std::uint64_t>(state) << 8 | static_cast<std::uint8_t>(buffer.front());
    const auto [entry, is_new] = printed_before_.emplace(key, printed);
    if (!is_new) return entry->second;
    open_.push_back({key, height_});

    // Brent's test.
    if (state == saved_state_ && buffer == saved_buffer_) return saved_printed_;
    if (++visits_ == next_save_) {
      next_save_ *= 2;
      saved_state_ = state;
      saved_buffer_ = buffer;
      saved_printed_ = printed;
    }
    return std::nullopt;
  }

  void record_read_and_push(std::size_t count) { height_ += static_cast<std::int64_t>(count) - 1; }

 private:
  struct Visit {
    std::uint64_t key;
    std::int64_t height;
  };

  std::int64_t height_ = 0;  // bytes pushed, less bytes read
  std::vector<Visit> open_;  // the visits below whose head nothing has been read
  std::unordered_map<std::uint64_t, std::size_t> printed_before_;
  std::uint64_t visits_ = 0, next_save_ = 1;
  int saved_state_ = kHalt;
  std::deque<char> saved_buffer_;
  std::size_t saved_printed_ = 0;
};

/// Rewrites `output`, followed by `repeated` for ever, in its shortest form. For example, "xab" and
/// "cabcab" become "x" and "abc".
void normalise_endless_output(std::string& output, std::string& repeated) {
  if (repeated.empty()) return;
  std::size_t period = 1;
  while (repeated.size() % period != 0 ||
         !std::equal(repeated.begin() + static_cast<std::ptrdiff_t>(period), repeated.end(),
                     repeated.begin()))
    ++period;
  repeated.resize(period);
  std::size_t start = period;
  while (!output.empty() && output.back() == repeated[(start + period - 1) % period]) {
    output.pop_back();
    start = (start + period - 1) % period;
  }
  repeated = repeated.substr(start) + repeated.substr(0, start);
}

}  // namespace

Transition respond(const Transition& first, const RowFinder& find_row, RunUntil until,
                   std::uint64_t max_steps) {
  Transition response{.input = first.input, .next = kUnspecified};
  std::deque<char> buffer;
  CycleDetector cycles;
  std::uint64_t steps = 0;
  for (const Transition* row = &first; row != nullptr;) {
    response.output += row->output;
    response.repeated = row->repeated;
    response.next = row->next;
    buffer.insert(buffer.begin(), row->push.begin(), row->push.end());
    if (until == RunUntil::pushes_are_read) {
      response.append += row->append;
    } else {
      buffer.insert(buffer.end(), row->append.begin(), row->append.end());
    }
    if (row->next < 0 || buffer.empty()) break;
    cycles.record_read_and_push(row->push.size());
    if (const auto printed = cycles.visit(row->next, buffer, response.output.size())) {
      response.repeated = response.output.substr(*printed);
      response.next = kEndless;
      break;
    }
    steps += 1 + row->bytes_written();
    response.next = steps > max_steps ? kUndecided : kUnspecified;
    row = steps > max_steps ? nullptr : find_row(row->next, buffer.front());
    buffer.pop_front();
  }
  if (response.next < 0) response.append.clear();
  normalise_endless_output(response.output, response.repeated);
  return response;
}

void throw_undecided(std::string_view input, std::uint64_t max_steps) {
  throw RunError((input.empty() ? "before any input" : "on the input " + quote(input)) +
                 ", a run has neither ended nor come round after " +
                 format_count(max_steps, "step") + "; a larger --max-steps may decide it");
}

std::string describe(const Transition& response) {
  const auto prints = [](const std::string& bytes) { return "prints '" + escape(bytes) + "'"; };
  const std::string printed = response.output.empty() ? "" : prints(response.output);
  const std::string then = printed.empty() ? "" : printed + ", then ";
  switch (response.next) {
    case kHalt: return then + "halts";
    case kUndecided: return then + "is still running at the step limit";
    case kUnspecified: return then + "reads a byte that it has no row for";
    case kEndless:
      return then + (response.repeated.empty() ? "loops and prints nothing"
                                               : prints(response.repeated) + " for ever");
    default: return printed.empty() ? "prints nothing" : printed;
  }
}

}  // namespace ens::synth
