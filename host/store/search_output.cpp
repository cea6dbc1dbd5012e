#include "store/search_output.hpp"

#include <fmt/format.h>

#include <filesystem>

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
  for (const char* ending : {"", ".tmp", ".lock"}) {
    if (same_regular_file(path + ending, options_.output)) {
      throw InputError("the checkpoint would overwrite the output; give them different names");
    }
  }
  std::error_code ignored;
  if (fs::is_symlink(path, ignored) && fs::exists(path, ignored)) path = fs::canonical(path);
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
  } else if (checkpoint_format_) {
    destination_.open_with_backup(warn_);
  } else {
    destination_.open_empty(warn_);
  }
  if (destination_.bytes_written() == 0 && options_.format == HitFormat::csv && !task_.count_only())
    destination_.write(writer_->header());
  save();
}

void SearchOutput::add(std::string_view lines) {
  if (destination_.bytes_written() == 0) destination_.write(writer_->header());
  destination_.write(lines);
}

void SearchOutput::save() {
  if (!checkpoint_format_) {
    destination_.flush();
    return;
  }
  const OutputDigest on_disk = destination_.sync();
  replace_file(*options_.checkpoint, checkpoint_format_->write(state_, on_disk));
}

void SearchOutput::end() {
  if (state_.finished && task_.count_only()) destination_.write(writer_->counts(state_.counts));
  destination_.finish(state_.finished);
  if (checkpoint_format_) save();
}

void SearchOutput::reprint_counts() {
  if (destination_.is_file() || !task_.count_only()) return;
  destination_.open_empty(warn_);
  destination_.write(writer_->counts(state_.counts));
  destination_.finish(/*is_complete=*/true);
}

}  // namespace ens
