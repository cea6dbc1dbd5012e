// The reference forms of the shuffle and the samples, and their inversion: finding, from the wanted
// results, the index that each draw must give.
#include "calls/sampling.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "base/text.hpp"
#include "calls/list_outcomes.hpp"

namespace ens {
namespace {

/// An array in which element i starts as i. Only the elements that were accessed use memory, so a
/// population can be huge.
template <class Number>
class SparseIdentityArray {
 public:
  Number& operator[](std::uint64_t index) {
    return changed_.try_emplace(index, index).first->second;
  }

 private:
  std::unordered_map<std::uint64_t, Number> changed_;
};

/// Appends the steps for `picks` picks from a pool of `size` items, by tracking the slot of each
/// item. `wanted_at(pick)` points to the range that a pick must give, or is null if any item will
/// do. A shuffle is also a series of such picks, which gives its results last first.
///
///   pool      a b c d    a d c    c d
///   wanted    b          a        d
///   draw      1          0        1
///
/// If the slot of a pick is unknown, its step wants any index. In a hit, that pick removes an item
/// that no later pick wants, so the wanted items keep their slots. The exception is the pool's last
/// item, which moves to the unknown slot.
template <class WantedAt>
void add_pool_steps(std::uint64_t size, std::size_t picks, const WantedAt& wanted_at,
                    const IndexSampler& sampler, StepList& list) {
  SparseIdentityArray<std::optional<std::uint64_t>> slot_of;
  SparseIdentityArray<std::optional<std::uint64_t>> item_at;
  list.is_exact = false;
  for (std::size_t pick = 0; pick < picks && !list.is_closed; ++pick) {
    const std::uint64_t last = size - 1 - pick;
    const ResultRange* const wanted = wanted_at(pick);
    const bool is_one_item = wanted != nullptr && wanted->low == wanted->high;
    const auto slot = is_one_item ? slot_of[wanted->low.get_ui()] : std::nullopt;
    // Before the first pick every item is in its own slot, so a range of items is a range of slots.
    ResultRange slots{0, last};
    if (slot) {
      slots = {*slot, *slot};
    } else if (pick == 0 && wanted != nullptr) {
      slots = *wanted;
    }
    sampler.add_steps(last + 1, slots, list);
    const std::optional<std::uint64_t> moved_item = item_at[last];
    if (moved_item) slot_of[*moved_item] = slot;
    if (slot) item_at[*slot] = moved_item;
  }
}

/// Makes `swaps`, the steps of a shuffle of `items` items, track the first of the `wanted` results
/// that are single items. Does nothing if the steps already know every index, or the list is too
/// long.
void track_wanted_items(std::size_t items, std::span<const ResultRange> wanted,
                        std::span<Step> swaps) {
  const auto is_one_item = [](const ResultRange& range) { return range.low == range.high; };
  const bool is_all_known = wanted.size() + 1 >= items && std::ranges::all_of(wanted, is_one_item);
  if (is_all_known || items > kNoSlot || swaps.empty()) return;
  ItemSlots start = kNoSlot * kEachByte;
  std::vector<std::size_t> final_slots;
  for (std::size_t slot = 0; slot < wanted.size() && final_slots.size() < kMaxTrackedItems;
       ++slot) {
    if (!is_one_item(wanted[slot])) continue;
    start ^= static_cast<ItemSlots>(kNoSlot ^ wanted[slot].low.get_ui()) << 8 * final_slots.size();
    final_slots.push_back(slot);
  }
  for (std::size_t i = 0; i < swaps.size() && !final_slots.empty(); ++i) {
    Swap& swap = swaps[i].swap;
    swap = {.slot = static_cast<std::uint32_t>(items - 1 - i),
            .start = i == 0 ? start : 0,
            .placed = 0,
            .unplaced_items = static_cast<std::uint32_t>(final_slots.size())};
    if (swap.slot != final_slots.back()) continue;
    final_slots.pop_back();
    swap.placed = 0x80U << 8 * final_slots.size();
  }
}

/// Returns a call with everything set but its reference and its steps.
Call call_without_replacement(std::string text, SharedOutcomes population, const Integer& size) {
  if (size > population->count())
    throw InputError(quote(text) + " takes more items than there are, which needs repeats");
  return {.text = std::move(text),
          .outcomes = std::move(population),
          .draw = {},
          .add_steps = {},
          .results = checked_list_size(size),
          .is_list = true,
          .is_without_replacement = true};
}

}  // namespace

ResultSampler uniform_choice(SharedOutcomes population, const IndexSampler& sampler) {
  const std::uint64_t count = population->count().get_ui();
  const auto draw = [=](const NextValue& next) { return Integer(sampler.below(count, next)); };
  const auto add_steps = [=](const ResultRange& range, StepList& list) {
    sampler.add_steps(count, range, list);
  };
  return {.outcomes = std::move(population), .draw = draw, .add_steps = add_steps};
}

Call shuffle_call(std::string text, SharedOutcomes population, const Integer& size,
                  const IndexSampler& sampler) {
  const std::size_t items = checked_list_size(population->count());
  Call call = call_without_replacement(std::move(text), std::move(population), size);
  call.min_draws = items;
  call.draw = [=](const NextValue& next, std::size_t count, std::vector<Integer>& results) {
    std::vector<std::uint32_t> order(items);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t i = items - 1; i > 0; --i)
      std::swap(order[i], order[sampler.below(i + 1, next)]);
    results.insert(results.end(), order.begin(),
                   order.begin() + static_cast<std::ptrdiff_t>(count));
  };
  call.add_steps = [=](std::span<const ResultRange> wanted, StepList& list) {
    const auto wanted_at = [&](std::size_t pick) {
      return items - 1 - pick < wanted.size() ? &wanted[items - 1 - pick] : nullptr;
    };
    const std::size_t first_swap = list.steps.size();
    add_pool_steps(items, items - 1, wanted_at, sampler, list);
    track_wanted_items(items, wanted, std::span(list.steps).subspan(first_swap));
  };
  return call;
}

Call pool_sample_call(std::string text, SharedOutcomes population, const Integer& size,
                      const IndexSampler& sampler) {
  const std::uint64_t items = population->count().get_ui();
  Call call = call_without_replacement(std::move(text), std::move(population), size);
  call.draw = [=](const NextValue& next, std::size_t count, std::vector<Integer>& results) {
    SparseIdentityArray<std::uint64_t> pool;
    for (std::uint64_t left = items; left > items - count; --left) {
      std::uint64_t& picked = pool[sampler.below(left, next)];
      results.emplace_back(picked);
      picked = pool[left - 1];
    }
  };
  call.add_steps = [=](std::span<const ResultRange> wanted, StepList& list) {
    add_pool_steps(
        items, wanted.size(), [&](std::size_t pick) { return &wanted[pick]; }, sampler, list);
  };
  return call;
}

Call redraw_sample_call(std::string text, SharedOutcomes population, const Integer& size,
                        const IndexSampler& sampler) {
  const std::uint64_t items = population->count().get_ui();
  Call call = call_without_replacement(std::move(text), std::move(population), size);
  call.draw = [=](const NextValue& next, std::size_t count, std::vector<Integer>& results) {
    for (std::unordered_set<std::uint64_t> taken; taken.size() < count;) {
      const std::uint64_t item = sampler.below(items, next);
      if (taken.insert(item).second) results.emplace_back(item);
    }
  };
  // Steps cannot express a redraw on a repeat. But with or without repeats, the jth index drawn is
  // one of the first j results, so step j wants the hull of their ranges. After two or more results
  // the number of redraws is unknown, and so is where the next call starts.
  call.add_steps = [=](std::span<const ResultRange> wanted, StepList& list) {
    ResultRange hull = wanted[0];
    for (const ResultRange& range : wanted) {
      hull = {std::min(hull.low, range.low), std::max(hull.high, range.high)};
      sampler.add_steps(items, hull, list);
    }
    if (wanted.size() > 1) list.close();
  };
  return call;
}

}  // namespace ens
