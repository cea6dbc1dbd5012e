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
      sink_(options_.output),
      state_(task) {
  if (!options_.checkpoint) return;
  std::string& path = *options_.checkpoint;
  if (path.empty() || !names_a_file(path)) {
    throw InputError("the checkpoint " + quote(path) + " must be an ordinary file");
  }
  for (const char* ending : {"", ".tmp", ".lock"}) {
    if (same_file(path + ending, options_.output)) {
      throw InputError("the checkpoint would overwrite the output; give them different names");
    }
  }
  std::error_code ignored;
  if (fs::is_symlink(path, ignored) && fs::exists(path, ignored)) path = fs::canonical(path);
  lock_.emplace(path, warn_);
  format_.emplace(task, options_.format, sink_.is_file(), options_.is_nearest);
  if (fs::exists(path, ignored)) resume();
}

void SearchOutput::resume() {
  const std::string& path = *options_.checkpoint;
  const std::string text = TextReader(path, kMaxCheckpointBytes).read_rest();
  Checkpoint saved = within("checkpoint '" + path + "'", [&] { return format_->read(text); });
  if (!sink_.resume_at(saved.output)) {
    throw InputError(
        fmt::format("'{}' does not hold the {} that the checkpoint '{}' covers; restore it, or "
                    "remove the checkpoint to start again",
                    options_.output, counted(saved.output.bytes, "byte"), path));
  }
  state_ = std::move(saved.state);
  is_resumed_ = true;
}

void SearchOutput::begin() {
  is_resumed_ ? sink_.open_resumed(warn_)
  : format_   ? sink_.open_beside_earlier(warn_)
              : sink_.open_empty(warn_);
  if (sink_.written() == 0 && options_.format == HitFormat::csv && !task_.count_only())
    sink_.write(writer_->header());
  save();
}

void SearchOutput::add(const Hit& hit) {
  if (sink_.written() == 0) sink_.write(writer_->header());
  sink_.write(writer_->line(hit));
}

void SearchOutput::save() {
  format_ ? replace_file(*options_.checkpoint, format_->write(state_, sink_.sync()))
          : sink_.flush();
}

void SearchOutput::end() {
  if (state_.finished && task_.count_only()) sink_.write(writer_->counts(state_.counts));
  sink_.finish(state_.finished);
  if (format_) save();
}

void SearchOutput::repeat() {
  if (sink_.is_file() || !task_.count_only()) return;
  sink_.open_empty(warn_);
  sink_.write(writer_->counts(state_.counts));
  sink_.finish(true);
}

}  // namespace ens
