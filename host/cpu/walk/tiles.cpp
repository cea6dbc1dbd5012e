#include "cpu/walk/tiles.hpp"

#include <algorithm>
#include <cstring>

#include "base/numeric.hpp"
#include "cpu/walk/shallow_seeder.hpp"
#include "mt19937/jump.hpp"
#include "mt19937/seeding.hpp"
#include "mt19937/simd_loops.hpp"

namespace ens {
namespace {

constexpr std::size_t rows_per_tile(std::size_t stride) {
  return stride == 1 ? cpu::kTileRowsForOneSeed : cpu::kTileRowsForInterleavedSeeds;
}

/// Returns the number of rows past a tile that its last matches read. The rows are rounded up to
/// whole vectors, so that stores stay aligned.
std::size_t lookahead_rows(const ScanInput& input, std::size_t stride) {
  return round_up<std::size_t>(input.span - 1, stride == 1 ? 64 : 1);
}

/// Returns the size of the buffer that stream_tiles() needs: the states, a tile and its lookahead.
template <class G>
std::size_t stream_buffer_words(const ScanInput& input, std::size_t stride) {
  return (G::n + rows_per_tile(stride) + lookahead_rows(input, stride)) * stride;
}

/// Advances the `lanes` interleaved `states` by discarding `count` values of each. Returns where
/// the states then start, which leaves room to generate a window of `width` values.
template <class G>
WordOf<G>* discard_rows(WordOf<G>* states, std::size_t lanes, std::uint64_t count,
                        std::uint64_t width) {
  while (count > 0) {
    const std::size_t rows = std::min<std::size_t>(count, rows_per_tile(lanes));
    append_words(states, rows, lanes);
    count -= rows;
    // The last move can be left out if the window is too short to need the room.
    if (count == 0 && rows + width <= rows_per_tile(lanes)) return states + rows * lanes;
    std::memmove(states, states + rows * lanes, G::n * lanes * sizeof(WordOf<G>));
  }
  return states;
}

}  // namespace

TileBuffer make_tile_buffer() {
  return std::make_unique_for_overwrite<std::uint32_t[]>(kMaxTileSize + 2 * kVectorPadding);
}

template <class G>
void TileWalker<G>::walk(const ScanPlan& plan, const ScanInput& input, std::optional<Symbol> symbol,
                         std::uint32_t bits, const Seeds& seeds, const Consumer& consume) {
  const Walk walk{.input = input, .symbol = symbol, .seeds = seeds, .consume = consume};
  switch (plan.method) {
    // The planner chooses `pinned` only for shallow blocks.
    case Method::shallow:
    case Method::pinned: return walk_shallow(walk);
    case Method::masks: return walk_masks(walk, bits);
    case Method::words:
      return plan.is_batch_seeded ? walk_interleaved(walk) : walk_seed_by_seed(walk);
    case Method::planes: return walk_planes(walk, plan);
  }
}

/// Makes a tile for each group of seeds, straight from the seeding words that it needs.
template <class G>
void TileWalker<G>::walk_shallow(const Walk& walk) {
  const Block& block = walk.seeds.block;
  const std::size_t rows = block.width + walk.input.span - 1;
  ShallowSeeder<G> seeder(walk.seeds, walk.input.start_of(block).get_ui(), rows, words_);
  const std::size_t stride = seeder.stride();
  Word* const words = seeder.near_words();  // The twist overwrites them with its results.
  std::uint8_t* const symbols = symbols_.reserve(rows * stride);
  const auto twist = kernels_.twist_for(walk.symbol);
  for (std::uint64_t done = 0; done < walk.seeds.size(); done += stride) {
    seeder.seed(done);
    twist(words, stride, seeder.far_words(), rows * stride, words, symbols);
    walk.consume({.words = words,
                  .symbols = symbols,
                  .stride = stride,
                  .columns = std::min<std::size_t>(stride, walk.seeds.size() - done),
                  .rows = block.width,
                  .first_position = done * block.width,
                  .width = block.width});
  }
}

/// Makes a tile for each vector of seeds, from just the `bits` of each value.
template <class G>
void TileWalker<G>::walk_masks(const Walk& walk, std::uint32_t bits) {
  const Block& block = walk.seeds.block;
  const std::size_t lanes = cpu_kernels().mt32.lanes;
  const std::size_t rows = block.width + walk.input.span - 1;
  const unsigned shift = walk.symbol == Symbol::top_byte ? 24 : 0;
  Word* const words = words_.reserve(rows * lanes);
  std::uint8_t* const symbols = symbols_.reserve(rows * lanes);
  masks_.for_each_vector(walk.input, walk.seeds, [&](std::uint64_t first, std::size_t count) {
    for (std::size_t row = 0; row < rows; ++row) {
      const MaskReader::Values& values = masks_.read(row, bits);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        words[row * lanes + lane] = untemper(values[lane]);
        symbols[row * lanes + lane] = static_cast<std::uint8_t>(values[lane] >> shift);
      }
    }
    walk.consume({.words = words,
                  .symbols = symbols,
                  .stride = lanes,
                  .columns = count,
                  .rows = block.width,
                  .first_position = first * block.width,
                  .width = block.width});
  });
}

/// Transposes a few chunks of bit planes at a time into a buffer of symbols for each substream, and
/// makes a tile of one column from each buffer. A match can straddle two fills of a buffer, so the
/// last span - 1 symbols of each fill are kept in front of the next.
template <class G>
void TileWalker<G>::walk_planes(const Walk& walk, const ScanPlan& plan) {
  constexpr std::size_t kRows = 4 * Planes::kChunk;
  constexpr std::size_t kPitch = Planes::kHistory + kRows + 64;
  const std::size_t history = walk.input.span - 1;
  std::uint8_t* const symbols = symbols_.reserve(Planes::kStreams * kPitch) + Planes::kHistory;
  planes_.start(plan, walk.input, walk.seeds.block);
  while (planes_.next_batch()) {
    for (std::size_t rows = kRows; rows == kRows;) {
      // The matches that end in this fill start at the positions from `begin` up to `end` of each
      // substream. Positions are negative during the lead-in.
      std::int64_t end = 0;
      for (rows = 0; rows < kRows && planes_.next_chunk(plan.plane_bits); rows += Planes::kChunk) {
        cpu_kernels().planes.to_bytes(planes_.planes(), symbols + rows, kPitch);
        end = static_cast<std::int64_t>(planes_.chunk_position() + Planes::kChunk);
      }
      const std::int64_t begin = end - static_cast<std::int64_t>(rows);
      for (std::size_t s = 0; s < Planes::kStreams; ++s) {
        const PlaneSubstreams::Substream& substream = planes_.substream(s);
        const std::int64_t from = std::max<std::int64_t>(begin, 0);
        const std::int64_t to = std::min(end, static_cast<std::int64_t>(substream.length));
        std::uint8_t* const first = symbols + s * kPitch - history;
        if (from < to) {
          walk.consume({.words = nullptr,
                        .symbols = first + (from - begin),
                        .stride = 1,
                        .columns = 1,
                        .rows = static_cast<std::size_t>(to - from),
                        .first_position = substream.first_position + from,
                        .width = walk.seeds.block.width});
        }
        std::memmove(first, first + rows, history);
      }
    }
  }
}

/// Walks by words with a seed in each vector lane. The seeds reach the block's first offset
/// together, by discarding values.
template <class G>
void TileWalker<G>::walk_interleaved(const Walk& walk) {
  const std::size_t lanes = kernels_.lanes;
  const std::uint64_t skip = walk.input.start_of(walk.seeds.block).get_ui();
  const auto walk_vector = [&](Word* states, std::uint64_t first, std::size_t /*count*/) {
    stream_tiles(walk, discard_rows<G>(states, lanes, skip, walk.seeds.block.width), lanes, first);
  };
  for_each_seeded_vector<G>(walk.seeds, stream_buffer_words<G>(walk.input, lanes), words_,
                            walk_vector);
}

/// Walks by words with consecutive words of one seed in each vector. Each seed advances to the
/// block's first offset by itself, so it can jump.
template <class G>
void TileWalker<G>::walk_seed_by_seed(const Walk& walk) {
  Word* const words = words_.reserve(stream_buffer_words<G>(walk.input, 1));
  const std::vector<Integer> distances = walk.input.jump_distances_to(walk.seeds.block);
  for (std::uint64_t seed = 0; seed < walk.seeds.block.seeds; ++seed) {
    seed_state<G>(walk.input.source.seeding, walk.seeds.block.first_seed + seed, words);
    for (const Integer& distance : distances) advance_state<G>(words, distance);
    stream_tiles(walk, words, 1, seed);
  }
}

/// Generates the block's whole window for `stride` seeds, from index `first_seed` on. `words` must
/// start with their interleaved states at the block's first offset. New words are appended to the
/// states, and after each tile the last n rows and the lookahead are moved back to the start.
template <class G>
void TileWalker<G>::stream_tiles(const Walk& walk, Word* words, std::size_t stride,
                                 std::uint64_t first_seed) {
  const Block& block = walk.seeds.block;
  const std::size_t ahead = lookahead_rows(walk.input, stride) * stride;
  const std::size_t columns = std::min<std::size_t>(stride, block.seeds - first_seed);
  Word* const values = words + G::n * stride;
  std::uint8_t* const symbols = symbols_.reserve(stream_buffer_words<G>(walk.input, stride));
  const auto twist = kernels_.twist_for(walk.symbol);
  std::size_t made = 0;
  std::uint64_t done = 0;
  while (true) {
    const std::size_t rows = std::min<std::size_t>(block.width - done, rows_per_tile(stride));
    const std::size_t size = rows * stride;
    twist(words + made, stride, words + G::m * stride + made, size + ahead - made, values + made,
          symbols + made);
    walk.consume({.words = values,
                  .symbols = symbols,
                  .stride = stride,
                  .columns = columns,
                  .rows = rows,
                  .first_position = first_seed * block.width + done,
                  .width = block.width});
    done += rows;
    if (done == block.width) return;
    std::memmove(words, words + size, (G::n * stride + ahead) * sizeof(Word));
    std::memmove(symbols, symbols + size, ahead);
    made = ahead;
  }
}

template class TileWalker<Mt19937>;
template class TileWalker<Mt19937x64>;

}  // namespace ens
