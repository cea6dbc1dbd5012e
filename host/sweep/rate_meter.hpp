#pragma once

#include <algorithm>

#include "base/stopwatch.hpp"

namespace ens {

/// A sweep's rate, taken between two moments when it moved, so that no block counts in part.
class RateMeter {
 public:
  /// The first `warm_up` seconds of progress are left out. A pause counts for at most half of that,
  /// since it may be one worker that is still starting.
  explicit RateMeter(double warm_up) : warm_up_(warm_up) {}

  void update(double done, bool is_last = false) {
    if (!is_started_ || (done == last_.done && !has_moved_)) {
      is_started_ = true;
      stopwatch_ = {};  // leaves out the building of tables
      first_ = last_ = {done, 0};
    }
    if (done == last_.done) return;
    has_moved_ = true;
    const double now = stopwatch_.seconds();
    warmed_ += std::min(now - last_.time, warm_up_ / 2);
    last_ = {done, now};
    if (warmed_ < warm_up_ && !is_last) first_ = last_;
  }

  /// How long it has measured for.
  [[nodiscard]] double seconds() const { return last_.time - first_.time; }
  [[nodiscard]] double rate() const { return (last_.done - first_.done) / seconds(); }

 private:
  struct Moment {
    double done = 0, time = 0;
  };

  double warm_up_, warmed_ = 0;
  bool is_started_ = false, has_moved_ = false;
  Stopwatch stopwatch_;
  Moment first_, last_;
};

}  // namespace ens
