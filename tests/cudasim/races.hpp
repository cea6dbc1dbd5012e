#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "device.h"

namespace sim {

/// Notices two threads that touch the same byte of shared memory, one writing, with no barrier
/// between. A shuffle or a vote orders no memory, so it is no barrier. It raises no false alarm; of
/// many readers of one word it remembers two.
class SharedRaces {
 public:
  SharedRaces(size_t bytes, size_t threads)
      : words_((bytes + 3) / 4), warps_((threads + 31) / 32) {}

  /// Also between two blocks.
  void block_barrier() { block_synced_ = ++now_; }

  void warp_barrier(u32 warp, u32 lanes, bool is_whole) {
    ++now_;
    if (is_whole) warps_[warp].synced = now_;
    for (u32 pair = 0; !is_whole && pair < 32 * 32; ++pair) {
      if ((lanes >> pair / 32 & lanes >> pair % 32 & 1) != 0)
        warps_[warp].pairs_synced[pair] = now_;
    }
  }

  /// Records an access. False if it races with an earlier one.
  [[gnu::always_inline]] bool touch(u32 thread, size_t offset, u32 size, Access access) {
    const Touch now{now_, static_cast<u16>(thread),
                    static_cast<u8>(((1U << std::min(size, 4U)) - 1) << offset % 4),
                    access == SIM_ATOMIC};
    const auto races = [&](const Touch& earlier) {
      return (earlier.bytes & now.bytes) != 0 && !(earlier.is_atomic && now.is_atomic) &&
             !is_ordered(earlier, thread);
    };
    for (size_t i = offset / 4; i < (offset + size + 3) / 4; ++i) {
      Word& word = words_[i];
      if (races(word.write)) return false;
      if (access == SIM_READ) {
        const bool keeps_other = word.reads[0].thread / 32 == thread / 32 &&
                                 word.reads[1].thread / 32 != thread / 32 &&
                                 !is_ordered(word.reads[1], thread);
        if (!keeps_other && !is_ordered(word.reads[0], thread)) word.reads[1] = word.reads[0];
        word.reads[0] = now;
      } else {
        if (races(word.reads[0]) || races(word.reads[1])) return false;
        word.write = now;
      }
    }
    return true;
  }

 private:
  struct Touch {
    u32 time = 0;
    u16 thread = 0;
    u8 bytes = 0;
    bool is_atomic = false;
  };

  struct Word {
    Touch write;
    std::array<Touch, 2> reads;
  };

  struct Warp {
    u32 synced = 0;
    std::array<u32, 32 * 32> pairs_synced{};
  };

  [[nodiscard]] bool is_ordered(const Touch& earlier, u32 thread) const {
    if (earlier.thread == thread || earlier.time < block_synced_) return true;
    const Warp& warp = warps_[thread / 32];
    return earlier.thread / 32 == thread / 32 &&
           (earlier.time < warp.synced ||
            earlier.time < warp.pairs_synced[earlier.thread % 32 * 32 + thread % 32]);
  }

  std::vector<Word> words_;
  std::vector<Warp> warps_;
  u32 now_ = 0, block_synced_ = 0;
};

}  // namespace sim
