// Writes a *printer*: an Ensemencer program that prints a fixed text.
#pragma once

#include <string_view>

#include "synth/options.hpp"

namespace ens::synth {

inline constexpr std::uint64_t kMaxPrintBytes = 2'000'000;

/// The default skip budget of a printer: about seven seconds on the original interpreter.
inline constexpr std::uint64_t kDefaultPrinterMaxSkip = 50'000'000;

/// Returns a program that prints exactly `bytes`, reads no input, and halts. It has loops if that
/// is shorter. Throws InputError if there are more than kMaxPrintBytes.
Program write_printer(std::string_view bytes, const Options& options);

}  // namespace ens::synth
