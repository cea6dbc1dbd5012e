// A thread for each seed, at any offset: a byte of a value is eight parities of the seeding words,
// summed while the seeding runs.
#pragma once

#include "backend/draws_by_parts.hpp"
#include "backend/probe.hpp"
#include "mask_bank.hpp"
#include "shallow_kernels.cuh"

namespace ens::gpu {

/// The eight bits from `lowest` up of the value at that row of the table, in their place.
template <class Cursor>
__device__ std::uint32_t masked_byte(MaskTable table, typename Cursor::Seed seed, std::uint32_t row,
                                     std::uint32_t lowest) {
  const std::uint32_t shift = row % MaskTable::kRows;
  const auto* entries = reinterpret_cast<const uint4*>(table.masks) +
                        2 * ((row / MaskTable::kRows * 4 + lowest / 8) * MaskTable::kEntries +
                             MaskTable::kRows - shift);
  std::uint32_t sums[8] = {};
  const auto add = [&](const uint4* entry, std::uint32_t word) {
    const uint4 low = __ldg(entry);
    const uint4 high = __ldg(entry + 1);
    const std::uint32_t masks[8] = {low.x, low.y, low.z, low.w, high.x, high.y, high.z, high.w};
#pragma unroll
    for (unsigned b = 0; b < 8; ++b) sums[b] = add_masked(sums[b], word, masks[b]);
  };
  Cursor::for_each_word(seed, [&](std::uint32_t i, std::uint32_t j, std::uint32_t word) {
    add(entries + 2 * std::size_t{i} + 2 * j, word);
  });
  if (shift > 0) {
    Cursor cursor(seed, 0);
#pragma unroll 1
    for (std::uint32_t j = 0; j < shift; ++j) add(entries + 2 * (Mt::n + j), cursor.next());
  }
  std::uint32_t byte = 0;
#pragma unroll
  for (unsigned b = 0; b < 8; ++b) byte |= (__popc(sums[b]) & 1) << b;
  return byte << lowest;
}

/// Reads a term's bytes from the top, only while they can matter.
template <class Cursor>
__device__ bool passes_by_masks(const Term& term, MaskTable table, typename Cursor::Seed seed,
                                std::uint32_t row) {
  std::uint32_t value = 0;
  std::uint32_t known = 0;
#pragma unroll 1
  for (int lowest = 24; lowest >= 0; lowest -= 8) {
    if (!term.depends_on(0xFFU << lowest, value, known)) continue;
    value |= masked_byte<Cursor>(table, seed, row, lowest);
    known |= 0xFFU << lowest;
    if (!term.may_pass(value, known)) return false;
  }
  return true;
}

/// For terms and draws. The block's offset is the table's first row.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kBlockThreads, 2) void scan_masked_terms(ShallowBlock block,
                                                                      MaskTable table, Sink sink) {
  sink.start();
  for (std::uint64_t i = first_item(); i < block.seeds; i += item_stride()) {
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + i);
    for (std::uint32_t row = 0; row < block.width; ++row) {
      const auto part_at = [&](std::uint32_t at, std::uint32_t bits) {
        const std::uint32_t lowest = 24 - __clz(bits) / 8 * 8;
        return ValuePart{0xFFU << lowest, masked_byte<Cursor>(table, seed, row + at, lowest)};
      };
      std::uint32_t passed = 0;
      while (passed < sink.term_count &&
             passes_by_masks<Cursor>(sink.terms[passed], table, seed, row + sink.terms[passed].at))
        ++passed;
      if (sink.term_count > 0 ? passed == sink.term_count
                              : follow_by_parts(sink.draws, part_at) != DrawOutcome::failed)
        sink.emit(make_candidate(i * block.width + row));
    }
  }
  sink.finish();
}

/// For sinks that read keys, and of whole values no more than the parity.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kBlockThreads, 2) void scan_masked(ShallowBlock block, MaskTable table,
                                                                Sink sink) {
  constexpr Symbol kSymbol = Sink::kSymbol;
  struct Values {
    MaskTable table;
    typename Cursor::Seed seed;
    std::uint32_t row, symbol;

    __device__ std::uint32_t at(std::uint32_t /*index*/) const {
      return symbol | masked_byte<Cursor>(table, seed, row, 0);
    }
  };
  sink.start();
  for (std::uint64_t i = first_item(); i < block.seeds; i += item_stride()) {
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + i);
    typename Sink::Key key = 0;
#pragma unroll 1
    for (std::uint32_t row = 0; row < block.width + block.span - 1; ++row) {
      const std::uint32_t symbol = kSymbol == Symbol::top_byte
                                       ? masked_byte<Cursor>(table, seed, row, 24)
                                       : masked_byte<Cursor>(table, seed, row, 0) & 1;
      key = append<kSymbol>(key, symbol);
      if (row + 1 >= block.span && sink.miss(key) == 0)
        sink.take(key, i * block.width + (row + 1 - block.span), Values{table, seed, row, symbol});
    }
  }
  sink.finish();
}

}  // namespace ens::gpu
