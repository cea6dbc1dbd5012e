#include "lang/draws.hpp"

#include <cmath>
#include <numeric>

#include "base/number.hpp"
#include "ens/pattern.hpp"

namespace ens {
namespace {

/// The shares of all positions that have passed 0, 1, 2 and so on tests, and failed none.
class Shares {
 public:
  explicit Shares(const Draws& draws) : draws_(draws) {}

  void draw_once() {
    const Draw& draw = draws_.draw;
    const double accepted = std::ldexp(real(draw.limit) + 1, -static_cast<int>(draw.bits()));
    const double results = real(draw.last_result()) + 1;
    shares_.push_back(0);
    for (std::size_t done = shares_.size() - 1; done-- > 0;) {
      shares_[done + 1] +=
          shares_[done] * accepted * (real(draws_.tests[done].extent) + 1) / results;
      shares_[done] *= 1 - accepted;
    }
    if (shares_.size() <= draws_.tests.size()) return;
    passed_ += shares_.back();
    shares_.pop_back();
  }

  [[nodiscard]] double undecided() const {
    return std::accumulate(shares_.begin(), shares_.end(), 0.0);
  }
  [[nodiscard]] double passed() const { return passed_; }

 private:
  const Draws& draws_;
  std::vector<double> shares_{1};
  double passed_ = 0;
};

}  // namespace

std::uint32_t values_to_decide(const Draws& draws, double share) {
  std::uint32_t values = 0;
  for (Shares shares(draws); values < Pattern::kMaxLength && shares.undecided() > share;
       values += draws.draw.values)
    shares.draw_once();
  return values;
}

double chance_of(const Draws& draws, std::uint32_t span) {
  Shares shares(draws);
  for (std::uint32_t values = 0; values < span; values += draws.draw.values) shares.draw_once();
  return shares.passed() + shares.undecided();
}

}  // namespace ens
