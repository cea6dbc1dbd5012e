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

void DataPointer::catch_up() {
  const auto move_to_offset = [this](Place& place) {
    if (place.offset == offset_) return;
    place.field.advance(offset_ - place.offset);
    place.offset = offset_;
  };
  if (live_is_current_) return move_to_offset(live_);
  if (bookmark_.seed != seed_ || bookmark_.offset > offset_) bookmark_ = {seed_, 0, Field(seed_)};
  move_to_offset(bookmark_);
  live_ = bookmark_;
  live_is_current_ = true;
}

}  // namespace ens
