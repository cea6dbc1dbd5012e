// The GPU's Scanner. It keeps the current probe in device memory, and launches the kernel that each
// block's plan calls for.
//
// The commonest search, `--target Hi`, reads from the top down:
//
//   find()                       plans the block, and collects the candidates
//   scan_terms()                 finds the method `shallow`, and a window of one offset
//   launch_at_one_offset()       launches sweep_seeds, of kernels/sweep_kernel.cuh
//   sweep_seeds                  gives each thread a seed and a StandardCursor, of seedings.cuh
//   TermSink                     tests the cursor's values, in sinks/search_sinks.cuh
//   Collector                    lists the positions that pass, in sinks/collector.cuh
#include <bit>

#include "backend/early_stop.hpp"
#include "kernels/sweep_kernel.cuh"
#include "sinks/search_sinks.cuh"
#include "workers/candidate_list.cuh"
#include "workers/launcher.cuh"
#include "workers/workers.hpp"

namespace ens::gpu {
namespace {

using ByteSink = TermSink<Symbol::top_byte>;

class GpuScanner : public Scanner {
 public:
  GpuScanner(int device, const GpuTuning& tuning)
      : stream_(device), launcher_(stream_, tuning), candidates_(stream_, tuning) {}

  std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
    const ScanPlan plan = prepare(probe, block);
    return candidates_.list([&](const Collector& collector) { scan(plan, block, collector); });
  }

  Tally count(const SharedProbe& probe, const Block& block) override {
    const ScanPlan plan = prepare(probe, block);
    return candidates_.count([&](const Collector& collector) { scan(plan, block, collector); });
  }

 private:
  /// Makes `probe` the current one, and returns the plan for `block`.
  ScanPlan prepare(const SharedProbe& probe, const Block& block) {
    stream_.select_device();
    if (probe != probe_) upload(probe);
    return plan_scan(*probe, block, launcher_.costs());
  }

  /// Queues the launches that send all the candidates of `block` to `collector`.
  void scan(const ScanPlan& plan, const Block& block, const Collector& collector) {
    probe_->visit([&](const Terms&) { scan_terms(plan, block, collector); },
                  [&](const StepTests&) { scan_steps(plan, block, collector); },
                  [&](const PrefixTable&) { scan_prefixes(plan, block, collector); });
  }

  void scan_terms(const ScanPlan& plan, const Block& block, const Collector& collector) {
    const ByteSink sink = term_sink<Symbol::top_byte>(collector);
    switch (plan.method) {
      case Method::shallow:
        // A probe of MT19937-64 always has a window of one offset.
        if (probe_->source.generator == Generator::mt19937_64)
          return launcher_.launch_per_seed(scan_one_offset<StandardCursor<Mt19937x64>, ByteSink>,
                                           *probe_, block, sink);
        if (block.width == 1) return launch_at_one_offset(block, sink);
        return with_best_key_sink(collector, [&](const auto& key_sink) {
          launcher_.launch_shallow(*probe_, block, key_sink);
        });
      case Method::words:
        return with_best_key_sink(collector, [&](const auto& key_sink) {
          launcher_.launch_word_keys(plan, *probe_, block, key_sink);
        });
      case Method::masks: return launcher_.test_by_staged_masks(plan, *probe_, block, sink);
      case Method::planes: return launch_plane_prefilter(plan, block, sink);
      case Method::pinned: return launch_pinned(plan.pin, block, sink);
    }
  }

  void scan_steps(const ScanPlan& plan, const Block& block, const Collector& collector) {
    const std::vector<Step>& steps = probe_->steps();
    StepSink sink{collector};
    sink.first = steps[0];
    sink.steps = view_of({steps_.get(), steps.size()}, probe_->span);
    sink.needed_bits = needed_bits(steps);
    switch (plan.method) {
      case Method::shallow:
        if (block.width == 1) return launch_at_one_offset(block, sink);
        return with_cursor(probe_->source.seeding, [&]<class Cursor>(std::type_identity<Cursor>) {
          launcher_.launch_per_seed(scan_shallow_steps<Cursor, StepSink>, *probe_, block,
                                    step_prefilter(), sink);
        });
      case Method::words:
        return launcher_.launch_words(plan, *probe_, block, WordStepReader(step_prefilter()), sink);
      case Method::masks: return launcher_.test_by_masks(plan, *probe_, block, sink);
      case Method::planes:
      case Method::pinned: throw_wrong_method("library calls");
    }
  }

  void scan_prefixes(const ScanPlan& plan, const Block& block, const Collector& collector) {
    PrefixSink sink{collector};
    sink.table = {.bitmap = bitmap_.get(),
                  .prefixes = prefixes_.get(),
                  .ends = ends_.get(),
                  .case_mask = probe_->prefixes().case_mask,
                  .shift = probe_->prefixes().shift};
    sink.coarse = coarse_.get();
    sink.unused_bits = 8 * (kPrefixBytes - probe_->span);
    launcher_.scan_keys(plan, *probe_, block, sink);
  }

  /// Launches the method `shallow` for a window of one offset, with terms or with steps.
  template <class Sink>
  void launch_at_one_offset(const Block& block, const Sink& sink) {
    switch (probe_->source.seeding) {
      case Seeding::standard:
        return launcher_.launch_per_seed(sweep_seeds<Sink>, *probe_, block, sink);
      case Seeding::python:
        if (try_early_stop(block, sink)) return;
        return launcher_.launch_per_seed(scan_one_offset<PythonCursor, Sink>, *probe_, block, sink);
      case Seeding::r:
        return launcher_.launch_per_seed(scan_one_offset<RCursor, Sink>, *probe_, block, sink);
    }
  }

  /// Launches a sweep that cuts Python's seeding short, as backend/early_stop.hpp describes.
  /// Returns false, and launches nothing, if that would not be faster.
  bool try_early_stop(const Block& block, const ByteSink& sink) {
    const std::uint32_t unknown_values = unknown_value_count(*probe_, block);
    if (unknown_values == 0) return false;
    const std::vector<Term> terms = relax_for_unknown_word(probe_->terms(), unknown_values);
    EarlyStopTerms prefilter{sink};
    prefilter.terms.first = terms[0];
    prefilter.terms.terms = relaxed_terms_.assign(terms, stream_);
    launcher_.launch_per_seed(sweep_python_seeds<EarlyStopTerms, ByteSink>, *probe_, block,
                              prefilter, sink);
    return true;
  }

  bool try_early_stop(const Block& block, const StepSink& sink) {
    // Only the steps that the prefilter covers can turn a seed away before its full seeding.
    const std::uint32_t covered_steps = StepPrefilter::covered_steps(prefilter_steps_);
    Probe covered_probe = *probe_;
    std::get<StepTests>(covered_probe.tests)
        .steps.assign(prefilter_steps_.begin(), prefilter_steps_.begin() + covered_steps);
    const std::uint32_t unknown_values = unknown_value_count(covered_probe, block);
    if (unknown_values == 0) return false;
    const EarlyStopSteps prefilter{.prefilter = step_prefilter(),
                                   .unknown_values = unknown_values,
                                   .span = probe_->span,
                                   .covered_steps = covered_steps};
    launcher_.launch_per_seed(sweep_python_seeds<EarlyStopSteps, StepSink>, *probe_, block,
                              prefilter, sink);
    return true;
  }

  void launch_pinned(const Pin& pin, const Block& block, const ByteSink& sink) {
    const std::vector<std::uint32_t> words = words_passing(pin.pinned.test());
    launcher_.launch_per_seed(scan_pinned<ByteSink>, *probe_, block, pin,
                              pinned_words_.assign(words, stream_),
                              static_cast<std::uint32_t>(words.size()), sink);
  }

  /// Launches the method `planes`, with the reader for the bits that the plan's prefilter tests.
  void launch_plane_prefilter(const ScanPlan& plan, const Block& block, const ByteSink& sink) {
    const auto launch_with = [&](const auto& reader) {
      launcher_.launch_planes(plan, *probe_, block, reader, sink);
    };
    if (plan.plane_bits == kTopNibble) {
      launch_with(PlaneTermReader<28, 4>(plan.prefilter, probe_->span));
    } else if (plan.plane_bits == kTopByte) {
      launch_with(PlaneTermReader<24, 8>(plan.prefilter, probe_->span));
    } else {
      launch_with(PlaneTermReader<0, 1>(plan.prefilter, probe_->span));
    }
  }

  /// Calls `action` with the sink, of bytes or of parities, whose key test checks more bits.
  template <class Action>
  void with_best_key_sink(const Collector& collector, const Action& action) const {
    const auto by_bytes = term_sink<Symbol::top_byte>(collector);
    const auto by_parities = term_sink<Symbol::low_bits>(collector);
    if (std::popcount(by_parities.key_test.mask) > std::popcount(by_bytes.key_test.mask)) {
      action(by_parities);
    } else {
      action(by_bytes);
    }
  }

  template <Symbol kSymbol>
  [[nodiscard]] TermSink<kSymbol> term_sink(const Collector& collector) const {
    const std::vector<Term>& terms = probe_->terms();
    TermSink<kSymbol> sink{collector};
    sink.key_test = key_test_for<kSymbol>(*probe_);
    sink.first = terms[0];
    sink.is_first_test_selective = chance_of(terms[0]) < 1.0 / kWarpSize;
    sink.terms = terms_.get();
    sink.term_count = static_cast<std::uint32_t>(terms.size());
    return sink;
  }

  [[nodiscard]] StepPrefilter step_prefilter() const {
    return {step_table_.get(), prefilter_steps_[0].draw};
  }

  void upload(const SharedProbe& probe) {
    probe->visit([&](const Terms& terms) { terms_.assign(terms, stream_); },
                 [&](const StepTests& tests) { upload_steps(tests.steps); },
                 [&](const PrefixTable& table) { upload_prefixes(table); });
    probe_ = probe;
  }

  void upload_steps(const std::vector<Step>& steps) {
    steps_.assign(steps, stream_);
    prefilter_steps_ = steps_to_prefilter(steps);
    step_table_.assign(StepPrefilter::table_for(prefilter_steps_), stream_);
  }

  void upload_prefixes(const PrefixTable& table) {
    bitmap_.assign(table.bitmap, stream_);
    coarse_.assign(PrefixSink::coarse_bitmap(table), stream_);
    prefixes_.assign(table.prefixes, stream_);
    ends_.assign(table.ends, stream_);
  }

  Stream stream_;
  Launcher launcher_;
  CandidateList candidates_;
  Buffer<std::uint32_t> pinned_words_;
  Buffer<Term> relaxed_terms_;

  // The current probe, and its tests in device memory. The buffers for other kinds of probe are
  // kept, because freeing device memory stalls every stream.
  SharedProbe probe_;
  Buffer<Term> terms_;
  std::vector<Step> prefilter_steps_;
  Buffer<Step> steps_;
  Buffer<StepBits> step_table_;
  Buffer<std::uint32_t> bitmap_, coarse_, ends_;
  Buffer<TargetPrefix> prefixes_;
};

}  // namespace

void load_kernels(int device) {
  check(cudaSetDevice(device), "selecting the device");
  cudaFuncAttributes attributes{};
  check(cudaFuncGetAttributes(&attributes, sweep_seeds<ByteSink>), "loading the kernels");
}

std::unique_ptr<Scanner> make_scanner(int device, const GpuTuning& tuning) {
  return std::make_unique<GpuScanner>(device, tuning);
}

}  // namespace ens::gpu
