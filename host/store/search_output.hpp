// Keeps a search's output and its checkpoint consistent. A checkpoint is saved only after the hits
// that it covers are on the disk, and a resumed search continues exactly there.
//
// A search calls begin(), then add() for the hits and flush() or save() between blocks, then end().
#pragma once

#include <optional>
#include <string>

#include "base/warn.hpp"
#include "io/lock.hpp"
#include "io/whole_output.hpp"
#include "store/checkpoint.hpp"

namespace ens {

class SearchOutput {
 public:
  struct Options {
    HitFormat format = HitFormat::table;
    std::string output = "-";
    std::optional<std::string> checkpoint;
    bool is_best_prefix = false;  ///< True for --best.
  };

  /// Locks the checkpoint, if `options` names one, and loads it if it exists. Changes neither it
  /// nor the output. Throws InputError if the search cannot be resumed from it.
  SearchOutput(const SearchTask& task, Options options, Warn warn);

  /// Returns the search's progress, which the driver updates and save() stores.
  SearchState& state() { return state_; }
  [[nodiscard]] bool is_resumed() const { return is_resumed_; }

  /// Opens the output and saves the first checkpoint. With no checkpoint, --count and --best leave
  /// an existing file as it is until they have a result.
  void begin();

  /// Formats later hits as a search for `prefix_task` would. That task must outlive end().
  void switch_to_prefix(const SearchTask& prefix_task);

  /// Returns the line for `hit`. Several threads may call this at once.
  [[nodiscard]] std::string line_for(const Hit& hit) const { return writer_->line(hit); }

  /// Writes one or more results of line_for().
  void add(std::string_view lines);

  /// Writes out buffered hits. Throws ClosedPipe if the reader of a pipe has gone.
  void flush();

  /// Saves the checkpoint, or only flushes if there is none. Call it only between blocks, when
  /// state() agrees with the hits added.
  void save();

  /// Writes the counts of a finished --count, checks the output, and saves the last checkpoint.
  void end();

  /// Writes the counts again for a --count that its checkpoint shows to be finished. Does nothing
  /// for other searches, or if the output is a file, which holds them already.
  void reprint_counts();

 private:
  void resume();

  /// Empties the output file if that is still due, and writes the CSV header unless it is there.
  void start_hits();

  const SearchTask& task_;
  Options options_;
  std::optional<HitWriter> writer_;
  Warn warn_;
  HitDestination destination_;
  bool holds_old_contents_ = false;  ///< `destination_` is an open file that is yet to be emptied.

  /// Takes the place of `destination_` in a --count with no checkpoint.
  std::optional<WholeOutput> counts_output_;

  SearchState state_;
  bool is_resumed_ = false;
  std::optional<FileLock> lock_;
  std::optional<CheckpointFormat> checkpoint_format_;
};

}  // namespace ens
