#include "search/replay.hpp"

#include "lang/braintwist.hpp"

namespace ens {
namespace {

std::string reading_program(const Integer& offset, std::size_t length, char instruction) {
  return "#" + (offset == 0 ? "" : offset.get_str()) + std::string(length, instruction) + "!";
}

}  // namespace

std::string program_for(const Hit& hit, Language language) {
  return language == Language::braintwist ? std::to_string(hit.seed)
                                          : reading_program(hit.offset, hit.bytes.size(), '.');
}

Hit Replayer::replay(Language language, std::uint64_t seed, const Integer& offset,
                     std::size_t length) {
  Hit hit{seed, offset, {}, {}};
  values_.clear();
  language == Language::braintwist ? replay_braintwist(hit, length)
                                   : replay_ensemencer(hit, length);
  return hit;
}

void Replayer::replay_ensemencer(Hit& hit, std::size_t length) {
  machine_.load(reading_program(hit.offset, length, '.'));
  machine_.feed(hit.seed);
  while (machine_.run(1) == Status::running) {
    if (machine_.output().size() > values_.size()) values_.push_back(machine_.last_value());
  }
  hit.bytes = machine_.output();

  machine_.load(reading_program(hit.offset, length, ';'));
  machine_.feed(hit.seed);
  machine_.run(UINT64_MAX);
  for (const char letter : machine_.output()) hit.parity += letter == 'T' ? '1' : '0';

  // Wherever the program's output shows a bit, it is the output that the pattern is held to.
  for (std::size_t i = 0; i < length; ++i) {
    values_[i] = static_cast<std::uint32_t>(hit.bytes[i]) << 24 | (values_[i] & 0x00FFFFFE) |
                 (hit.parity[i] == '1' ? 1 : 0);
  }
}

void Replayer::replay_braintwist(Hit& hit, std::size_t length) {
  hit.bytes = decode_braintwist(program_for(hit, Language::braintwist), length);
  for (const char instruction : hit.bytes) {
    values_.push_back(static_cast<std::uint32_t>(kBrainfuckAlphabet.find(instruction)));
    hit.parity += is_odd(values_.back()) ? '1' : '0';
  }
}

std::size_t Replayer::matched(const Pattern& pattern) const {
  std::size_t i = 0;
  for (; i < pattern.size() && i < values_.size(); ++i) {
    const ValueTest& test = pattern.tests()[i];
    if ((values_[i] & test.mask) != test.bits || values_[i] < test.low || values_[i] > test.high)
      break;
  }
  return i;
}

}  // namespace ens
