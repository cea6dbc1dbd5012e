// A braintwist instruction is a 3-bit *code*. A seed on line i XORs its stream of codes into
// instruction i and all later ones, and changes no earlier one. The system is triangular, so it can
// be solved a line at a time. The *residual* is the wanted codes XOR the streams of the seeds
// chosen so far. Line i may stay empty if the residual is 0 at i, and otherwise needs a seed whose
// first code equals the residual there. With made-up streams:
//
//   wanted           4 6 5 4
//   seed on line 0   4 6 1 7    leaves 0 0 4 3, so line 1 stays empty
//   seed on line 2       4 3    leaves 0 0 0 0
//
// One seed in eight fits a line, and the choice decides what later lines need. A beam search over
// the lines minimises the total number of digits. Its width shrinks as the program grows, so that
// its time stays about constant.
#include "synth/braintwist/writer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <span>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "cpu/walk/tiles.hpp"
#include "ens/error.hpp"
#include "lang/braintwist/decoder.hpp"
#include "synth/braintwist/brainfuck.hpp"

namespace ens::synth {
namespace {

using CodeStream = std::vector<std::uint8_t>;  // one code in each byte

/// Up to kPackedLength codes, the first in the top three bits.
using PackedCodes = std::uint64_t;

constexpr std::size_t kPackedLength = 16;
constexpr std::uint32_t kSmallSeeds = 1000;  // any line but the last holds a seed below this
constexpr std::uint32_t kNoLineSeed = UINT32_MAX;

/// The beam commits to its best node after each batch of this many lines, so that a node's residual
/// need cover only one batch.
constexpr std::size_t kLinesPerBatch = 512;

/// Packs the first `count` codes, or kPackedLength if that is fewer. They lie `stride` bytes apart.
PackedCodes pack_codes(const std::uint8_t* codes, std::size_t count, std::size_t stride = 1) {
  PackedCodes packed = 0;
  for (std::size_t i = 0; i < std::min(count, kPackedLength); ++i)
    packed |= PackedCodes{codes[i * stride] & 7U} << (61 - 3 * i);
  return packed;
}

/// Returns the mask of the first `count` codes of a PackedCodes.
PackedCodes prefix_mask(std::size_t count) {
  return ~PackedCodes{0} << (64 - 3 * std::min(count, kPackedLength));
}

/// Returns the first `count` codes of `seed`.
CodeStream stream_of(std::uint64_t seed, std::size_t count) {
  Field64 field(seed);
  CodeStream stream(count);
  for (std::uint8_t& code : stream) code = field.next() & 7;
  return stream;
}

void xor_into(std::span<std::uint8_t> residual, const std::uint8_t* stream) {
  std::transform(residual.begin(), residual.end(), stream, residual.begin(), std::bit_xor());
}

int seed_digits(std::uint32_t seed) {
  return seed == kNoLineSeed ? 0 : std::max(1, skip_length(seed));
}

/// The seeds below a limit, sorted by their first codes. Empty lines at the end of a program are
/// dropped, so on the last line it pays to use a long seed that gets all the remaining codes right.
class LastSeedIndex {
 public:
  explicit LastSeedIndex(std::uint32_t count) {
    TileWalker<Mt19937x64>().walk(
        {Method::shallow, 0}, {0, kPackedLength, {Generator::mt19937_64}}, Symbol::low_bits, 7,
        {Seeding::standard, {0, count, 0, 1}}, [&](const auto& tile) {
          for (std::uint32_t column = 0; column < tile.columns; ++column) {
            const auto seed = static_cast<std::uint32_t>(tile.position(column));
            by_length_[seed_digits(seed)].emplace_back(
                pack_codes(tile.symbols + column, kPackedLength, tile.stride), seed);
          }
        });
    for (auto& [length, seeds] : by_length_) std::sort(seeds.begin(), seeds.end());
  }

  /// Returns a seed with the fewest digits whose first `count` codes are `packed`, or kNoLineSeed.
  [[nodiscard]] std::uint32_t find(PackedCodes packed, std::size_t count) const {
    for (const auto& [length, seeds] : by_length_) {
      const auto found = std::lower_bound(seeds.begin(), seeds.end(), std::pair(packed, 0U));
      if (found != seeds.end() && (found->first & prefix_mask(count)) == packed)
        return found->second;
    }
    return kNoLineSeed;
  }

 private:
  /// For each number of digits, the (first codes, seed) pairs in ascending order.
  std::map<int, std::vector<std::pair<PackedCodes, std::uint32_t>>> by_length_;
};

class BraintwistWriter {
 public:
  BraintwistWriter(std::string_view code, const Options& options)
      : beam_width_(std::clamp<std::size_t>(options.scaled(6'000'000) / code.size(), 8,
                                            options.scaled(40'000))),
        last_seeds_(options.effort < 3   ? 10'000
                    : options.effort < 5 ? 100'000
                    : options.effort < 8 ? 1'000'000
                                         : 10'000'000) {
    for (const char instruction : code)
      residual_.push_back(static_cast<std::uint8_t>(kBrainfuckAlphabet.find(instruction)));
    for (std::uint32_t seed = 0; seed < kSmallSeeds; ++seed) {
      streams_.push_back(stream_of(seed, kLinesPerBatch + 2 * kPackedLength));
      seeds_by_first_code_.at(streams_[seed][0])
          .emplace_back(pack_codes(streams_[seed].data(), kPackedLength), seed);
    }
  }

  std::string write(const OnProgress& on_progress) {
    std::string text;
    for (std::size_t line = 0; line < residual_.size();) {
      const std::size_t left = residual_.size() - line;
      const bool is_last = left <= kLinesPerBatch + kPackedLength;
      const std::size_t batch_size = is_last ? left : kLinesPerBatch + kPackedLength;
      for (const std::uint32_t seed :
           search_batch(std::span(residual_).subspan(line, batch_size), is_last)) {
        if (seed != kNoLineSeed) text += std::to_string(seed);
        if (seed != kNoLineSeed && !is_last) commit_seed(seed, line);
        text += '\n';
        ++line;
      }
      if (on_progress)
        on_progress(to_double(is_last ? residual_.size() : line), to_double(residual_.size()));
      if (is_last) break;
    }
    text.erase(text.find_last_not_of('\n') + 1);
    return text;
  }

 private:
  /// A node of the beam: the seed on one line, and the index of its `parent` among the nodes of the
  /// line before.
  struct Choice {
    int score;  // in tenths of a digit: `digits`, less a saving for each code ahead that is right
    int digits;
    std::uint32_t parent, seed;
  };

  /// Runs the beam search on the residual `batch`, and returns each line's seed or kNoLineSeed.
  /// Unless the batch `is_last`, its final kPackedLength codes are only lookahead and get no lines.
  std::vector<std::uint32_t> search_batch(std::span<const std::uint8_t> batch, bool is_last) {
    std::vector<std::vector<Choice>> lines{
        {Choice{.score = 0, .digits = 0, .parent = 0, .seed = kNoLineSeed}}};
    CodeStream residuals(batch.begin(), batch.end());  // one for each node, concatenated
    Ending ending;
    for (std::size_t line = 0; line < (is_last ? batch.size() : kLinesPerBatch); ++line) {
      const std::size_t left = batch.size() - line;
      if (is_last && left <= kPackedLength)
        try_endings(lines.back(), residuals, line, left, ending);
      lines.push_back(best_choices(lines.back(), residuals, left));
      CodeStream next(lines.back().size() * (left - 1));
      std::uint8_t* out = next.data();
      for (const Choice& choice : lines.back()) {
        std::copy_n(residuals.data() + choice.parent * left + 1, left - 1, out);
        if (choice.seed != kNoLineSeed) xor_into({out, left - 1}, streams_[choice.seed].data() + 1);
        out += left - 1;
      }
      residuals = std::move(next);
    }
    std::vector<std::uint32_t> seeds;
    if (is_last) seeds.push_back(ending.seed);
    for (std::size_t line = is_last ? ending.line : kLinesPerBatch, node = ending.node; line > 0;
         --line) {
      seeds.push_back(lines[line][node].seed);
      node = lines[line][node].parent;
    }
    std::reverse(seeds.begin(), seeds.end());
    return seeds;
  }

  /// A way to finish the program: the beam's `node`, then `seed` on `line`. `length` is the size of
  /// the batch's text, in bytes.
  struct Ending {
    std::size_t length = SIZE_MAX, line = 0, node = 0;
    std::uint32_t seed = kNoLineSeed;
  };

  /// Updates `best` if one of `nodes` gives a shorter program with a single seed on `line` that
  /// gets all the `left` remaining codes right.
  void try_endings(const std::vector<Choice>& nodes, const CodeStream& residuals, std::size_t line,
                   std::size_t left, Ending& best) const {
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      const std::size_t so_far = line + nodes[node].digits;
      if (so_far >= best.length) continue;
      const PackedCodes wrong = pack_codes(&residuals[node * left], left);
      const std::uint32_t seed = wrong == 0 ? kNoLineSeed : last_seeds_.find(wrong, left);
      if ((wrong == 0 || seed != kNoLineSeed) && so_far + seed_digits(seed) < best.length)
        best = {.length = so_far + seed_digits(seed), .line = line, .node = node, .seed = seed};
    }
  }

  /// Returns the next line's nodes, best first: the children of `nodes` that get that line's code
  /// right. `residuals` has `left` codes for each of `nodes`.
  [[nodiscard]] std::vector<Choice> best_choices(const std::vector<Choice>& nodes,
                                                 const CodeStream& residuals,
                                                 std::size_t left) const {
    constexpr int kSavingPerInstruction = 6;
    constexpr int kSpread = 64;
    // Scores are small integers, so a bucket sort orders them. `cutoff` is the last bucket that can
    // still get into the beam.
    const int base = nodes[0].score - kSpread / 2;
    std::array<std::vector<Choice>, kSpread + kSpread / 2> buckets;
    int cutoff = static_cast<int>(buckets.size()) - 1;
    std::size_t kept = 0;
    for (std::uint32_t node = 0; node < nodes.size(); ++node) {
      const PackedCodes wrong = pack_codes(&residuals[node * left], left);
      const auto offer = [&](PackedCodes still_wrong, std::uint32_t seed, int digits) {
        const int right = std::min<int>(std::countl_zero(still_wrong & prefix_mask(left)) / 3,
                                        static_cast<int>(std::min(left, kPackedLength)));
        const int score = 10 * digits - kSavingPerInstruction * (right - 1);
        const int bucket = std::max(0, score - base);
        if (bucket > cutoff) return;
        buckets.at(bucket).push_back(
            {.score = score, .digits = digits, .parent = node, .seed = seed});
        for (++kept; kept - buckets.at(cutoff).size() >= beam_width_; --cutoff)
          kept -= buckets.at(cutoff).size();
      };
      if (wrong >> 61 == 0) offer(wrong, kNoLineSeed, nodes[node].digits);
      for (const auto& [packed, seed] : seeds_by_first_code_.at(wrong >> 61)) {
        const int digits = nodes[node].digits + seed_digits(seed);
        // Seeds only get longer from here, and hardly ever get more than three further codes right.
        if (10 * digits - 3 * kSavingPerInstruction - base > cutoff) break;
        offer(wrong ^ packed, seed, digits);
      }
    }
    std::vector<Choice> best;
    for (const auto& bucket : buckets) {
      best.insert(best.end(), bucket.begin(),
                  bucket.begin() + static_cast<std::ptrdiff_t>(
                                       std::min(bucket.size(), beam_width_ - best.size())));
    }
    return best;
  }

  /// XORs the stream of `seed` into the whole residual, from `line` on.
  void commit_seed(std::uint32_t seed, std::size_t line) {
    const std::span rest = std::span(residual_).subspan(line);
    if (streams_[seed].size() < rest.size()) streams_[seed] = stream_of(seed, rest.size());
    xor_into(rest, streams_[seed].data());
  }

  std::size_t beam_width_;
  LastSeedIndex last_seeds_;
  CodeStream residual_;
  /// The codes of each small seed, extended on demand.
  std::vector<CodeStream> streams_;
  std::array<std::vector<std::pair<PackedCodes, std::uint32_t>>, 8>
      /// For each first code, the small seeds' (first codes, seed) pairs, by ascending seed.
      seeds_by_first_code_;
};

}  // namespace

std::string write_braintwist(std::string_view source, const Options& options,
                             const OnProgress& on_progress) {
  std::string code = parse_brainfuck(source);
  if (code.size() > kMaxBrainfuckInstructions) {
    throw InputError("the program has " + format_count(code.size(), "instruction") +
                     ", past the limit of " + with_commas(kMaxBrainfuckInstructions));
  }
  code += safe_ending(code);
  std::string program = BraintwistWriter(code, options).write(on_progress);
  if (decode_braintwist(program, code.size()) != code) {
    throw RunError("the program does not decode to its source; please report this");
  }
  return program;
}

}  // namespace ens::synth
