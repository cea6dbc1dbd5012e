// A Device made of plain loops over std::mt19937, for `--benchmark` and the tests to compare the
// back ends with. It uses no planner, no prefilter and no vector kernel of theirs. It does share
// their jump-ahead and the plain forms of Python's and R's seedings, which known_answers.hpp
// covers.
#pragma once

#include <memory>

#include "backend/device.hpp"

namespace ens {

/// The device has one worker, and keeps all the values of a block in memory.
std::shared_ptr<Device> open_reference_device();

/// Estimates the seconds that the reference device takes to make the values of `block`.
double reference_seconds(const ScanInput& input, const Block& block);

/// Returns whether two scans of `block` for `query` found the same candidates. Scans for a call's
/// results may differ in a few candidates that are not hits, as verdict_on() explains.
bool scans_agree(const std::vector<Candidate>& one, const std::vector<Candidate>& other,
                 const Query& query, const Block& block);

}  // namespace ens
