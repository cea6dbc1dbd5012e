#include "run_tool/console.hpp"

#include "base/utf8.hpp"

namespace ens::cli {

std::optional<char> Console::read_byte() {
  if (unread_.empty()) {
    out_.flush();
    unread_ = in_.read_some();
    if (unread_.empty()) return std::nullopt;
  }
  const char byte = unread_.front();
  unread_.remove_prefix(1);
  return byte;
}

std::optional<std::uint32_t> Console::read() {
  const std::optional<char> lead = read_byte();
  if (!lead) return std::nullopt;
  if (!unicode_) return static_cast<unsigned char>(*lead);
  std::string character(1, *lead);
  while (character.size() < utf8_length(*lead)) {
    const std::optional<char> next = read_byte();
    if (!next) break;
    character += *next;
  }
  if (const auto code_point = decode_utf8(character)) return *code_point;
  throw InputError("standard input is not UTF-8 at " + quote(character) +
                   "; leave out --unicode to read bytes");
}

void Console::write(std::string& printed) {
  constexpr double kFlushSeconds = 0.02;
  if (unicode_) {
    std::string encoded;
    for (const char byte : printed) append_utf8(encoded, static_cast<unsigned char>(byte));
    printed.swap(encoded);
  }
  out_.write(printed);
  printed.clear();
  if (!since_flushed_.restart_if_elapsed(kFlushSeconds)) return;
  out_.flush();
  out_.throw_if_pipe_closed();
}

}  // namespace ens::cli
