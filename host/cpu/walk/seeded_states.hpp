// The set of seeds that a walk covers, and the seeding of their whole states, a group at a time.
#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <numeric>

#include "base/numeric.hpp"
#include "cpu/simd/kernels.hpp"
#include "mt19937/simd_loops.hpp"

namespace ens {

/// A reusable, aligned buffer for the kernels, with kVectorPadding elements to spare at its end.
template <class T>
class VectorBuffer {
 public:
  /// Returns room for `count` elements. The contents are lost if the buffer has to grow.
  T* reserve(std::size_t count) {
    if (count + kVectorPadding > capacity_) {
      data_ = hwy::AllocateAligned<T>(count + kVectorPadding);
      if (!data_) throw std::bad_alloc();
      capacity_ = count + kVectorPadding;
    }
    return data_.get();
  }

 private:
  hwy::AlignedFreeUniquePtr<T[]> data_;
  std::size_t capacity_ = 0;
};

/// The seeds to scan: all those of `block`, or only the `listed` ones. Seeds are numbered from 0
/// within this set, and a scan's positions count by those indices.
struct Seeds {
  Seeding seeding;
  const Block& block;
  const std::vector<Candidate>* listed = nullptr;  ///< Positions in a block of width 1.
  bool stop_early = false;  ///< Allows wrong first values; see backend/early_stop.hpp.

  [[nodiscard]] std::uint64_t size() const {
    return listed == nullptr ? block.seeds : listed->size();
  }

  /// Returns the `count` seeds from index `first` on. Entries past the last seed are arbitrary.
  template <class Word>
  [[nodiscard]] std::array<Word, kMaxGroupSize> gather(std::uint64_t first,
                                                       std::size_t count) const {
    std::array<Word, kMaxGroupSize> seeds;
    if (listed == nullptr) {
      std::iota(seeds.begin(), seeds.begin() + count, static_cast<Word>(block.first_seed + first));
      return seeds;
    }
    for (std::size_t i = 0; i < count; ++i)
      seeds[i] = static_cast<Word>(block.first_seed +
                                   position_of((*listed)[std::min(first + i, size() - 1)]));
    return seeds;
  }
};

/// Calls Kernels::seed_python() for the group of seeds from index `first` on.
inline void seed_python_group(const Seeds& seeds, std::uint64_t first,
                              const WordDestinations& destinations, std::size_t last,
                              std::size_t pitch) {
  const Kernels& kernels = cpu_kernels();
  thread_local VectorBuffer<std::uint32_t> scratch;
  kernels.seed_python(seeds.gather<std::uint64_t>(first, kernels.mt32.group_size).data(),
                      destinations, last, pitch,
                      scratch.reserve(Mt19937::n * kernels.mt32.group_size));
}

/// Writes to `out` the states of GeneratorKernels::states_per_group() seeds, from index `first` on,
/// in the layout of GeneratorKernels::seed_states().
template <class G>
void seed_group(const Seeds& seeds, std::uint64_t first, WordOf<G>* out) {
  const GeneratorKernels<G>& kernels = cpu_kernels().for_generator<G>();
  switch (seeds.seeding) {
    case Seeding::standard:
      return kernels.seed_states(seeds.gather<WordOf<G>>(first, kernels.state_group_size).data(),
                                 out);
    case Seeding::python:
      if constexpr (G::w == 32) {  // Only the standard seeding has a form with 64-bit words.
        WordDestinations destinations;
        for (std::size_t i = 0; i < G::n; ++i) destinations[i] = out + i * kernels.lanes;
        seed_python_group(seeds, first, destinations, G::n - 1, G::n * kernels.lanes);
      }
      return;
    case Seeding::r:
      if constexpr (G::w == 32) {
        cpu_kernels().seed_r(0, seeds.gather<std::uint32_t>(first, kernels.state_group_size).data(),
                             kernels.state_group_size, 0, G::n, kernels.lanes, G::n * kernels.lanes,
                             out);
      }
  }
}

/// Calls `action(states, first, count)` for each vector of seeds, in no set order. `states` has n
/// rows, with a column for each of the `count` seeds from index `first` on. The action may
/// overwrite `states` and the `extra_words` words that follow.
template <class G, class Action>
void for_each_seeded_vector(const Seeds& all, std::size_t extra_words,
                            VectorBuffer<WordOf<G>>& buffer, const Action& action) {
  const GeneratorKernels<G>& kernels = cpu_kernels().for_generator<G>();
  const std::size_t group = kernels.states_per_group(all.seeding);
  WordOf<G>* const words = buffer.reserve(group * G::n + extra_words);
  for (std::uint64_t done = 0; done < all.size(); done += group) {
    seed_group<G>(all, done, words);
    // The last vector goes first, so that each action overwrites only finished states.
    const std::size_t seeds = std::min<std::size_t>(group, all.size() - done);
    for (std::size_t seed = round_up(seeds, kernels.lanes); seed > 0;) {
      seed -= kernels.lanes;
      action(words + seed * G::n, done + seed, std::min(kernels.lanes, seeds - seed));
    }
  }
}

}  // namespace ens
