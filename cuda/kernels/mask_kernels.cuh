// The kernels of the method `masks`, which reaches any offset with no jump. After seeding, MT19937
// is linear over GF(2), so each bit of a value is the parity of the seeding words ANDed with a mask
// that depends only on the offset. cpu/walk/mask_reader.hpp has a worked example.
//
// Each thread takes a seed, and accumulates eight such parities while it runs the seeding. No state
// is stored, so each byte costs a whole pass over the seeding: about 8,500 instructions. Terms
// mostly need no whole byte, and have the kernel in staged_mask_kernel.cuh.
#pragma once

#include "backend/probe.hpp"
#include "kernels/mask_cache.hpp"
#include "kernels/shallow_kernels.cuh"

namespace ens::gpu {

/// Returns bits `lowest` to `lowest` + 7 of the value at `row` of `table`, in their own positions.
/// With packed bits, `lowest` must be 0 and the result is the packed byte.
template <class Cursor>
__device__ std::uint32_t masked_byte(MaskTable table, typename Cursor::Seed seed, std::uint32_t row,
                                     std::uint32_t lowest) {
  const std::uint32_t shift = row % MaskTable::kRows;
  const auto* entries = reinterpret_cast<const uint4*>(table.entries_for(row, lowest / 8));
  std::uint32_t sums[8] = {};
  const auto add = [&](const uint4* entry, std::uint32_t word) {
    const uint4 low = __ldg(entry);
    const uint4 high = __ldg(entry + 1);
    const std::uint32_t masks[8] = {low.x, low.y, low.z, low.w, high.x, high.y, high.z, high.w};
#pragma unroll
    for (unsigned b = 0; b < 8; ++b) sums[b] = xor_masked(sums[b], word, masks[b]);
  };
  Cursor::for_each_word(seed, [&](std::uint32_t i, std::uint32_t j, std::uint32_t word) {
    add(entries + 2 * std::size_t{i} + 2 * j, word);
  });
  // Shifted masks reach past the seeding words, into the first twisted words.
  if (const std::uint32_t more = shift + table.values - 1; more > 0) {
    Cursor cursor(seed, 0);
#pragma unroll 1
    for (std::uint32_t j = 0; j < more; ++j) add(entries + 2 * (Mt::n + j), cursor.next());
  }
  std::uint32_t byte = 0;
#pragma unroll
  for (unsigned b = 0; b < 8; ++b) byte |= (__popc(sums[b]) & 1) << b;
  return byte << lowest;
}

/// Computes the values of one position on demand. They must be read in rising order.
template <class Cursor>
class MaskedValues {
 public:
  __device__ MaskedValues(MaskTable table, typename Cursor::Seed seed, std::uint32_t row)
      : table_(table), seed_(seed), row_(row) {}

  /// Returns at least `bits` of value `at`. Each byte that has any of `bits` costs a pass.
  __device__ std::uint32_t read(std::uint32_t at, std::uint32_t bits) {
    if (table_.packed_bits != 0) return read_packed(at);
    std::uint32_t value = 0;
#pragma unroll 1
    for (std::uint32_t lowest = 0; lowest < 32; lowest += 8) {
      if ((bits >> lowest & 0xFF) != 0)
        value |= masked_byte<Cursor>(table_, seed_, row_ + at, lowest);
    }
    return value;
  }

  /// Tests `term`, computing its value's bytes from the top and only while they can change the
  /// result.
  __device__ bool passes(const Term& term) {
    std::uint32_t value = 0;
    std::uint32_t known = 0;
#pragma unroll 1
    for (std::uint32_t byte = kTopByte; byte != 0; byte >>= 8) {
      if (!term.depends_on(byte, value, known)) continue;
      value |= read(term.at, byte) & byte;
      known |= byte;
      if (!term.may_pass(value, known)) return false;
    }
    return true;
  }

 private:
  /// Returns the packed bits of value `at`. One pass serves several values, so its byte is cached.
  __device__ std::uint32_t read_packed(std::uint32_t at) {
    if (at >= end_) {
      byte_ = masked_byte<Cursor>(table_, seed_, row_ + at, 0);
      end_ = at + table_.values;
    }
    std::uint32_t packed = byte_ >> (at + table_.values - end_) * __popc(table_.packed_bits);
    std::uint32_t value = 0;
#pragma unroll 1
    for (std::uint32_t left = table_.packed_bits; left != 0; left &= left - 1, packed >>= 1)
      value |= (packed & 1) * (left & (0 - left));
    return value;
  }

  MaskTable table_;
  typename Cursor::Seed seed_;
  std::uint32_t row_;
  // The cached packed byte, and one past the index of its last value.
  std::uint32_t byte_ = 0, end_ = 0;
};

/// Scans for steps, or for a key list. Row 0 of `table` is the block's first offset.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kThreadBlockSize,
                             kMinMaskBlocks) void scan_masked_pattern(ShallowBlock block,
                                                                      MaskTable table, Sink sink) {
  sink.start();
  for (std::uint64_t i = grid_thread_index(); i < block.seeds; i += grid_stride()) {
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + i);
    for (std::uint32_t row = 0; row < block.width; ++row) {
      MaskedValues<Cursor> values(table, seed, row);
      const Verdict verdict = sink.test_by_masks(values);
      if (verdict != Verdict::fails) sink.emit(make_candidate(i * block.width + row), verdict);
    }
  }
  sink.finish();
}

/// Scans for a key sink. A sink that calls values.first() must have a span of 1, and top bytes as
/// its symbols.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kThreadBlockSize, kMinMaskBlocks) void scan_masked(ShallowBlock block,
                                                                                MaskTable table,
                                                                                Sink sink) {
  constexpr Symbol kSymbol = Sink::kSymbol;
  struct Values {
    MaskTable table;
    typename Cursor::Seed seed;
    std::uint32_t row, symbol;

    __device__ std::uint32_t first(std::uint32_t bits) const {
      return symbol | MaskedValues<Cursor>(table, seed, row).read(0, bits & ~kTopByte);
    }
  };
  sink.start();
  for (std::uint64_t i = grid_thread_index(); i < block.seeds; i += grid_stride()) {
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + i);
    typename Sink::Key key = 0;
#pragma unroll 1
    for (std::uint32_t row = 0; row < block.width + block.span - 1; ++row) {
      const std::uint32_t symbol = kSymbol == Symbol::top_byte
                                       ? masked_byte<Cursor>(table, seed, row, 24)
                                       : masked_byte<Cursor>(table, seed, row, 0) & 1;
      key = append_symbol<kSymbol>(key, symbol);
      if (row + 1 >= block.span && sink.key_mismatch(key) == 0)
        sink.consume(key, i * block.width + (row + 1 - block.span),
                     Values{table, seed, row, symbol});
    }
  }
  sink.finish();
}

}  // namespace ens::gpu
