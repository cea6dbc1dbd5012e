#include "lang/data_pointer.hpp"

namespace ens {

void DataPointer::reseed(std::uint64_t seed) {
  seed_ = seed;
  offset_ = 0;
  live_is_current_ = false;
}

std::uint32_t DataPointer::read() {
  catch_up();
  ++offset_;
  ++live_.offset;
  return live_.field.next();
}

void DataPointer::finish_period() {
  catch_up();
  live_.field.advance(period() - offset_);
  live_.offset = offset_ = 0;
}

void DataPointer::move_bookmark_to_seed() {
  bookmark_.seed = seed_;
  bookmark_.offset = 0;
  if (seed_ >= byte_seeds_.size()) {
    bookmark_.field = Field(seed_);
    return;
  }
  std::optional<Field>& seeded = byte_seeds_[seed_];
  bookmark_.field = seeded ? *seeded : seeded.emplace(seed_);
}

void DataPointer::catch_up() {
  const auto move_to_offset = [this](Place& place) {
    if (place.offset == offset_) return;
    place.field.advance(offset_ - place.offset);
    place.offset = offset_;
  };
  if (live_is_current_) return move_to_offset(live_);
  if (bookmark_.seed != seed_ || bookmark_.offset > offset_) move_bookmark_to_seed();
  move_to_offset(bookmark_);
  live_ = bookmark_;
  live_is_current_ = true;
}

}  // namespace ens
