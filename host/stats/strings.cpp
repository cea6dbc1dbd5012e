#include "stats/strings.hpp"

#include "base/number.hpp"
#include "search/driver.hpp"

namespace ens::stats {
namespace {

class PrintingsObserver : public SearchObserver {
 public:
  PrintingsObserver(std::span<const std::uint64_t> keys, std::vector<Printing>& found,
                    std::function<void(Position)> on_position)
      : keys_(keys), found_(found), on_position_(std::move(on_position)) {}

  void on_hit(const Hit& hit) override {
    found_.push_back({keys_[hit.target], hit.seed, hit.offset});
  }
  bool on_progress(const SearchState& state) override { return on_position_(state.position), true; }

 private:
  std::span<const std::uint64_t> keys_;
  std::vector<Printing>& found_;
  std::function<void(Position)> on_position_;
};

}  // namespace

std::string StringsTask::string_of(std::uint64_t key) const {
  std::string text;
  for (unsigned i = length; i-- > 0;) {
    const std::uint64_t symbol = key >> i * symbol_bits() & UINT64_MAX >> (64 - symbol_bits());
    if (kind == KeyKind::bytes) {
      text += static_cast<char>(symbol);
    } else {
      text += (kind == KeyKind::whole && !text.empty() ? " " : "") + std::to_string(symbol);
    }
  }
  return text;
}

std::vector<Printing> find_printings(const StringsTask& task,
                                     const std::vector<std::uint64_t>& keys, Query places,
                                     Fleet& fleet, const std::function<void(double)>& on_progress) {
  places.seeding = task.places.source.seeding;
  // One sweep finds any number of texts. Parities and values take a sweep each.
  const std::size_t at_once = task.kind == KeyKind::bytes && keys.size() > 1 ? keys.size() : 1;
  std::vector<Printing> found;
  for (std::size_t first = 0; first < keys.size(); first += at_once) {
    const std::string text = task.string_of(keys[first]);
    if (at_once > 1) {
      for (const std::uint64_t key : keys) places.targets.push_back(task.string_of(key));
    } else {
      places.pattern = task.kind == KeyKind::bytes      ? Pattern::text(text)
                       : task.kind == KeyKind::parities ? Pattern::parity(text)
                                                        : Pattern::values(text);
    }
    const SearchTask search(places);
    SearchState state(search);
    PrintingsObserver observer({&keys[first], at_once}, found, [&](Position position) {
      const double share = real(position) / real(search.space().size());
      if (on_progress) on_progress((real(first) + share * real(at_once)) / real(keys.size()));
    });
    run_search(search, fleet, state, observer);
  }
  return found;
}

}  // namespace ens::stats
