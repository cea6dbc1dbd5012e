// Builds the table of kernels for each instruction set. Highway's foreach_target.h includes this
// file again for each, in a namespace of its own, and HWY_DYNAMIC_DISPATCH picks one at run time.
#include "cpu/simd/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd/kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/simd/keys-inl.hpp"
#include "cpu/simd/masks-inl.hpp"
#include "cpu/simd/pairs-inl.hpp"
#include "cpu/simd/pinned-inl.hpp"
#include "cpu/simd/planes-inl.hpp"
#include "cpu/simd/prefilters-inl.hpp"
#include "cpu/simd/python_seeding-inl.hpp"
#include "cpu/simd/seeding-inl.hpp"
#include "cpu/simd/steps-inl.hpp"
#include "cpu/simd/twist-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

template <class G>
GeneratorKernels<G> generator_kernels() {
  return {.lanes = kLanes<G>,
          .group_size = SeedChains<G>::kSeeds,
          .state_group_size = StateChains<G>::kSeeds,
          .seed_rows = seed_rows<G>,
          .seed_states = seed_states<G>,
          .twist_only = twist_rows<G, StoredSymbol::none>,
          .twist_with_top_byte = twist_rows<G, StoredSymbol::top_byte>,
          .twist_with_low_bits = twist_rows<G, StoredSymbol::low_bits>};
}

const Kernels* kernels() {
  static const Kernels table{.target = hwy::TargetName(HWY_TARGET),
                             .mt32 = generator_kernels<Mt19937>(),
                             .mt64 = generator_kernels<Mt19937x64>(),
                             .planes = {.load = load_planes,
                                        .twist = twist_any_planes,
                                        .mark_misses = mark_misses,
                                        .list_clear_bits = list_clear_bits,
                                        .to_bytes = planes_to_bytes,
                                        .word_at = plane_word},
                             .seed_python = seed_python,
                             .seed_r = seed_r,
                             .list_set_bits = list_set_bits,
                             .draw_signatures = draw_signatures,
                             .prefilter_by_swaps = prefilter_by_swaps,
                             .mark_in_range = mark_in_range,
                             .propagate_back = propagate_back,
                             .mask_bits = mask_bits,
                             .prefilter_by_masks = prefilter_by_masks,
                             .prefilter_by_pin = prefilter_by_pin,
                             .prefilter_by_symbols = prefilter_by_symbols,
                             .prefilter_by_ranges = prefilter_by_ranges,
                             .pack_keys = pack_keys,
                             .temper = temper_words,
                             .value_keys = value_keys,
                             .add_pairs = add_pairs,
                             .prefilter_by_bitmap = prefilter_by_bitmap};
  return &table;
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ens {

HWY_EXPORT(kernels);

const Kernels& cpu_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels)(); }

}  // namespace ens
#endif
