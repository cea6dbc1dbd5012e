// The text is a doubly linked list, and a heap holds the positions of each pair that occurs twice.
// Replacing a pair destroys occurrences of its neighbours, and those are dropped lazily, when their
// list reaches the top of the heap. Every pair that a replacement creates contains the new symbol,
// so a list never grows after it is made, and no table of pairs is needed.
#include "synth/ensemencer/pair_grammar.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ens::synth {
namespace {

class PairReplacer {
 public:
  explicit PairReplacer(std::string_view text) : cells_(text.size() + 2) {
    for (int at = 0; at < std::ssize(cells_); ++at) cells_[at] = {kNone, at - 1, at + 1};
    for (std::size_t i = 0; i < text.size(); ++i)
      cells_[i + 1].symbol = static_cast<std::uint8_t>(text[i]);
    std::vector<int> positions(text.size());
    std::iota(positions.begin(), positions.end(), 1);
    add_pairs_at(positions);
  }

  PairGrammar run() && {
    while (!heap_.empty()) {
      std::pop_heap(heap_.begin(), heap_.end());
      Occurrences top = std::move(heap_.back());
      heap_.pop_back();
      const std::size_t listed = top.positions.size();
      std::erase_if(top.positions, [&](int at) { return pair_at(at) != top.pair; });
      // A list goes back only if it has shrunk by an eighth, which bounds the time spent on it.
      if (top.positions.size() >= listed - listed / 8) {
        replace(top);
      } else {
        add(std::move(top));
      }
    }
    for (int at = cells_[0].next; cells_[at].symbol != kNone; at = cells_[at].next)
      grammar_.text.push_back(cells_[at].symbol);
    return std::move(grammar_);
  }

 private:
  using Pair = std::array<int, 2>;

  /// The symbol of a removed cell, and of the sentinel at each end.
  static constexpr int kNone = -1;

  struct Cell {
    int symbol, previous, next;
  };

  struct Occurrences {
    Pair pair;
    std::vector<int> positions;  // of the pair's first symbol, ascending

    /// Among equally frequent pairs the oldest comes first, which keeps the grammar shallow.
    bool operator<(const Occurrences& other) const {
      const auto newest = [](const Pair& of) { return std::max(of[0], of[1]); };
      return std::tuple(positions.size(), newest(other.pair), other.pair) <
             std::tuple(other.positions.size(), newest(pair), pair);
    }
  };

  [[nodiscard]] Pair pair_at(int at) const {
    return {cells_[at].symbol, cells_[cells_[at].next].symbol};
  }

  void add(Occurrences occurrences) {
    if (occurrences.positions.size() < 2) return;
    heap_.push_back(std::move(occurrences));
    std::push_heap(heap_.begin(), heap_.end());
  }

  /// Adds to the heap the pairs that start at `positions`, which must be ascending.
  void add_pairs_at(const std::vector<int>& positions) {
    std::vector<std::pair<std::uint64_t, int>> keyed;
    keyed.reserve(positions.size());
    for (const int at : positions) {
      const auto [first, second] = pair_at(at);
      if (first != kNone && second != kNone)
        keyed.emplace_back(
            static_cast<std::uint64_t>(first) << 32 | static_cast<std::uint32_t>(second), at);
    }
    std::sort(keyed.begin(), keyed.end());
    for (std::size_t i = 0, end = 0; i < keyed.size(); i = end) {
      while (end < keyed.size() && keyed[end].first == keyed[i].first) ++end;
      if (end == i + 1) continue;
      Occurrences occurrences{pair_at(keyed[i].second), {}};
      for (; i < end; ++i) occurrences.positions.push_back(keyed[i].second);
      add(std::move(occurrences));
    }
  }

  void replace(const Occurrences& occurrences) {
    const int symbol = grammar_.symbols();
    grammar_.pairs.push_back(occurrences.pair);
    std::vector<int> changed;
    for (const int at : occurrences.positions) {
      if (pair_at(at) != occurrences.pair) continue;  // Occurrences overlap in a run such as aaa.
      Cell& cell = cells_[at];
      Cell& removed = cells_[cell.next];
      removed.symbol = kNone;
      cells_[removed.next].previous = at;
      cell.symbol = symbol;
      cell.next = removed.next;
      if (changed.empty() || changed.back() != cell.previous) changed.push_back(cell.previous);
      changed.push_back(at);
    }
    add_pairs_at(changed);
  }

  std::vector<Cell> cells_;
  std::vector<Occurrences> heap_;
  PairGrammar grammar_;
};

}  // namespace

PairGrammar find_pairs(std::string_view text) { return PairReplacer(text).run(); }

}  // namespace ens::synth
