#include "search/active_targets.hpp"

#include "backend/tuning.hpp"
#include "base/text.hpp"
#include "pattern/chance.hpp"
#include "registry/output_models.hpp"

namespace ens {
namespace {

/// Equals chance_of(Pattern::text(bytes, ignore_case)), but is quick enough for a million targets.
double chance_of_text(std::string_view bytes, bool ignore_case) {
  double chance = 1;
  for (const char c : bytes) chance /= ignore_case && is_letter(c) ? 128 : 256;
  return chance;
}

}  // namespace

std::vector<double> chances_of(const Query& query) {
  if (query.targets.empty()) return {output_model_of(query).chance(query)};
  std::vector<double> chances;
  for (const std::string& target : query.targets) {
    chances.push_back(chance_of_text(target, query.ignore_case));
  }
  return chances;
}

ActiveTargets::ActiveTargets(const Query& query, const std::vector<bool>& is_active)
    : query_(query), model_(output_model_of(query)) {
  if (query.targets.empty()) {
    compile_pattern();
  } else {
    compile_target_list(is_active);
  }
}

void ActiveTargets::compile_pattern() {
  const ValueSource source = model_.traits.source;
  const std::optional<ValueTests> translated = model_.value_tests(query_);
  if (translated && std::holds_alternative<std::vector<Step>>(translated->tests)) {
    const auto& steps = std::get<std::vector<Step>>(translated->tests);
    probe_ = probe_for(steps, query_.offset, query_.window, source);
    const PassRates rates = pass_rates(probe_->steps(), probe_->span);
    density_ = rates.sum();
    is_countable_ = translated->is_exact && probe_->steps().size() == steps.size() &&
                    rates.undecided <= kMaxUndecided;
  } else {
    const Pattern& pattern = translated ? std::get<Pattern>(translated->tests) : query_.pattern;
    const auto [probe, covered] = probe_for(pattern, query_.offset, source, query_.window);
    probe_ = probe;
    density_ = chance_of(probe->terms());
    if (!translated) {
      guarantee_.matched_length = covered;
    } else if (translated->is_exact && covered == pattern.size()) {
      guarantee_.matched_length = length_of(query_);
    }
    is_countable_ = verifier().is_certain(0);
  }
  // A probe that passes every position cannot be contradicted, so it is not worth running again.
  guarantee_.is_translated = translated && density_ != 1;
}

void ActiveTargets::compile_target_list(const std::vector<bool>& is_active) {
  std::vector<std::string_view> active(query_.targets.size());
  for (std::size_t i = 0; i < active.size(); ++i) {
    if (!is_active[i]) continue;
    active[i] = query_.targets[i];
    density_ += chance_of_text(active[i].substr(0, kPrefixBytes), query_.ignore_case);
  }
  IndexedTargets indexed = index_targets(active, query_.ignore_case);
  const ScanInput input{
      .origin = query_.offset, .span = indexed.longest, .source = model_.traits.source};
  probe_ = std::make_shared<const Probe>(Probe{input, std::move(indexed.table)});
  guarantee_.matched_length = kPrefixBytes;
  targets_ = std::move(indexed.targets);
  group_starts_ = std::move(indexed.starts);
}

std::span<const std::uint32_t> ActiveTargets::targets_of(Candidate candidate) const {
  const std::uint32_t prefix = prefix_of(candidate);
  return {targets_.begin() + group_starts_.at(prefix),
          targets_.begin() + group_starts_.at(prefix + 1)};
}

}  // namespace ens
