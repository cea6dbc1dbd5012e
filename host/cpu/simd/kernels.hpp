// The interface of the CPU's kernels: vector loops that Highway compiles once for each instruction
// set. The rest of the back end calls them through the table that cpu_kernels() returns.
//
// A *chain* is one vector of seeds that goes through a seeding's recurrence, with a seed in each
// lane. A *group* is the seeds of all the chains that run together (see seeding-inl.hpp).
//
// Kernels round their counts up to whole vectors, so buffers need kVectorPadding elements to spare.
// A kernel that "lists" indices writes them to `passed` in ascending order, and returns their
// number.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "backend/block.hpp"
#include "backend/pin.hpp"
#include "backend/prefix_table.hpp"
#include "backend/scanner.hpp"
#include "backend/step_signatures.hpp"
#include "cpu/simd/pair_sums.hpp"
#include "cpu/tuning.hpp"
#include "mt19937/parity_masks.hpp"

namespace ens {

/// The most seeds in a group: 20 chains of 16 lanes.
inline constexpr std::size_t kMaxGroupSize = 320;
/// A common multiple of the group sizes of all instruction sets.
inline constexpr std::size_t kGroupSizeMultiple = 3 * kMaxGroupSize;

/// The kernels that exist for both generators.
template <class G>
struct GeneratorKernels {
  using Word = WordOf<G>;

  std::size_t lanes;             ///< The number of words in a vector.
  std::size_t group_size;        ///< The number of seeds in a group.
  std::size_t state_group_size;  ///< The number of seeds that seed_states() takes.

  /// Writes `rows` rows of the standard seeding's words, from x[first] on, with a column for each
  /// seed of a group. The recurrence starts from the row `known`, which holds x[known_index]. If
  /// `known` is null, it starts from consecutive seeds, from `first_seed` on.
  void (*seed_rows)(Word first_seed, const Word* known, std::size_t known_index, std::size_t first,
                    std::size_t rows, Word* out);

  /// Writes the whole states of state_group_size `seeds`, by the standard seeding. Each vector of
  /// seeds gets n rows of `lanes` words, after those of the previous vector.
  void (*seed_states)(const Word* seeds, Word* out);

  /// Sets out[i] to twist(first[i], first[i + stride], middle[i]) for each i below `count`. `out`
  /// may be `first`. The last two kernels also store the symbol of each result in symbols[i].
  using Twist = void (*)(const Word* first, std::size_t stride, const Word* middle,
                         std::size_t count, Word* out, std::uint8_t* symbols);
  Twist twist_only, twist_with_top_byte, twist_with_low_bits;

  /// Returns the twist kernel that stores `symbol`, or no symbol for nullopt.
  [[nodiscard]] Twist twist_for(std::optional<Symbol> symbol) const {
    if (!symbol) return twist_only;
    switch (*symbol) {
      case Symbol::top_byte: return twist_with_top_byte;
      case Symbol::low_bits: return twist_with_low_bits;
    }
    __builtin_unreachable();
  }

  /// Returns the number of whole states that `seeding` makes at a time.
  [[nodiscard]] std::size_t states_per_group(Seeding seeding) const {
    switch (seeding) {
      case Seeding::standard:
      case Seeding::r: return state_group_size;
      case Seeding::python: return group_size;
    }
    return 0;
  }
};

/// A test that index i passes if `(symbols[i + distance] & mask) == bits`.
struct ByteTest {
  std::size_t distance;
  std::uint8_t mask, bits;
};

/// The words of eight *streams* (generators), bit-sliced into 32 planes, as in Biham, "A Fast New
/// DES Implementation in Software", 1997. Plane j has a byte for each *time* (the index of a word
/// in its stream), which holds bit j of every stream's word:
///
///               time 0      time 1
///   plane 0     hgfedcba    hgfedcba    where a is bit 0 of the first stream's word
///   plane 1     hgfedcba    hgfedcba    and here it is bit 1
///
/// Shifting a word then means taking another plane, going back in time is an unaligned load, and a
/// twist is one or two XORs for each plane. Only the bits that a scan tests need be tempered.
struct Planes {
  static constexpr std::size_t kStreams = 8;
  static constexpr std::size_t kChunk = 448;  ///< The words of each stream that one twist() makes.
  static constexpr std::size_t kHistory = 256;  ///< The words before a chunk that stay readable.
  static constexpr std::size_t kRing = kHistory + kChunk;

  /// The five bits of a value's top byte that tempering makes from the fewest planes.
  static constexpr std::uint32_t kCheapBits = 0xF2000000;

  /// Returns the row stride of the states that PlaneKernels::load() takes. It is that of
  /// seed_states(), but at least 4.
  static constexpr std::size_t stride_for(std::size_t lanes) { return lanes < 4 ? 4 : lanes; }

  /// The untempered words. Each plane is a ring buffer, followed by a copy of its first 64 bytes so
  /// that no load has to wrap.
  alignas(64) std::array<std::array<std::uint8_t, kRing + 64>, 32> ring;

  /// The tempered planes of the latest chunk, with bit b of the values in row b % 8. Each row
  /// starts with the last 64 values of the previous chunk.
  alignas(64) std::array<std::array<std::uint8_t, 64 + kChunk>, 8> bits;

  std::size_t write_index;  ///< The index in the ring that the next word goes to.
};

/// The bits that a match must have set, and clear. Each points into a row of Planes::bits, at the
/// byte that belongs to the match which ends at the chunk's time 0.
struct PlaneTests {
  std::vector<const std::uint8_t*> set, clear;
};

struct PlaneKernels {
  /// Transposes eight states into `planes`. Word i of stream s is read from halves[s / 4][i *
  /// Planes::stride_for(lanes) + s % 4].
  void (*load)(const std::array<const std::uint32_t*, 2>& halves, Planes& planes);

  /// Generates the next chunk, and at least the `bits` of its values: either kParityBit, or any
  /// part of kTopByte.
  void (*twist)(Planes& planes, std::uint32_t bits);

  /// Writes to `misses` a bit for each position of the chunk, which is set if the position fails
  /// one of `tests`, or is set in `before` (which may be null). Returns whether any bit is clear.
  bool (*mark_misses)(const PlaneTests& tests, const std::uint8_t* before, std::uint8_t* misses);

  /// Lists the clear bits of one chunk's `misses`, as 8 * time + stream.
  std::size_t (*list_clear_bits)(const std::uint8_t* misses, std::uint32_t* passed);

  /// Transposes Planes::bits into a symbol for each value of the chunk. The symbols of stream s
  /// start at out + s * pitch.
  void (*to_bytes)(const Planes& planes, std::uint8_t* out, std::size_t pitch);

  /// Returns the word of `stream` at `ring_index`.
  std::uint32_t (*word_at)(const Planes& planes, std::size_t ring_index, unsigned stream);
};

/// One bit to compute by its mask, for a vector of seeds (see walk/mask_reader.hpp).
struct MaskedBit {
  /// The number of rows that a pass reads past the n rows of the states.
  static constexpr std::size_t kMaxExtraRows = 4;

  const std::uint32_t* masks;  ///< A word of the mask for each of n + kMaxExtraRows rows.
  int bit;                     ///< The bit's index in a value.
  std::uint32_t* values;       ///< A value for each lane, into which the bit is ORed.
};
using MaskPass = std::array<MaskedBit, 4>;

/// Four bits that a seed's values must have. masks[i][b] is word i of the mask of bit b, and
/// wanted[b] is 0 or 1.
struct MaskPrefilter {
  std::array<std::array<std::uint32_t, 4>, Mt19937::n> masks{};
  std::array<std::uint32_t, 4> wanted{};
};

/// The leading swaps of a shuffle, in which no tracked item may be drawn (see Swap). They fill the
/// slots from `first_slot` down to `end_slot` + 1, and each draw is a bit field of one value.
struct SwapPrefilter {
  ItemSlots start;
  std::uint32_t first_slot, end_slot;
  std::array<std::uint32_t, kNoSlot> draws{};  ///< Draw::shift << 8 | Draw::mask, for each slot.
};

/// The kernels on bitmaps take a multiple of this many 64-bit words, which fill the widest vector.
inline constexpr std::size_t kBitmapWordMultiple = 8;

/// For each seeding word, the row to store it in, or null if it is not wanted.
using WordDestinations = std::array<std::uint32_t*, Mt19937::n>;

/// All the kernels of one instruction set. All but `mt64` are for 32-bit MT19937.
struct Kernels {
  const char* target;  ///< The name of the instruction set.
  GeneratorKernels<Mt19937> mt32;
  GeneratorKernels<Mt19937x64> mt64;
  PlaneKernels planes;

  /// Runs Python's seeding on a group of `seeds`, up to word `last`. Word 1 is right only if `last`
  /// is n - 1. Within a destination, each vector of seeds is stored `pitch` words after the
  /// previous one. `scratch` must be aligned, with room for the group's states.
  void (*seed_python)(const std::uint64_t* seeds, const WordDestinations& destinations,
                      std::size_t last, std::size_t pitch, std::uint32_t* scratch);

  /// Writes `words` words of R's seeding, from word `first` on, for `count` seeds, which must fill
  /// whole vectors. Consecutive words are stored `word_pitch` apart, and consecutive vectors of
  /// seeds `pitch` apart. The seeds are those `listed`, or if that is null, consecutive ones from
  /// `first_seed` on.
  void (*seed_r)(std::uint32_t first_seed, const std::uint32_t* listed, std::size_t count,
                 std::size_t first, std::size_t words, std::size_t word_pitch, std::size_t pitch,
                 std::uint32_t* out);

  /// Lists the set bits among the first `count` of `bits`.
  std::size_t (*list_set_bits)(const std::uint64_t* bits, std::size_t count, std::uint32_t* passed);

  /// Writes the signature (backend/step_signatures.hpp) of the `draw` that starts at each of
  /// `count` untempered `words`. A draw's successive words are `stride` apart.
  void (*draw_signatures)(const std::uint32_t* words, std::size_t count, std::size_t stride,
                          const Draw& draw, std::uint8_t* signatures);

  /// Lists the indices below `count` that do not fail `swaps` within `span` values. The untempered
  /// words for index i are words[i], words[i + stride], and so on.
  std::size_t (*prefilter_by_swaps)(const std::uint32_t* words, std::size_t count,
                                    std::size_t stride, std::size_t span,
                                    const SwapPrefilter& swaps, std::uint32_t* passed);

  /// Writes `words` words of `marks`, in which bit i is set if signatures[i] is in `range`.
  void (*mark_in_range)(const std::uint8_t* signatures, std::size_t words, ByteRange range,
                        std::uint64_t* marks);

  /// Computes out[i] = base[i] | (gate[i] & source[i + distance]) for each bit i of `words` words.
  /// `out` may be the same as any input.
  void (*propagate_back)(const std::uint64_t* base, const std::uint64_t* gate,
                         const std::uint64_t* source, std::size_t distance, std::size_t words,
                         std::uint64_t* out);

  /// Computes the four bits of `pass` for a vector of interleaved `states`.
  void (*mask_bits)(const std::uint32_t* states, const MaskPass& pass);

  /// Lists the i below `count` for which the seed first_seed + i passes `prefilter`.
  std::size_t (*prefilter_by_masks)(std::uint32_t first_seed, std::size_t count,
                                    const MaskPrefilter& prefilter, std::uint32_t* passed);
  /// Lists the i below `count` for which the seed first_seed + i may pass both terms of `pin`
  /// (backend/pin.hpp). `words` are the untempered words that the pinned value may have. `k` is the
  /// offset of the earlier of the pin's two values.
  std::size_t (*prefilter_by_pin)(std::uint32_t first_seed, std::size_t count, const Pin& pin,
                                  std::uint32_t k, std::span<const std::uint32_t> words,
                                  std::uint32_t* passed);

  /// Lists the i below `count` that pass all `tests`, or only counts them if `passed` is null.
  std::size_t (*prefilter_by_symbols)(const std::uint8_t* symbols, std::size_t count,
                                      std::span<const ByteTest> tests, std::uint32_t* passed);

  /// Lists the i below `count` for which symbols[i + k * stride] is in ranges[k], for every k.
  std::size_t (*prefilter_by_ranges)(const std::uint8_t* symbols, std::size_t count,
                                     std::size_t stride, std::span<const ByteRange> ranges,
                                     std::uint32_t* passed);

  /// Packs into keys[i], for each i below `count`, the low `bits` bits of the `length` symbols from
  /// symbols[i] on. The symbols are `stride` apart, and the first is the most significant.
  void (*pack_keys)(const std::uint8_t* symbols, std::size_t count, std::size_t stride,
                    unsigned length, unsigned bits, std::uint32_t* keys);

  /// Sets values[i] to the tempered words[i], for each i below `count`.
  void (*temper)(const std::uint32_t* words, std::size_t count, std::uint32_t* values);

  /// Sets keys[i] to the value_key() of the tempered words[i], for each i below `count`.
  void (*value_keys)(const std::uint32_t* words, std::size_t count, std::uint32_t* keys);

  /// Adds the pairs (x[i], y[i]) to `sums`, for each i below `count`.
  void (*add_pairs)(const std::uint32_t* x, const std::uint32_t* y, std::size_t count,
                    PairSums& sums);

  /// Lists the i below `count` for which keys[i], a key of `length` bytes, passes the bitmap of
  /// `table`.
  std::size_t (*prefilter_by_bitmap)(const std::uint32_t* keys, std::size_t count, unsigned length,
                                     const PrefixView& table, std::uint32_t* passed);

  template <class G>
  [[nodiscard]] const GeneratorKernels<G>& for_generator() const {
    if constexpr (G::w == 32) {
      return mt32;
    } else {
      return mt64;
    }
  }
};

/// Returns the kernels for the best instruction set that this processor supports, or for the one
/// that use_cpu_target() has chosen.
const Kernels& cpu_kernels();

}  // namespace ens
