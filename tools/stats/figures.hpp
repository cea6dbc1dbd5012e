// The plots of a report.
#pragma once

#include "stats/findings.hpp"

namespace ens::cli {

struct Figure {
  std::string svg, caption;
};

Figure multiplicity_figure(const CoverageFindings& findings);
Figure growth_figure(const CoverageFindings& findings);
Figure missing_figure(const CoveringFindings& findings);
Figure heat_map(const BiasFindings& findings);
Figure p_value_figure(const BiasFindings& findings);

}  // namespace ens::cli
