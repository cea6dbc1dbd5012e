#include "bench/bare_loops.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <random>

#include "base/stopwatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/bare_loops.cpp"
#include <hwy/foreach_target.h>

#include "field/twister-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

template <class G, std::size_t kChains>
HWY_NOINLINE double bare_rate() {
  constexpr std::size_t kGroups = 400'000 / kChains;
  const Stopwatch stopwatch;
  for (WordOf<G> group = 0; group < kGroups; ++group) {
    std::array<Words<G>, kChains> chains;
#pragma GCC unroll 20
    for (WordOf<G> k = 0; k < kChains; ++k) chains[k] = hn::Iota(Tag<G>(), group * 1000 + k * 16);
    auto index = splat<G>(0);
    for (unsigned i = 1; i <= G::m; ++i) {
      index = hn::Add(index, splat<G>(1));
      seed_step<G>(chains, index);
    }
#pragma GCC unroll 20
    for (const auto& chain : chains) index = hn::Xor(index, chain);
    benchmark::DoNotOptimize(hn::GetLane(index));
  }
  return static_cast<double>(kGroups * kChains * kLanes<G>) / stopwatch.seconds();
}

template <class G>
double best_rate() {
  return std::max({bare_rate<G, 6>(), bare_rate<G, 8>(), bare_rate<G, 10>(), bare_rate<G, 12>(),
                   bare_rate<G, 20>()});
}

// Flattened, so that the library's loops are compiled for this instruction set too.
__attribute__((flatten)) double standard_rate() {
  constexpr unsigned kValues = 50'000'000;
  const Stopwatch stopwatch;
  std::mt19937 engine(1);
  for (unsigned i = 0; i < kValues; ++i) benchmark::DoNotOptimize(engine());
  return kValues / stopwatch.seconds();
}

double narrow_rate() { return best_rate<Mt19937>(); }
double wide_rate() { return best_rate<Mt19937x64>(); }

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ens {

HWY_EXPORT(narrow_rate);
HWY_EXPORT(wide_rate);
HWY_EXPORT(standard_rate);

double bench::vectorised_standard_rate() { return HWY_DYNAMIC_DISPATCH(standard_rate)(); }
double bench::bare_seeding_rate() { return HWY_DYNAMIC_DISPATCH(narrow_rate)(); }
double bench::bare_seeding_rate_64() { return HWY_DYNAMIC_DISPATCH(wide_rate)(); }

}  // namespace ens
#endif
