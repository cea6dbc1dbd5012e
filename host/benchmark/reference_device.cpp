#include "benchmark/reference_device.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "backend/reference_key.hpp"
#include "base/numeric.hpp"
#include "mt19937/jump.hpp"
#include "mt19937/seeding.hpp"

namespace ens {
namespace {

/// Up to this offset values are discarded one by one, and beyond it the state is jumped.
constexpr unsigned kMaxDiscarded = 100'000;

/// A SeedSequence that hands a standard engine a given state.
struct GivenState {
  using result_type = std::uint32_t;

  template <class Iterator>
  void generate(Iterator begin, Iterator /*end*/) const {
    std::copy(words.begin(), words.end(), begin);
  }

  std::array<std::uint32_t, Mt19937::n> words;
};

/// Fills `values` with the low 32 bits of the values of `seed` from `offset` on.
void generate_plainly(ValueSource source, std::uint64_t seed, const Integer& offset,
                      std::span<std::uint32_t> values) {
  const auto fill_from = [&](auto engine, std::uint64_t discarded) {
    engine.discard(discarded);
    for (std::uint32_t& value : values) value = static_cast<std::uint32_t>(engine());
  };
  if (source.generator == Generator::mt19937_64)
    return fill_from(std::mt19937_64(seed), offset.get_ui());
  const bool is_near = offset <= kMaxDiscarded;
  if (source.seeding == Seeding::standard && is_near)
    return fill_from(std::mt19937(seed), offset.get_ui());
  GivenState state;
  seed_state<Mt19937>(source.seeding, seed, state.words.data());
  if (!is_near) advance_state<Mt19937>(state.words.data(), offset);
  fill_from(std::mt19937(state), is_near ? offset.get_ui() : 0);
}

/// The values of the latest block. They are cached because the cross-check runs many jobs on each.
class BlockValues {
 public:
  /// Calls `action(position, values)` for each position of `block` in order, with the values from
  /// that position on.
  template <class Action>
  void for_each_position(const ScanInput& input, const Block& block, const Action& action) {
    load(input, block);
    for (std::uint64_t seed = 0; seed < block.seeds; ++seed) {
      for (std::uint64_t column = 0; column < block.width; ++column)
        action(seed * block.width + column, row(seed).subspan(column));
    }
  }

 private:
  std::span<std::uint32_t> row(std::uint64_t seed) {
    return std::span(values_).subspan(seed * row_length_, row_length_);
  }

  void load(const ScanInput& input, const Block& block) {
    constexpr std::uint32_t kMinSpan =
        128;  // One cached block then serves probes of any usual span.
    const Integer start = input.start_of(block);
    if (block == block_ && start == start_ && input.source.generator == source_.generator &&
        input.source.seeding == source_.seeding && block.width + input.span <= row_length_)
      return;
    block_ = block;
    start_ = start;
    source_ = input.source;
    row_length_ = block.width + std::max(input.span, kMinSpan);
    values_.resize(block.seeds * row_length_);
    for (std::uint64_t seed = 0; seed < block.seeds; ++seed)
      generate_plainly(source_, block.first_seed + seed, start, row(seed));
  }

  Block block_;
  Integer start_;
  ValueSource source_;
  std::uint64_t row_length_ = 0;
  std::vector<std::uint32_t> values_;
};

class ReferenceScanner : public Scanner {
 public:
  explicit ReferenceScanner(BlockValues& values) : values_(values) {}

  std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
    std::vector<Candidate> found;
    const auto* const table = std::get_if<PrefixTable>(&probe->tests);
    values_.for_each_position(*probe, block, [&](std::uint64_t position, auto values) {
      if (table != nullptr) {
        table->view().for_each_match(
            bytes_of(values.first(probe->span)),
            [&](std::uint32_t prefix) { found.push_back(make_candidate(position, prefix)); });
      } else if (all_pass(*probe, values)) {
        found.push_back(make_candidate(position));
      }
    });
    return found;
  }

  Tally count(const SharedProbe& probe, const Block& block) override {
    if (std::holds_alternative<StepTests>(probe->tests))
      throw std::logic_error("the reference device only lists the candidates of steps");
    return {.passed = find(probe, block).size()};
  }

 private:
  BlockValues& values_;
};

class ReferenceSieve : public Sieve {
 public:
  std::vector<std::uint64_t> survivors(std::span<const OffsetConstraint> constraints,
                                       std::uint64_t first, std::uint64_t count) override {
    std::vector<std::uint64_t> offsets(count);
    std::iota(offsets.begin(), offsets.end(), 0);
    std::vector<std::uint32_t> values(count);
    for (const OffsetConstraint& constraint : constraints) {
      generate_plainly({}, constraint.seed, constraint.start + first, values);
      std::erase_if(offsets, [&](std::uint64_t offset) {
        return (values[offset] & constraint.mask()) != constraint.value_bits();
      });
    }
    return offsets;
  }
};

class ReferenceHistogram : public Histogram {
 public:
  ReferenceHistogram(BlockValues& values, const HistogramPlan& plan)
      : values_(values),
        plan_(plan),
        counter_bits_(std::max(8 * plan.counter_bytes, 1U)),
        words_(plan.words()) {}

  void add(unsigned /*worker*/, const Integer& origin, const Block& block) override {
    values_.for_each_position(
        plan_.values_from(origin), block, [&](std::uint64_t position, auto values) {
          const std::uint64_t column = block.first_offset + position % block.width;
          const std::uint64_t index =
              reference_key<std::uint32_t>(plan_, values, column) - plan_.first_key;
          const std::uint64_t bit = index * counter_bits_;
          if (index < plan_.keys) add_to_word(bit / 64, std::uint64_t{1} << bit % 64);
        });
  }

  std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t words) override {
    std::vector<std::uint64_t> drained(words);
    std::swap_ranges(drained.begin(), drained.end(), &words_[first_word]);
    return drained;
  }

  void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& words) override {
    for (const std::uint64_t word : words) add_to_word(first_word++, word);
  }

  std::uint64_t covered() override {
    std::uint64_t covered = 0;
    for (const auto& [count, keys] : multiplicity()) covered += keys;
    return covered;
  }

  Multiplicity multiplicity() override {
    Multiplicity keys_by_count;
    for (std::uint64_t index = 0; index < plan_.keys; ++index) {
      if (const std::uint64_t count = counter(index); count != 0) ++keys_by_count[count];
    }
    return keys_by_count;
  }

  std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t max_keys,
                                       bool only_printable) override {
    std::vector<std::uint32_t> keys;
    for (std::uint64_t index = 0; index < plan_.keys && keys.size() < max_keys; ++index) {
      const auto key = static_cast<std::uint32_t>(plan_.first_key + index);
      if (counter(index) == count && (!only_printable || is_printable_key(key, plan_.length)))
        keys.push_back(key);
    }
    return keys;
  }

 private:
  void add_to_word(std::uint64_t word, std::uint64_t addend) {
    words_[word] = plan_.counter_bytes == 0 ? words_[word] | addend : words_[word] + addend;
  }

  [[nodiscard]] std::uint64_t counter(std::uint64_t index) const {
    const std::uint64_t bit = index * counter_bits_;
    return words_[bit / 64] >> bit % 64 & UINT64_MAX >> (64 - counter_bits_);
  }

  BlockValues& values_;
  HistogramPlan plan_;
  unsigned counter_bits_;
  std::vector<std::uint64_t> words_;
};

class ReferenceKeyList : public KeyList {
 public:
  ReferenceKeyList(BlockValues& values, const KeyListPlan& plan) : values_(values), plan_(plan) {}

  void add(unsigned /*worker*/, const Integer& origin, const Block& block) override {
    values_.for_each_position(plan_.values_from(origin), block,
                              [&](std::uint64_t /*position*/, auto values) {
                                const auto key = reference_key<std::uint64_t>(plan_, values, 0);
                                if (key >= plan_.first_key && key <= plan_.last_key) ++counts_[key];
                              });
  }

  bool has_overflowed() override { return false; }

  Multiplicity multiplicity(unsigned ignored_bits) override {
    std::map<std::uint64_t, std::uint64_t> shortened;
    for (const auto& [key, count] : counts_) shortened[key >> ignored_bits] += count;
    Multiplicity keys_by_count;
    for (const auto& [key, count] : shortened) ++keys_by_count[count];
    return keys_by_count;
  }

  std::vector<std::uint64_t> keys_with(std::uint64_t count, std::uint64_t max_keys) override {
    std::vector<std::uint64_t> keys;
    for (const auto& [key, its_count] : counts_) {
      if (its_count == count && keys.size() < max_keys) keys.push_back(key);
    }
    return keys;
  }

  std::vector<std::uint64_t> keys_from(std::uint64_t key, std::uint64_t max_keys) override {
    std::vector<std::uint64_t> keys;
    for (auto entry = counts_.lower_bound(key); entry != counts_.end(); ++entry)
      keys.insert(keys.end(), std::min(entry->second, max_keys - keys.size()), entry->first);
    return keys;
  }

  std::vector<SeedRange> seed_ranges_for(std::uint64_t /*key*/) override { return {plan_.seeds}; }

 private:
  BlockValues& values_;
  KeyListPlan plan_;
  std::map<std::uint64_t, std::uint64_t> counts_;  // By key.
};

class ReferenceDevice : public Device {
 public:
  ReferenceDevice() : Device({.name = "the reference"}) {}

  std::unique_ptr<Scanner> make_scanner() override {
    return std::make_unique<ReferenceScanner>(values_);
  }
  std::unique_ptr<Sieve> make_sieve() override { return std::make_unique<ReferenceSieve>(); }
  std::unique_ptr<Histogram> make_histogram(const HistogramPlan& plan) override {
    return std::make_unique<ReferenceHistogram>(values_, plan);
  }
  std::unique_ptr<KeyList> make_key_list(const KeyListPlan& plan) override {
    return std::make_unique<ReferenceKeyList>(values_, plan);
  }
  std::uint64_t table_memory() override { return UINT64_MAX; }

 private:
  BlockValues values_;
};

}  // namespace

std::shared_ptr<Device> open_reference_device() { return std::make_shared<ReferenceDevice>(); }

double reference_seconds(const ScanInput& input, const Block& block) {
  constexpr double kSeedingSeconds = 6e-6, kJumpSeconds = 4e-4, kValueSeconds = 3e-8;
  const Integer start = input.start_of(block);
  const double reaching_start =
      start <= kMaxDiscarded ? start.get_d() * kValueSeconds / 8 : kJumpSeconds;
  return to_double(block.seeds) * (kSeedingSeconds + reaching_start) +
         to_double(block.size()) * kValueSeconds;
}

bool scans_agree(const std::vector<Candidate>& one, const std::vector<Candidate>& other,
                 const Query& query, const Block& block) {
  std::vector<Candidate> disputed;
  std::set_symmetric_difference(one.begin(), one.end(), other.begin(), other.end(),
                                std::back_inserter(disputed));
  const auto is_a_hit = [&](Candidate candidate) {
    const std::uint64_t position = position_of(candidate);
    return matches(query, block.seed_at(position), query.offset + block.offset_at(position));
  };
  return disputed.empty() ||
         (query.results.size() > 0 && disputed.size() < 10 + block.size() / 1'000'000 &&
          std::none_of(disputed.begin(), disputed.end(), is_a_hit));
}

}  // namespace ens
