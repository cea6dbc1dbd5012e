// The HTML page that `ens-stats --report` writes.
#pragma once

#include <string>

#include "stats_tool/summary.hpp"

namespace ens::cli {

/// Returns a self-contained page, with no script and no link to another file.
std::string report_page(const Summary& summary, const std::string& figures_html,
                        const std::string& command_line);

}  // namespace ens::cli
