#include "store/search_output.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "base/number.hpp"
#include "base/text.hpp"
#include "io/text_reader.hpp"

namespace ens {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kMaxCheckpointBytes = 100'000'000;

}  // namespace

SearchOutput::SearchOutput(const SearchTask& task, Options options, Warn warn)
    : task_(task),
      options_(std::move(options)),
      writer_(std::in_place, task, options_.format),
      warn_(std::move(warn)),
      destination_(options_.output, /*keeps_digest=*/options_.checkpoint.has_value()),
      state_(task) {
  if (!options_.checkpoint) return;
  std::string& path = *options_.checkpoint;
  if (path.empty() || !names_regular_file(path)) {
    throw InputError("the checkpoint " + quote(path) + " must be an ordinary file");
  }
  // Every name of one checkpoint must lead to the same lock file.
  std::error_code ignored;
  if (fs::is_symlink(path, ignored) && !resolve_links(path).empty()) path = resolve_links(path);
  if (same_regular_file(path + ".lock", options_.output))
    throw InputError("the output would be the checkpoint's lock file; give them different names");
  lock_.emplace(path, warn_);
  checkpoint_format_.emplace(task, options_.format, destination_.is_file(),
                             options_.is_best_prefix);
  if (fs::exists(path, ignored)) resume();
}

void SearchOutput::resume() {
  const std::string& path = *options_.checkpoint;
  const std::string text = TextReader(path, kMaxCheckpointBytes).read_rest();
  Checkpoint saved = with_error_context("checkpoint '" + path + "'",
                                        [&] { return checkpoint_format_->read(text); });
  if (!destination_.resume_at(saved.output)) {
    throw InputError(
        fmt::format("'{}' does not hold the {} that the checkpoint '{}' covers; restore it, or "
                    "remove the checkpoint to start again",
                    options_.output, format_count(saved.output.bytes, "byte"), path));
  }
  state_ = std::move(saved.state);
  is_resumed_ = true;
}

void SearchOutput::begin() {
  if (is_resumed_) {
    destination_.open_resumed(warn_);
  } else if (options_.checkpoint) {
    destination_.open_with_backup(*options_.checkpoint, warn_);
  } else if (task_.count_only()) {
    counts_output_.emplace(options_.output, warn_);
  } else {
    destination_.open(warn_);
    // --best has nothing to write until it has found its prefix.
    holds_old_contents_ = destination_.is_file();
    if (holds_old_contents_ && options_.is_best_prefix) return;
  }
  start_hits();
  save();
}

void SearchOutput::start_hits() {
  if (std::exchange(holds_old_contents_, false)) destination_.discard_old_contents();
  if (destination_.bytes_written() == 0 && options_.format == HitFormat::csv && !task_.count_only())
    destination_.write(writer_->header());
}

void SearchOutput::switch_to_prefix(const SearchTask& prefix_task) {
  start_hits();
  writer_.emplace(prefix_task, options_.format);
}

void SearchOutput::flush() {
  if (counts_output_) {
    counts_output_->throw_if_pipe_closed();
  } else {
    destination_.flush();
  }
}

void SearchOutput::add(std::string_view lines) {
  if (destination_.bytes_written() == 0) destination_.write(writer_->header());
  destination_.write(lines);
}

void SearchOutput::save() {
  if (!checkpoint_format_) {
    flush();
    return;
  }
  const OutputDigest on_disk = destination_.sync();
  replace_file(*options_.checkpoint, checkpoint_format_->write(state_, on_disk));
}

void SearchOutput::end() {
  if (counts_output_) {
    if (state_.finished) counts_output_->write(writer_->counts(state_.counts));
    return;
  }
  if (holds_old_contents_ && !state_.finished) return;
  start_hits();
  if (state_.finished && task_.count_only()) destination_.write(writer_->counts(state_.counts));
  destination_.finish(state_.finished);
  if (checkpoint_format_) save();
}

void SearchOutput::reprint_counts() {
  if (destination_.is_file() || !task_.count_only()) return;
  WholeOutput(options_.output, warn_).write(writer_->counts(state_.counts));
}

}  // namespace ens
