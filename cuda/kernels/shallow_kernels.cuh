// The kernels of the methods `shallow` and `pinned`, for the first 227 values. Each thread takes a
// seed, and makes its values with a cursor from seedings.cuh, so no state is stored in memory.
// sweep_kernel.cuh has faster kernels for the commonest windows of one offset.
#pragma once

#include "backend/pin.hpp"
#include "kernels/seedings.cuh"
#include "kernels/step_prefilter.cuh"
#include "kernels/warp_queue.cuh"
#include "runtime/launch.cuh"

namespace ens::gpu {

/// Gives a sink the values of the position at which `cursor` starts. Indices must rise.
template <class Cursor>
struct CursorValues {
  Cursor cursor;
  std::uint32_t next_index = 0;

  __device__ void skip_to(std::uint32_t index) {
#pragma unroll 1
    for (; next_index < index; ++next_index) cursor.skip();
  }

  __device__ std::uint32_t at(std::uint32_t index) {
    skip_to(index);
    ++next_index;
    return static_cast<std::uint32_t>(temper<typename Cursor::Generator>(cursor.next()));
  }
  __device__ std::uint32_t first(std::uint32_t /*bits*/) { return at(0); }
};

/// A block, for the kernels that give each thread a seed. `offset` is the block's first offset,
/// counted from the start of the seed's output; the mask kernels ignore it.
struct ShallowBlock {
  std::uint64_t first_seed, seeds;
  std::uint32_t offset, width, span;
};

/// Scans a window of one offset for a pattern sink, which reads values only while they match.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kThreadBlockSize) void scan_one_offset(ShallowBlock block, Sink sink) {
  sink.start();
  for (std::uint64_t i = grid_thread_index(); i < block.seeds; i += grid_stride()) {
    const auto seed = static_cast<typename Cursor::Seed>(block.first_seed + i);
    emit_if_passes(sink, i, CursorValues<Cursor>{Cursor(seed, block.offset)});
  }
  sink.finish();
}

/// Returns the untempered word of the pin's neighbour, given the pinned value's `word`. The earlier
/// of the two values is at offset `k`. `earlier` and `later` are mix() at the two values' offsets.
__device__ inline std::uint32_t neighbour_word(const Pin& pin, std::uint32_t word,
                                               std::uint32_t earlier, std::uint32_t later,
                                               std::uint32_t k) {
  const std::uint32_t first = k + Mt::m, last = first + pin.distance();
  if (pin.looks_ahead()) {
    word = seed_step<Mt>(word ^ earlier, first + 1);
#pragma unroll 1
    for (std::uint32_t i = first + 2; i <= last; ++i) word = seed_step<Mt>(word, i);
    return word ^ later;
  }
  word = undo_seed_step(word ^ later, last);
#pragma unroll 1
  for (std::uint32_t i = last - 1; i > first; --i) word = undo_seed_step(word, i);
  return word ^ earlier;
}

/// Scans by the method `pinned`, which backend/pin.hpp explains. `words` are the untempered words
/// that the pinned value may have. A position survives if any of them gives a neighbour that
/// passes, and survivors are queued for a full seeding.
template <class Sink>
__global__ __launch_bounds__(kThreadBlockSize) void scan_pinned(ShallowBlock block, Pin pin,
                                                                const std::uint32_t* words,
                                                                std::uint32_t word_count,
                                                                Sink sink) {
  struct alignas(8) Survivor {
    std::uint32_t seed_index, row;
  };
  const auto first_seed = static_cast<std::uint32_t>(block.first_seed);
  WarpQueue<Survivor> queue;
  const auto test_queued = [&] {
    Survivor item;
    if (!queue.pop(item)) return;
    emit_if_passes(sink, std::uint64_t{item.seed_index} * block.width + item.row,
                   CursorValues<StandardCursor<Mt>>{
                       StandardCursor<Mt>(first_seed + item.seed_index, block.offset + item.row)});
  };
  sink.start();
  const std::uint32_t first = block.offset + pin.first_at();
  const std::uint32_t distance = pin.distance();
  // Adding lane() to the bound keeps a whole warp in the loop while its first lane has a seed.
  for (std::uint64_t i = grid_thread_index(); i < block.seeds + lane(); i += grid_stride()) {
    const auto seed_index = static_cast<std::uint32_t>(i);
    // The seeding words at the offsets of the pin's earlier and later value.
    std::uint32_t early = first_seed + seed_index;
#pragma unroll 4
    for (std::uint32_t k = 1; k <= first; ++k) early = seed_step<Mt>(early, k);
    std::uint32_t late = seed_step<Mt>(early, first + 1);
#pragma unroll 1
    for (std::uint32_t k = first + 2; k <= first + distance; ++k) late = seed_step<Mt>(late, k);
#pragma unroll 1
    for (std::uint32_t row = 0; row < block.width; ++row) {
      const std::uint32_t k = first + row;
      const std::uint32_t next_early = seed_step<Mt>(early, k + 1);
      const std::uint32_t next_late = seed_step<Mt>(late, k + distance + 1);
      const std::uint32_t earlier = twist<Mt>(early, next_early, 0);
      const std::uint32_t later = twist<Mt>(late, next_late, 0);
      bool survives = false;
#pragma unroll 1
      for (std::uint32_t j = 0; j < word_count; ++j)
        survives |=
            pin.neighbour.passes(temper<Mt>(neighbour_word(pin, words[j], earlier, later, k)));
      queue.push(survives && i < block.seeds, {seed_index, row});
      if (queue.size() >= kWarpSize) test_queued();
      early = next_early;
      late = next_late;
    }
  }
  test_queued();
  sink.finish();
}

/// Scans a window for a key sink. One cursor stands at the position, and another runs ahead to the
/// end of its span.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kThreadBlockSize,
                             kMinSeedingBlocks) void scan_shallow(ShallowBlock block, Sink sink) {
  constexpr Symbol kSymbol = Sink::kSymbol;
  sink.start();
  for (std::uint64_t i = grid_thread_index(); i < block.seeds; i += grid_stride()) {
    Cursor ahead(static_cast<typename Cursor::Seed>(block.first_seed + i), block.offset);
    Cursor here = ahead;
    typename Sink::Key key = 0;
#pragma unroll 1
    for (std::uint32_t k = 1; k < block.span; ++k) {
      key = append_symbol<kSymbol>(key, symbol_of<kSymbol>(ahead.next()));
    }
#pragma unroll 1
    for (std::uint32_t k = 0; k < block.width; ++k) {
      key = append_symbol<kSymbol>(key, symbol_of<kSymbol>(ahead.next()));
      if (sink.key_mismatch(key) == 0)
        sink.consume(key, i * block.width + k, CursorValues<Cursor>{here});
      here.skip();
    }
  }
  sink.finish();
}

/// Scans a window for steps. StepPrefilter works backwards from later values, so a run of kCount
/// positions is prefiltered once the following run has been made.
template <class Cursor, class Sink>
__global__ __launch_bounds__(kThreadBlockSize,
                             kMinShallowStepBlocks) void scan_shallow_steps(ShallowBlock block,
                                                                            StepPrefilter prefilter,
                                                                            Sink sink) {
  constexpr std::uint32_t kCount = 8;
  prefilter.start();
  sink.start();
  for (std::uint64_t i = grid_thread_index(); i < block.seeds; i += grid_stride()) {
    Cursor ahead(static_cast<typename Cursor::Seed>(block.first_seed + i), block.offset);
    // This cursor catches up only when there is a survivor to test.
    Cursor behind = ahead;
    std::uint32_t behind_at = 0;
    StepBits run[kCount] = {};
#pragma unroll 1
    for (std::uint32_t made = 0; made < block.width + kCount; made += kCount) {
      StepBits next_run[kCount];
#pragma unroll
      for (std::uint32_t j = 0; j < kCount; ++j) {
        // The last match may end with the last shallow value, which a cursor must not pass.
        const bool is_in_a_match = made + j < block.width + block.span - 1;
        next_run[j] = is_in_a_match
                          ? prefilter.look_up(ahead.next())
                          : StepBits{.may_satisfy = 0, .may_reject = StepPrefilter::kAllMayPass};
      }
      std::uint32_t may_pass = StepPrefilter::kAllMayPass;
      StepPrefilter::propagate_back(next_run, may_pass);
      for (std::uint32_t bits = StepPrefilter::propagate_back(run, may_pass); bits != 0;
           bits &= bits - 1) {
        // In the first iteration `run` is empty and has no survivors, so this does not wrap.
        const std::uint32_t k = made - kCount + (__ffs(bits) - 1);
        if (k >= block.width) break;
#pragma unroll 1
        for (; behind_at < k; ++behind_at) behind.skip();
        emit_if_passes(sink, i * block.width + k, CursorValues<Cursor>{behind});
      }
#pragma unroll
      for (std::uint32_t j = 0; j < kCount; ++j) run[j] = next_run[j];
    }
  }
  sink.finish();
}

}  // namespace ens::gpu
