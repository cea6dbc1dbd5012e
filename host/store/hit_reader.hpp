// Reading saved hits back, in any of the three formats, and checking them.
#pragma once

#include <optional>
#include <string>

#include "io/csv.hpp"
#include "search/replay.hpp"

namespace ens {

/// What a file claims. Only the seed and the bytes must be there; the other texts may be empty.
struct SavedHit {
  Hit hit;
  std::string program;
  std::string target;
  Language language = Language::ensemencer;
};

class HitReader {
 public:
  /// Unless `language` is given, a hit is braintwist's if its program is only a number.
  explicit HitReader(const std::string& path, std::optional<Language> language = {});

  /// Throws InputError, with the line, for a record that is not a hit.
  std::optional<SavedHit> next();

  /// The file and the line of the last hit.
  [[nodiscard]] std::string place() const { return csv_ ? csv_->place() : text_.place(); }

 private:
  bool next_line(std::string& line);

  TextReader text_;
  std::optional<Language> language_;
  std::optional<TableReader> csv_;
  bool is_json_ = false;
};

/// What is wrong with a saved hit, if anything.
std::optional<std::string> find_fault(const SavedHit& saved, Replayer& replayer);

}  // namespace ens
