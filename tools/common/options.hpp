// The options that several tools share. Each definition stands beside the read_ function that
// interprets it. Those functions throw InputError.
#pragma once

#include <optional>

#include "common/command.hpp"
#include "model/output_model.hpp"
#include "sweep/device_set.hpp"

namespace ens::cli {

Option language_option(const std::string& help);
std::optional<Language> read_language(const Arguments& arguments);

/// Returns the language that the extension of `path` implies, or else Ensemencer.
Language language_of_file(const std::string& path);

Option seeding_option();
std::optional<Seeding> read_seeding(const Arguments& arguments);

Option call_option(const std::string& help);

/// Returns the model of `language`, or of --call if that was given, with the seeding of --seeding.
/// Throws InputError if the call or the language requires another seeding.
const OutputModel& read_output_model(const Arguments& arguments, Language language);

/// Returns the options that say what to find, and how values are seeded and interpreted.
Section pattern_options();

/// Returns a query with its language, its seeding, and its pattern or results. If no option gives a
/// pattern or results, both are empty. Appends to `reading` the lines that show how values were
/// understood, which the tool prints if nothing matches them.
Query read_pattern(const Arguments& arguments, std::vector<std::string>& reading);

/// Returns --seeds, --seeds-file, --offset and --window.
Section position_options();

/// Sets the seeds, the offset and the window of `query`, whose language and seeding must be set.
void read_positions(const Arguments& arguments, Query& query);

Section hardware_options();

/// Reads the hardware options. Also applies --cpu-target, to the whole process.
Hardware read_hardware(const Arguments& arguments);

}  // namespace ens::cli
