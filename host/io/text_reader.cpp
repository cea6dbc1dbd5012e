#include "io/text_reader.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "base/text.hpp"
#include "base/utf8.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kSampleBytes = 4096;

struct Encoding {
  std::string_view byte_order_mark;
  const char* name;
};

/// Counts the NULs at even indices of `bytes`, and those at odd indices.
std::array<std::size_t, 2> count_nuls(std::string_view bytes) {
  std::array<std::size_t, 2> nuls{};
  for (std::size_t i = 0; i < bytes.size(); ++i) nuls.at(i % 2) += bytes[i] == 0 ? 1 : 0;
  return nuls;
}

/// Detects the encoding from the `start` of a file. Without a byte-order mark, the file is taken
/// for UTF-16 if most 16-bit units have a NUL in one half, and few have one in the other half.
Encoding detect_encoding(std::string_view start) {
  constexpr std::array<Encoding, 5> kMarked{{{"\xEF\xBB\xBF"sv, "UTF-8"},
                                             {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                             {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                             {"\xFF\xFE"sv, "UTF-16LE"},
                                             {"\xFE\xFF"sv, "UTF-16BE"}}};
  for (const Encoding& encoding : kMarked) {
    if (start.starts_with(encoding.byte_order_mark)) return encoding;
  }
  start = start.substr(0, kSampleBytes);
  const auto [even, odd] = count_nuls(start);
  const std::size_t units = start.size() / 2;
  if (2 * odd > units && 8 * even <= odd) return {"", "UTF-16LE"};
  if (2 * even > units && 8 * odd <= even) return {"", "UTF-16BE"};
  return {"", "UTF-8"};
}

}  // namespace

TextReader::TextReader(const std::string& path, std::uint64_t max_bytes, std::size_t max_line_bytes)
    : file_(path), max_line_bytes_(max_line_bytes) {
  file_.limit_size(max_bytes);
  while (undecoded_.size() < kSampleBytes && !is_at_eof_) read_chunk();
  // The signatures of ZIP (as in .xlsx), of compound files (as in .xls) and of gzip.
  if (undecoded_.starts_with("PK\3\4") || undecoded_.starts_with("\xD0\xCF\x11\xE0") ||
      undecoded_.starts_with("\x1F\x8B")) {
    throw InputError(name() + " is a workbook or an archive; save or unpack it as plain text");
  }
  const Encoding encoding = detect_encoding(undecoded_);
  undecoded_.erase(0, encoding.byte_order_mark.size());
  encoding_ = encoding.name;
  if (encoding_ != "UTF-8") {
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
      throw RunError(describe_errno("convert", encoding_));
    }
    converter_.reset(converter, iconv_close);
  }
  decode();
}

void TextReader::read_chunk() {
  const std::string_view chunk = file_.read_some();
  undecoded_ += chunk;
  is_at_eof_ = chunk.empty();
}

void TextReader::decode() {
  if (!converter_) {
    decoded_ += undecoded_;
    undecoded_.clear();
    return;
  }
  std::string converted(2 * undecoded_.size(), 0);
  char* from = undecoded_.data();
  char* to = converted.data();
  std::size_t unread = undecoded_.size();
  std::size_t room = converted.size();
  iconv(converter_.get(), &from, &unread, &to, &room);
  if (unread > 0 && (errno != EINVAL || is_at_eof_)) {
    throw InputError(fmt::format("{} looks like {} but is damaged or cut short; save it as UTF-8",
                                 name(), encoding_));
  }
  decoded_.append(converted.data(), to);
  undecoded_.erase(0, undecoded_.size() - unread);
}

bool TextReader::fill() {
  if (is_at_eof_) return false;
  decoded_.erase(0, cursor_);
  cursor_ = 0;
  const std::size_t checked = decoded_.size();
  read_chunk();
  decode();
  if (item_limit_) item_limit_->check(std::string_view(decoded_).substr(checked), name());
  return true;
}

void TextReader::limit_items(ItemLimit limit) {
  item_limit_.emplace(std::move(limit)).check(std::string_view(decoded_).substr(cursor_), name());
}

bool TextReader::read_line(std::string& line) {
  // Reads on until a byte follows the terminator, since a CR may be the first half of a CRLF.
  std::size_t length = 0;
  do {
    const auto rest = std::string_view(decoded_).substr(cursor_);
    while (length < rest.size() && rest[length] != '\n' && rest[length] != '\r') ++length;
  } while (cursor_ + length + 1 >= decoded_.size() && length <= max_line_bytes_ && fill());
  if (cursor_ == decoded_.size()) return false;

  ++line_number_;
  if (length > max_line_bytes_) {
    throw InputError(location() + " is longer than the limit of " +
                     format_count(max_line_bytes_, "byte"));
  }
  line.assign(decoded_, cursor_, length);
  cursor_ += length;
  line_end_.assign(decoded_, cursor_, decoded_.compare(cursor_, 2, "\r\n") == 0 ? 2 : 1);
  cursor_ += line_end_.size();
  // Files that were concatenated, or saved twice, have further byte-order marks.
  line.erase(0, line.size() - without_byte_order_mark(line).size());
  if (line.find('\0') != std::string::npos) {
    throw InputError(location() + " holds a NUL byte, so it is binary or UTF-16; save it as UTF-8");
  }
  if (!is_utf8(line)) {
    throw InputError(location() + " is not UTF-8, and its code page is unknown; save it as UTF-8");
  }
  return true;
}

void TextReader::unread_line(std::string line) {
  line += line_end_;
  decoded_.replace(0, cursor_, line);
  cursor_ = 0;
  --line_number_;
}

std::string TextReader::read_lines() {
  std::string all;
  for (std::string line; read_line(line);) all.append(line).push_back('\n');
  if (!all.empty()) all.pop_back();
  return all;
}

std::string TextReader::read_rest() {
  while (fill()) continue;
  std::string rest = decoded_.substr(cursor_);
  cursor_ = decoded_.size();
  return rest;
}

std::string TextReader::location() const { return fmt::format("{} line {}", name(), line_number_); }

std::string read_program(const std::string& path) {
  TextReader reader(path, kMaxProgramBytes);
  std::string source = reader.read_rest();
  // detect_encoding() misses unmarked UTF-32, and unmarked UTF-16 with long non-Latin comments.
  // Their NULs would split every number into digits, and so give a different program.
  for (auto nul = source.find('\0'); nul != std::string::npos; nul = source.find('\0', nul + 1)) {
    const auto next = source.find_first_not_of('\0', nul);
    if (next == std::string::npos) break;
    if (nul > 0 && is_digit(source[nul - 1]) && is_digit(source[next])) {
      throw InputError(reader.name() +
                       " has NUL bytes between digits, as UTF-16 has; save it as UTF-8, or run it "
                       "with --raw if they are meant to part the numbers");
    }
    nul = next;
  }
  return source;
}

}  // namespace ens
