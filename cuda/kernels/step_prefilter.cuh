// The GPU's prefilter for steps, which are library calls with rejection sampling. It is a
// bit-parallel simulation of a nondeterministic automaton: a thread keeps a bit for each step, and
// goes through its values from the last to the first. Steps j and later may pass, starting at a
// value,
//
//   if that value may satisfy step j, and steps j + 1 and later may pass from the next value,
//   or if step j may reject it, and steps j and later may pass from the next value.
//
// So one table look-up for each value serves every position, through any run of rejections. The
// table is in shared memory, is indexed by the value's signature (backend/step_signatures.hpp), and
// gives both conditions for all steps at once. The prefilter covers the leading steps that each
// draw one value and have the same signatures as the first.
#pragma once

#include <vector>

#include "backend/step_signatures.hpp"
#include "kernels/sink_interface.cuh"

namespace ens::gpu {

/// What one value can do, with bit j for step j.
struct alignas(8) StepBits {
  std::uint32_t may_satisfy, may_reject;
};

/// Every `steps` argument is a result of steps_to_prefilter().
class StepPrefilter {
 public:
  static constexpr unsigned kSignatures = 256;
  static constexpr std::uint32_t kAllMayPass = UINT32_MAX;

  /// Returns the number of leading steps that the prefilter covers, which is at most 31.
  static std::uint32_t covered_steps(std::span<const Step> steps) {
    std::uint32_t count = 0;
    while (count < std::min<std::size_t>(steps.size(), 31) && steps[count].draw.values == 1 &&
           have_same_signatures(steps[0].draw, steps[count].draw))
      ++count;
    return count;
  }

  /// Returns the table of all signatures. A step that is not covered is marked as able to reject
  /// every value, so its bit always stays set.
  static std::vector<StepBits> table_for(std::span<const Step> steps) {
    std::vector<StepBits> table(kSignatures, {.may_satisfy = 0, .may_reject = kAllMayPass});
    for (unsigned j = 0; j < covered_steps(steps); ++j) {
      const StepSignatures signatures(steps[j]);
      for (unsigned signature = 0; signature < kSignatures; ++signature) {
        if (signatures.right.holds(signature)) table[signature].may_satisfy |= 1U << j;
        if (!signatures.rejected || !signatures.rejected->holds(signature))
          table[signature].may_reject &= ~(1U << j);
      }
    }
    return table;
  }

  /// `table` is a copy of table_for() in device memory, and `draw` is the first step's.
  StepPrefilter(const StepBits* table, const Draw& draw)
      : table_(table),
        left_shift_((32 - draw.shift - std::popcount(draw.mask)) % 32),
        shift_(draw.shift),
        limit_(static_cast<std::uint32_t>(std::min(draw.limit, draw.largest()))),
        factor_(draw.factor),
        min_product_(draw.min_product),
        reciprocal_(draw.modulus == 0 ? 0 : UINT64_MAX / draw.modulus) {}

  /// Loads the table. Every thread of the thread block must call this before look_up().
  __device__ void start() const {
    for (unsigned i = threadIdx.x; i < kSignatures; i += blockDim.x) shared()[i] = table_[i];
    __syncthreads();
  }

  /// Returns the table's entry for an untempered `word`.
  __device__ StepBits look_up(std::uint32_t word) const {
    return shared()[signature_for(temper<Mt>(word))];
  }

  /// Carries `may_pass` from the value after `run` back to the first value of `run`. Returns the
  /// survivors: bit j is set if all the steps may pass, starting at run[j].
  template <unsigned kCount>
  __device__ static std::uint32_t propagate_back(const StepBits (&run)[kCount],
                                                 std::uint32_t& may_pass) {
    std::uint32_t survivors = 0;
#pragma unroll
    for (unsigned j = kCount; j-- > 0;) {
      may_pass =
          lop3<(kA & kB) | kC>(run[j].may_satisfy, may_pass >> 1, run[j].may_reject & may_pass);
      survivors = 2 * survivors + (may_pass & 1);
    }
    return survivors;
  }

 private:
  /// The three cases are a draw of a value's bits, one that is rejected by a product, and a
  /// remainder.
  __device__ std::uint32_t signature_for(std::uint32_t value) const {
    if (reciprocal_ == 0 && min_product_ == 0) return value << left_shift_ >> 24;
    if (reciprocal_ == 0) return value * factor_ < min_product_ ? kSignatures - 1 : value >> 24;
    const std::uint32_t number = value >> shift_;
    const auto fraction = static_cast<std::uint32_t>(number * reciprocal_ >> 32);
    return number > limit_ ? kSignatures - 1 : (fraction + kFractionError) >> 24;
  }

  __device__ static StepBits* shared() {
    __shared__ StepBits table[kSignatures];
    return table;
  }

  const StepBits* table_;
  std::uint32_t left_shift_, shift_, limit_, factor_, min_product_;
  std::uint64_t reciprocal_;  ///< 2^64 / modulus, or 0 for a draw with no modulus.
};

}  // namespace ens::gpu
