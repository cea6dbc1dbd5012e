// A thread for each seed, with two words of its state in registers and none in memory.
#pragma once

#include "backend/pin.hpp"
#include "kernels/digit_tests.cuh"
#include "kernels/seedings.cuh"
#include "kernels/warp_queue.cuh"
#include "runtime/launch.cuh"

namespace ens::gpu {

/// The values from a cursor on, for a sink.
template <class Cursor>
struct CursorValues {
  Cursor cursor;
  std::uint32_t read = 0;

  __device__ std::uint32_t at(std::uint32_t index) {
#pragma unroll 1
    for (; read < index; ++read) cursor.skip();
    ++read;
    return static_cast<std::uint32_t>(temper<typename Cursor::Generator>(cursor.next()));
  }
};

struct ShallowBlock {
  std::uint64_t first_seed, seeds;
  std::uint32_t offset, width, span;
};

/// A window of one offset. It makes no keys: the sink reads on only while values match.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kBlockThreads) void scan_anchored(ShallowBlock block, Sink sink) {
  sink.start();
  for (std::uint64_t i = first_item(); i < block.seeds; i += item_stride()) {
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + i);
    sink.take_anchored(i, CursorValues<Cursor>{Cursor(seed, block.offset)});
  }
  sink.finish();
}

/// `words` are those of the pinned term's values.
template <class Sink>
__global__ __launch_bounds__(kBlockThreads) void scan_pinned(ShallowBlock block, Pin pin,
                                                             const std::uint32_t* words,
                                                             std::uint32_t word_count, Sink sink) {
  const auto first_seed = static_cast<std::uint32_t>(block.first_seed);
  WarpQueue<uint2> queue;
  const auto follow = [&] {
    uint2 place;
    if (!queue.take(place)) return;
    sink.take_anchored(
        std::uint64_t{place.x} * block.width + place.y,
        CursorValues<SeedCursor<Mt>>{SeedCursor<Mt>(first_seed + place.x, block.offset + place.y)});
  };
  sink.start();
  const std::uint32_t first = block.offset + pin.first_at();
  for (std::uint64_t i = first_item(); i < block.seeds + lane(); i += item_stride()) {
    const auto number = static_cast<std::uint32_t>(i);
    std::uint32_t x[3] = {first_seed + number};
#pragma unroll 4
    for (std::uint32_t k = 1; k <= first; ++k) x[0] = seed_step<Mt>(x[0], k);
    x[1] = seed_step<Mt>(x[0], first + 1);
#pragma unroll 1
    for (std::uint32_t row = 0; row < block.width; ++row, x[0] = x[1], x[1] = x[2]) {
      x[2] = seed_step<Mt>(x[1], first + row + 2);
      bool survives = false;
#pragma unroll 1
      for (std::uint32_t j = 0; j < word_count; ++j)
        survives |= pin.neighbour.passes(temper<Mt>(pin.neighbour_word(words[j], x, first + row)));
      queue.put(survives && i < block.seeds, {number, row});
      if (queue.size() >= kWarpSize) follow();
    }
  }
  follow();
  sink.finish();
}

// Four blocks leave each thread 64 registers. Aiming at eight, some generations spill.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kBlockThreads, 4) void scan_shallow(ShallowBlock block, Sink sink) {
  constexpr Symbol kSymbol = Sink::kSymbol;
  std::uint32_t key_span = block.span;
  if constexpr (FromTheStart<Sink>) key_span = sink.key_span;
  sink.start();
  for (std::uint64_t i = first_item(); i < block.seeds; i += item_stride()) {
    Cursor ahead(static_cast<typename Cursor::Seed>(block.first_seed + i), block.offset);
    Cursor here = ahead;
    typename Sink::Key key = 0;
#pragma unroll 1
    for (std::uint32_t k = 1; k < key_span; ++k) {
      key = append<kSymbol>(key, symbol_for(sink, ahead.next()));
    }
#pragma unroll 1
    for (std::uint32_t k = 0; k < block.width; ++k, here.skip()) {
      key = append<kSymbol>(key, symbol_for(sink, ahead.next()));
      if (sink.miss(key) == 0) sink.take(key, i * block.width + k, CursorValues<Cursor>{here});
    }
  }
  sink.finish();
}

/// For draws, whose digit is in the value `digit_at` places into a match.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kBlockThreads,
                             3) void scan_shallow_digits(ShallowBlock block, DigitTests tests,
                                                         std::uint32_t digit_at, Sink sink) {
  sink.start();
  for (std::uint64_t i = first_item(); i < block.seeds; i += item_stride()) {
    Cursor ahead(static_cast<typename Cursor::Seed>(block.first_seed + i), block.offset);
    Cursor behind = ahead;  // it moves only when there is a survivor
    std::uint32_t position = 0;
    if (digit_at > 0) ahead.skip();
    std::uint32_t left = block.width + block.span - 1 - digit_at;
    Digits these{};
#pragma unroll 1
    for (std::uint32_t made = 0; made < block.width + 32; made += 32) {
      const std::uint32_t count = min(left, 32U);
      left -= count;
      const Digits next = tests.digits_of(count, [&] { return temper<Mt>(ahead.next()); });
      for (std::uint32_t passing = made > 0 ? tests.passing(these, next) : 0; passing != 0;
           passing &= passing - 1) {
        const std::uint32_t k = made - 32 + (__ffs(passing) - 1);
        if (k >= block.width) break;
#pragma unroll 1
        for (; position < k; ++position) behind.skip();
        sink.take_anchored(i * block.width + k, CursorValues<Cursor>{behind});
      }
      these = next;
    }
  }
  sink.finish();
}

}  // namespace ens::gpu
