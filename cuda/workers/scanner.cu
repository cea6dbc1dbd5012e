#include <bit>

#include "kernels/sweep_kernel.cuh"
#include "sinks/search_sinks.cuh"
#include "workers/candidate_list.cuh"
#include "workers/walker.cuh"
#include "workers/workers.hpp"

namespace ens::gpu {
namespace {

template <Symbol kSymbol>
KeyTest plan_key_test(const Probe& probe) {
  constexpr unsigned kBits = kSymbolBits<kSymbol>;
  constexpr std::uint32_t kInKey = (1U << kBits) - 1;
  KeyTest key;
  key.is_exact = !probe.terms.empty();
  for (const Term& term : probe.terms) {
    const SymbolTest test = symbol_test(term, kSymbol);
    const std::uint32_t shift = (probe.span - 1 - term.at) * kBits;
    key.is_exact &= shift < 32 && test.is_exact && test.mask <= kInKey;
    if (shift >= 32) continue;
    key.mask |= (test.mask & kInKey) << shift;
    key.bits |= (test.bits & kInKey) << shift;
  }
  return key;
}

class GpuScanner : public Scanner {
 public:
  GpuScanner(int device, const GpuTuning& tuning)
      : stream_(device),
        walker_(stream_, tuning),
        candidates_(stream_, tuning.candidate_capacity) {}

  std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
    const ScanPlan plan = prepare(probe, block);
    if (plan.method == Method::solved) return solver_.find(probe, plan.pin, block);
    return candidates_.list([&](const Collector& collector) { scan(plan, block, collector); });
  }

  std::uint64_t count(const SharedProbe& probe, const Block& block) override {
    const ScanPlan plan = prepare(probe, block);
    if (plan.method == Method::solved) return solver_.find(probe, plan.pin, block).size();
    return candidates_.count([&](const Collector& collector) { scan(plan, block, collector); });
  }

 private:
  ScanPlan prepare(const SharedProbe& probe, const Block& block) {
    stream_.enter();
    if (probe != probe_) load(probe);
    return plan_scan(*probe, block, walker_.costs());
  }

  void scan(const ScanPlan& plan, const Block& block, const Collector& collector) {
    probe_->prefixes.empty() ? scan_terms(plan, block, collector)
                             : scan_prefixes(plan, block, collector);
  }

  void load(const SharedProbe& probe) {
    terms_.assign(probe->terms, stream_);
    draw_tests_.assign(probe->draws.tests, stream_);
    bitmap_.assign(probe->prefixes.bitmap, stream_);
    prefixes_.assign(probe->prefixes.prefixes, stream_);
    ends_.assign(probe->prefixes.ends, stream_);
    probe_ = probe;
  }

  template <Symbol kSymbol>
  [[nodiscard]] TermSink<kSymbol> term_sink(const Collector& collector) const {
    DrawView draws = view_of(probe_->draws, probe_->span);
    draws.tests = draw_tests_.get();
    return {collector,
            plan_key_test<kSymbol>(*probe_),
            probe_->terms.empty() ? Term() : probe_->terms[0],
            !probe_->terms.empty() && chance_of(probe_->terms[0]) < 1.0 / 32,
            terms_.get(),
            static_cast<std::uint32_t>(probe_->terms.size()),
            draws};
  }

  void scan_terms(const ScanPlan& plan, const Block& block, const Collector& collector) {
    using Sink = TermSink<Symbol::top_byte>;
    const Probe& probe = *probe_;
    const Sink sink = term_sink<Symbol::top_byte>(collector);
    const bool gives_remainders = probe.draws.draw.modulus != 0;
    const auto remainders = [&] { return RemainderSink(collector, probe.draws, sink.draws); };
    const auto by_best_key = [&](const auto& walk) {
      const auto by_parities = term_sink<Symbol::low_bits>(collector);
      std::popcount(by_parities.key_test.mask) > std::popcount(sink.key_test.mask)
          ? walk(by_parities)
          : walk(sink);
    };
    switch (plan.method) {
      case Method::shallow:
        if (probe.source.generator == Generator::mt19937_64)
          return walker_.for_each_seed(scan_anchored<SeedCursor<Mt19937x64>, Sink>, probe, block,
                                       sink);
        if (block.width == 1 && probe.source.seeding == Seeding::standard)
          return walker_.for_each_seed(sweep_seeds<Sink>, probe, block, sink);
        if (gives_remainders && probe.source.seeding == Seeding::standard)
          return walker_.for_each_seed(scan_shallow<SeedCursor<Mt>, RemainderSink>, probe, block,
                                       remainders());
        return with_cursor(probe.source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
          if constexpr (!std::is_same_v<Cursor, SeedCursor<Mt>>) {
            if (block.width == 1)
              return walker_.for_each_seed(scan_anchored<Cursor, Sink>, probe, block, sink);
          }
          if (!plan.digits.digits.empty())
            return walker_.for_each_seed(scan_shallow_digits<Cursor, Sink>, probe, block,
                                         DigitTests(plan.digits), plan.digits.at, sink);
          by_best_key([&]<class Keyed>(const Keyed& keyed) {
            walker_.for_each_seed(scan_shallow<Cursor, Keyed>, probe, block, keyed);
          });
        });
      case Method::pinned:
      case Method::solved: {
        const std::vector<std::uint32_t> words = words_passing(plan.pin.pinned);
        return walker_.for_each_seed(scan_pinned<Sink>, probe, block, plan.pin,
                                     pinned_words_.assign(words, stream_),
                                     static_cast<std::uint32_t>(words.size()), sink);
      }
      case Method::masks:
        return with_cursor(probe.source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
          walker_.with_masks(scan_masked_terms<Cursor, Sink>, plan, probe, block, sink);
        });
      case Method::words:
        if (gives_remainders) return walker_.twist_words(plan, probe, block, remainders());
        return by_best_key(
            [&](const auto& keyed) { walker_.twist_words(plan, probe, block, keyed); });
      case Method::planes:
        if (probe.terms.empty())
          return walker_.twist_planes(plan, {probe.origin, plan.digits.span(), probe.source}, block,
                                      DigitReader(plan.digits), sink);
        return plan.plane_bits == kTopNibble ? screen_planes<28, 4>(plan, block, sink)
               : plan.plane_bits == kTopByte ? screen_planes<24, 8>(plan, block, sink)
                                             : screen_planes<0, 1>(plan, block, sink);
    }
  }

  template <unsigned kLowest, unsigned kCount, class Sink>
  void screen_planes(const ScanPlan& plan, const Block& block, const Sink& sink) {
    walker_.twist_planes(plan, *probe_, block,
                         ScreenReader<kLowest, kCount>(plan.screen, probe_->span), sink);
  }

  void scan_prefixes(const ScanPlan& plan, const Block& block, const Collector& collector) {
    const PrefixView table{bitmap_.get(), prefixes_.get(), ends_.get(), probe_->prefixes.case_mask,
                           probe_->prefixes.shift};
    const PrefixSink sink{collector, table, 8 * (kPrefixBytes - probe_->span)};
    if (plan.method != Method::planes) return walker_.walk(plan, *probe_, block, sink);
    walker_.twist_planes(plan, *probe_, block, KeyReader<Prefix, Symbol::top_byte>(), sink);
  }

  Stream stream_;
  Walker walker_;
  CandidateList candidates_;
  PinSolver solver_;
  Buffer<std::uint32_t> pinned_words_;

  SharedProbe probe_;  // the one in the buffers below
  Buffer<Term> terms_;
  Buffer<DrawTest> draw_tests_;
  Buffer<std::uint32_t> bitmap_, ends_;
  Buffer<Prefix> prefixes_;
};

}  // namespace

void load_kernels(int device) {
  check(cudaSetDevice(device), "selecting the device");
  cudaFuncAttributes attributes{};
  check(cudaFuncGetAttributes(&attributes, sweep_seeds<TermSink<Symbol::top_byte>>),
        "loading the kernels");
}

std::unique_ptr<Scanner> make_scanner(int device, const GpuTuning& tuning) {
  return std::make_unique<GpuScanner>(device, tuning);
}

}  // namespace ens::gpu
