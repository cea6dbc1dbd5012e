// libFuzzer's entry points. ENS_FUZZ_SUBJECT names the parser; the last argument is its corpus.
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "fuzz/subjects.hpp"

namespace {

const ens::test::FuzzSubject& chosen_subject() {
  const char* name = std::getenv("ENS_FUZZ_SUBJECT");
  for (const auto& subject : ens::test::fuzz_subjects()) {
    if (name != nullptr && subject.name == name) return subject;
  }
  throw std::invalid_argument("ENS_FUZZ_SUBJECT names no subject");
}

}  // namespace

/// Puts the samples in the corpus. When a file is replayed in place of a folder, that fails
/// harmlessly.
extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  int number = 0;
  for (const std::string& sample : chosen_subject().samples) {
    std::ofstream((*argv)[*argc - 1] + ("/sample-" + std::to_string(++number))) << sample;
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const ens::test::FuzzSubject& subject = chosen_subject();
  ens::test::accepts(subject, {reinterpret_cast<const char*>(data), size});
  return 0;
}
