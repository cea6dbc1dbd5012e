// The shortest straight code is a shortest path in a layered graph, found by dynamic programming as
// in the Viterbi algorithm. Layer i holds every position at which the data pointer can be after
// printing i bytes: just past a value with the right top byte. There are two kinds of edge:
//
//   n.       discards n values of the current seed, and prints
//   m<#n.    first discards m values, and takes the next value's byte as the new seed
//
// An edge costs its length, less the `.` that every edge has. A skip's cost depends only on its
// number of digits, so one pass over two adjacent layers relaxes all the edges between them
// (ReachByCost), and the time is linear in the layers' sizes. The search covers a prefix of each
// seed's data field, as long as the effort pays for, and tries reseeding only from a layer's
// cheapest positions. A byte that is pushed has `<` in place of `.`, and is otherwise treated
// alike.
#include "synth/ensemencer/straight_writer.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "base/numeric.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "synth/ensemencer/field_cache.hpp"

namespace ens::synth {
namespace {

/// A long text is cut into pieces of this size, which are solved in parallel. Each piece but the
/// last ends by returning to seed 0.
constexpr std::size_t kPieceBytes = 4096;

/// Extra values kept after each seed's searched prefix: enough to hold every byte, and so a way to
/// reseed to any seed.
constexpr std::int32_t kMargin = 1 << 14;

/// Costs are stored relative to the cheapest of their layer, and saturate at this value, which
/// stands for infinity.
constexpr int kCostLimit = 16;

/// The cost of a skip: its digits, plus a penalty for each digit beyond `free_digits`. The penalty
/// keeps the program within the skip budget.
class SkipCosts {
 public:
  explicit SkipCosts(int free_digits) : free_digits_(free_digits) {
    skip_limits_.fill(INT32_MIN);
    for (std::int32_t limit = 1; cost_of(limit - 1) < kCostLimit; limit *= 10) {
      std::fill(skip_limits_.begin() + kCostLimit + cost_of(limit - 1), skip_limits_.end(), limit);
      if (limit == kMaxSkipLimit) break;
    }
  }

  [[nodiscard]] int cost_of(std::int32_t skip) const {
    const int digits = skip_length(skip);
    return digits + kPenaltyPerDigit * std::max(digits - free_digits_, 0);
  }

  /// Returns an array whose element k is the shortest skip that takes the cost above k, when
  /// `spent` has been spent already. The element is INT32_MIN if `spent` alone exceeds k.
  [[nodiscard]] const std::int32_t* skip_limits_after(int spent) const {
    return &skip_limits_[kCostLimit - spent];
  }

 private:
  static constexpr int kPenaltyPerDigit = 4;
  static constexpr std::int32_t kMaxSkipLimit = 1'000'000'000;

  int free_digits_;
  std::array<std::int32_t, std::size_t{2} * kCostLimit> skip_limits_{};
};

/// The top bytes of prefixes of the data fields of seeds 0, 1, 2 ..., concatenated. A *point* is an
/// index into `bytes`, and so stands for a position.
struct JoinedFields {
  std::vector<std::uint8_t> bytes;
  std::vector<std::int32_t> starts{0};  // each seed's first point, then the end
  // For each byte, the points just past it.
  std::array<std::vector<std::int32_t>, 256> points_after;

  /// Reads `depths[seed]` values of each seed, and a margin. Indexes only the bytes of `text`.
  JoinedFields(const std::vector<std::int32_t>& depths, std::string_view text, unsigned threads) {
    for (const std::int32_t depth : depths) starts.push_back(starts.back() + depth + kMargin);
    bytes.resize(starts.back());
    parallel_for(depths.size(), threads, [&](std::size_t seed, unsigned) {
      TileWalker<Mt19937> walker;
      read_symbols(walker, Symbol::top_byte, static_cast<std::uint32_t>(seed), 0,
                   depths[seed] + kMargin, &bytes[starts[seed]]);
    });
    std::array<bool, 256> is_used{};
    for (const char c : text) is_used.at(static_cast<std::uint8_t>(c)) = true;
    for (std::size_t seed = 0; seed < depths.size(); ++seed) {
      for (std::int32_t point = starts[seed]; point < starts[seed] + depths[seed]; ++point) {
        if (is_used[bytes[point]]) points_after[bytes[point]].push_back(point + 1);
      }
    }
  }

  [[nodiscard]] std::size_t seeds() const { return starts.size() - 1; }
  [[nodiscard]] std::size_t seed_at(std::int32_t point) const {
    return std::upper_bound(starts.begin(), starts.end(), point) - starts.begin() - 1;
  }
};

/// The points at which the data pointer can be after some prefix of the text, in ascending order,
/// and the least cost of reaching each.
struct Layer {
  std::span<const std::int32_t> points;
  std::vector<std::uint8_t> costs;
  int baseline = 0;  // what was subtracted from all `costs` to make the lowest 0
};

/// An `n<#`, where n is `skip`, from the point with the index `from` in its layer. `cost` includes
/// that point's.
struct Reseed {
  int cost = kCostLimit;
  std::size_t from = 0;
  std::int32_t skip = 0;
};

/// Returns, for each seed, the cheapest `n<#` to it from the cheapest few points of `layer`.
std::array<Reseed, 256> reseeds_after(const JoinedFields& fields, const Layer& layer) {
  constexpr std::array kSkipsToTryByCost{1000, 100, 10, 1};
  std::array<Reseed, 256> best;
  const auto try_from = [&](std::size_t i, std::int32_t skips) {
    if (fields.seeds() == 1) {  // Only seed 0 is searched, so only the first zero byte matters.
      const std::string_view bytes(reinterpret_cast<const char*>(&fields.bytes[layer.points[i]]),
                                   skips);
      const std::size_t skip = bytes.find('\0');
      if (skip == std::string_view::npos) return;
      const int cost = layer.costs[i] + 2 + skip_length(skip);
      if (cost < best[0].cost) best[0] = {cost, i, static_cast<std::int32_t>(skip)};
      return;
    }
    for (std::int32_t skip = 0, decade = 1, cost = layer.costs[i] + 2; skip < skips; ++skip) {
      if (skip == decade) {
        decade *= 10;
        ++cost;
      }
      Reseed& reseed = best[fields.bytes[layer.points[i] + skip]];
      if (cost < reseed.cost) reseed = {cost, i, skip};
    }
  };
  auto allowance = static_cast<std::int64_t>(layer.points.size() / 4);
  for (std::size_t i = 0; i < layer.points.size() && allowance > 0; ++i) {
    if (layer.costs[i] >= kSkipsToTryByCost.size()) continue;
    try_from(i, kSkipsToTryByCost.at(layer.costs[i]));
    allowance -= kSkipsToTryByCost.at(layer.costs[i]);
  }
  const auto cheapest = std::find(layer.costs.begin(), layer.costs.end(), 0) - layer.costs.begin();
  try_from(cheapest, kSkipsToTryByCost[0]);
  // There must always be a way to seed 0: pieces end there, and it may be the only seed searched.
  if (best[0].cost == kCostLimit) try_from(cheapest, kMargin);
  return best;
}

/// For each cost k, the first point that none of the sources added so far reaches by one skip at a
/// total cost of k or less.
class ReachByCost {
 public:
  explicit ReachByCost(const SkipCosts& skip_costs) : skip_costs_(skip_costs) {}

  /// Adds a source: `point`, which was itself reached at `cost`.
  void add(std::int32_t point, int cost) {
    const std::int32_t* skip_limits = skip_costs_.skip_limits_after(cost);
    for (int k = 0; k < kCostLimit; ++k) limits_[k] = std::max(limits_[k], point + skip_limits[k]);
  }

  /// Returns the least cost of reaching `point`, which must not lie before any source.
  [[nodiscard]] int cost_to(std::int32_t point) const {
    int cost = 0;
    for (const std::int32_t limit : limits_) cost += limit <= point ? 1 : 0;
    return cost;
  }

 private:
  const SkipCosts& skip_costs_;
  std::array<std::int32_t, kCostLimit> limits_{};
};

/// Returns the layer that follows `previous` by printing `byte`.
Layer next_layer(const JoinedFields& fields, const SkipCosts& skip_costs, const Layer& previous,
                 char byte) {
  const std::array<Reseed, 256> reseeds = reseeds_after(fields, previous);
  Layer layer{.points = fields.points_after.at(static_cast<std::uint8_t>(byte)),
              .costs = {},
              .baseline = kCostLimit};
  layer.costs.resize(layer.points.size());
  std::size_t from = 0;
  std::size_t to = 0;
  for (std::size_t seed = 0; seed < fields.seeds(); ++seed) {
    ReachByCost reach(skip_costs);
    reach.add(fields.starts[seed], reseeds.at(seed).cost);
    while (from < previous.points.size() && previous.points[from] < fields.starts[seed]) ++from;
    for (; to < layer.points.size() && layer.points[to] < fields.starts[seed + 1]; ++to) {
      for (; from < previous.points.size() && previous.points[from] < layer.points[to]; ++from) {
        reach.add(previous.points[from], previous.costs[from]);
      }
      const int cost = reach.cost_to(layer.points[to] - 1);
      layer.costs[to] = static_cast<std::uint8_t>(cost);
      layer.baseline = std::min(layer.baseline, cost);
    }
  }
  for (std::uint8_t& cost : layer.costs)
    cost = static_cast<std::uint8_t>(cost == kCostLimit ? cost : cost - layer.baseline);
  return layer;
}

/// Returns a cheapest edge into the point with the index `at` in `layer`, less its final `.`, and
/// sets `at` to the index of that edge's source in `previous`.
std::string trace_back(const JoinedFields& fields, const SkipCosts& skip_costs,
                       const Layer& previous, const Layer& layer, std::size_t& at) {
  const std::int32_t point = layer.points[at] - 1;
  const int cost = layer.costs[at] + layer.baseline;
  const std::size_t seed = fields.seed_at(point);
  at = std::upper_bound(previous.points.begin(), previous.points.end(), point) -
       previous.points.begin();
  while (at > 0 && previous.points[--at] >= fields.starts[seed]) {
    const std::int32_t skip = point - previous.points[at];
    if (previous.costs[at] + skip_costs.cost_of(skip) == cost) return skip_text(skip);
  }
  const Reseed reseed = reseeds_after(fields, previous).at(seed);
  at = reseed.from;
  return skip_text(reseed.skip) + "<#" + skip_text(point - fields.starts[seed]);
}

/// Returns instructions that print the first `printed` bytes of `text` and push the rest, starting
/// from offset 0 of seed 0. They end by halting if `halts`, and otherwise by returning to that
/// position.
std::string write_piece(const JoinedFields& fields, const SkipCosts& skip_costs,
                        std::string_view text, std::size_t printed, bool halts) {
  std::vector<Layer> layers{{std::span(fields.starts).first(1), {0}}};
  for (const char byte : text)
    layers.push_back(next_layer(fields, skip_costs, layers.back(), byte));
  const Reseed to_seed_0 = reseeds_after(fields, layers.back())[0];
  const std::vector<std::uint8_t>& costs = layers.back().costs;
  std::size_t at =
      halts ? std::find(costs.begin(), costs.end(), 0) - costs.begin() : to_seed_0.from;
  std::vector<std::string> parts{halts ? "!" : skip_text(to_seed_0.skip) + "<#"};
  for (std::size_t i = text.size(); i > 0; --i)
    parts.push_back(trace_back(fields, skip_costs, layers[i - 1], layers[i], at) +
                    (i <= printed ? "." : "<"));
  std::string program;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) program += *part;
  return program;
}

/// Returns how many values of each seed to search, within the limits of effort and memory. Seed 0
/// gets at least half, since a program starts there at no cost. The other seeds share the rest, or
/// are left out if their shares would be too small.
std::vector<std::int32_t> plan_depths(std::size_t text_bytes, const Options& options) {
  constexpr std::uint64_t kMaxCostsPerPiece = 200'000'000;
  const std::uint64_t points_per_layer =
      std::min({options.scaled(600'000'000) / text_bytes, options.scaled(1'000'000),
                std::uint64_t{2'500'000}, kMaxCostsPerPiece / std::min(text_bytes, kPieceBytes),
                std::uint64_t{64} << std::min<std::size_t>(4 * text_bytes, 40)});
  const std::uint64_t deepest = options.max_skip;
  const std::uint64_t values = 256 * points_per_layer;
  const std::uint64_t first = std::min(
      std::max<std::uint64_t>(values / 2, std::min<std::uint64_t>(values, 4'000'000)), deepest);
  const std::uint64_t other = std::min((values - first) / 255, deepest);
  std::vector<std::int32_t> depths(other >= kMargin ? 256 : 1, static_cast<std::int32_t>(other));
  depths[0] = std::max(static_cast<std::int32_t>(first), kMargin);
  return depths;
}

/// As write_piece(), for `bytes` of any length: writes their pieces in parallel, and joins them.
std::string write_pieces(const JoinedFields& fields, const SkipCosts& skip_costs,
                         std::string_view bytes, std::size_t printed, bool halts,
                         unsigned threads) {
  constexpr std::size_t kMemoryForCosts = 500'000'000;
  std::vector<std::string> pieces(divide_up(bytes.size(), kPieceBytes));
  const std::size_t max_threads = 1 + kMemoryForCosts / (fields.bytes.size() / 256 * kPieceBytes);
  parallel_for(pieces.size(), static_cast<unsigned>(std::min<std::size_t>(threads, max_threads)),
               [&](std::size_t i, unsigned) {
                 const std::size_t first = i * kPieceBytes;
                 pieces[i] = write_piece(fields, skip_costs, bytes.substr(first, kPieceBytes),
                                         printed - std::min(printed, first),
                                         halts && i + 1 == pieces.size());
               });
  std::string code;
  for (const std::string& piece : pieces) code += piece;
  return code;
}

/// Returns the sum of the skips in `code`, which must not end in a digit.
std::uint64_t sum_of_skips(std::string_view code) {
  std::uint64_t sum = 0;
  std::uint64_t skip = 0;
  for (const char c : code) {
    if (is_digit(c)) {
      skip = 10 * skip + (c - '0');
    } else {
      sum += std::exchange(skip, 0);
    }
  }
  return sum;
}

}  // namespace

std::string write_straight(const Transition& row, const Options& options) {
  const std::string bytes = row.output + std::string(row.push.rbegin(), row.push.rend());
  const JoinedFields fields(plan_depths(bytes.size(), options), bytes, options.threads);
  // Few skips have the most digits, so those may be several times one byte's share of the budget.
  // If the code still exceeds the budget, try again with one free digit fewer.
  constexpr int kMinFreeDigits = 3;  // a given byte occurs about once in 256 values
  for (int digits = std::max(skip_length(options.max_skip / bytes.size() * 16) - 1, kMinFreeDigits);
       ; --digits) {
    std::string code = write_pieces(fields, SkipCosts(digits), bytes, row.output.size(),
                                    row.next == kHalt, options.threads);
    if (sum_of_skips(code) <= options.max_skip || digits == kMinFreeDigits) return code;
  }
}

}  // namespace ens::synth
