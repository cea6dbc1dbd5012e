#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ens/field.hpp"

namespace ens {

/// Ensemencer's seed and data pointer. Nothing is computed until a value is read, so seeds and
/// skips that no read follows are free.
class DataPointer {
 public:
  void reseed(std::uint64_t seed);
  void skip(const Integer& count) { offset_ += count; }
  std::uint32_t read();

  /// Goes back to offset 0 by way of the seed.
  void restore() { reseed(seed_); }

  /// Goes on to offset 0 from the live state, through the rest of the period.
  void finish_period();

  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] const Integer& offset() const { return offset_; }

 private:
  struct Place {
    std::uint64_t seed;
    Integer offset;
    Field field;
  };

  void move_bookmark_to_seed();
  void catch_up();

  std::uint64_t seed_ = 0;
  Integer offset_;
  Place live_{0, 0, Field(0)};
  bool live_is_current_ = true;  // it belongs to this seeding, at or before offset_
  // The first place read after the last seeding. Loops and the replay of rising hits start from
  // here instead of from the seed.
  Place bookmark_ = live_;
  // A program can give itself only these seeds, and a large one does so over and over.
  std::vector<std::optional<Field>> byte_seeds_ = std::vector<std::optional<Field>>(256);
};

}  // namespace ens
