#include "cpu/plane_strands.hpp"

#include <bit>

#include "field/state.hpp"

namespace ens {

void PlaneStrands::start(const ScanPlan& plan, const ValuesRead& read, const Block& block) {
  read_ = read;
  block_ = block;
  is_together_ = plan.is_together;
  length_ = plan.strand_length;
  parts_ = divide_up(block.width, length_);
  next_strand_ = 0;
  lead_ = (is_together_ ? read.start_of(block).get_ui() : 0) + read.span - 1;
}

/// Seeds come in order, and a group is a whole number of batches.
const std::uint32_t* PlaneStrands::seeded_state(std::uint64_t seed) {
  const GeneratorKernels<Mt19937>& kernels = kernels_.narrow;
  const std::size_t group = kernels.states_at_once(read_.source.seeding);
  std::uint32_t* const words = buffer_.reserve(group * Mt19937::n);
  const std::size_t i = seed % group;
  if (i == 0) seed_group<Mt19937>({read_.source.seeding, block_}, seed, words);
  return words + (i - i % kernels.lanes) * Mt19937::n + i % kernels.lanes;
}

/// Strands come in order, so each part of a window is one jump on from the last.
const std::uint32_t* PlaneStrands::advanced_state(std::uint64_t strand) {
  using G = Mt19937;
  std::uint32_t* const states = buffer_.reserve(Planes::kStreams * G::n);
  std::uint32_t* const state = states + strand % Planes::kStreams * G::n;
  if (strand % parts_ == 0) {
    seed_state<G>(read_.source.seeding, block_.first_seed + strand / parts_, state);
    for (const Integer& leg : read_.legs_to(block_)) advance_state<G>(state, leg);
  } else {
    std::copy_n(states + (strand - 1) % Planes::kStreams * G::n, G::n, state);
    advance_state<G>(state, length_);
  }
  return state;
}

bool PlaneStrands::next_batch() {
  const std::uint64_t count = block_.seeds * parts_;
  if (next_strand_ >= count) return false;
  std::array<const std::uint32_t*, Planes::kStreams> states{};
  for (std::size_t s = 0; s < Planes::kStreams; ++s, ++next_strand_) {
    if (next_strand_ >= count) {
      strands_[s] = {};
      states[s] = states[0];
      continue;
    }
    const std::uint64_t start = next_strand_ % parts_ * length_;
    strands_[s] = {next_strand_ / parts_ * block_.width + start,
                   std::min(length_, block_.width - start)};
    states[s] = is_together_ ? seeded_state(next_strand_) : advanced_state(next_strand_);
  }
  kernels_.planes.load(states, is_together_ ? kernels_.narrow.lanes : 1, *planes_);
  made_ = 0;
  return true;
}

bool PlaneStrands::next_chunk(std::uint32_t bits) {
  if (made_ >= lead_ + length_) return false;
  do {
    kernels_.planes.twist(*planes_, bits);
    made_ += Planes::kChunk;
  } while (made_ + read_.span <= lead_);
  return true;
}

PlaneTests PlaneStrands::tests_for(const std::vector<ScreenTest>& screen) const {
  PlaneTests tests;
  for (const ScreenTest& test : screen) {
    for (std::uint32_t mask = test.mask; mask != 0; mask &= mask - 1) {
      const int bit = std::countr_zero(mask);
      ((test.bits >> bit & 1) != 0 ? tests.set : tests.clear)
          .push_back(&planes_->bits[bit % 8][64 + test.at + 1 - read_.span]);
    }
  }
  return tests;
}

}  // namespace ens
