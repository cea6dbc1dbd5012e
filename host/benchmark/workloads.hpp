// The jobs that `--benchmark` times, and the queries that they and the benchmarks are made of.
#pragma once

#include <string>
#include <vector>

#include "ens/search.hpp"

namespace ens {

/// What a workload does with the seeds, offset and window of its query.
enum class Work {
  scan,       ///< Finds the candidates of the query.
  listing,    ///< Finds, replays and formats every hit of the query.
  histogram,  ///< Counts every string of Workload::length bytes in a table.
  key_list,   ///< Lists and sorts every string of Workload::length bytes.
  sieve,      ///< Finds the offsets at which each of Workload::length seeds gives a chosen byte.
};

struct Workload {
  std::string name;
  Query query;
  Work work = Work::scan;
  std::uint32_t length = 0;
};

std::vector<Workload> standard_workloads();

/// Returns a query for the `results` of `call`, over all seeds.
Query call_query(std::string_view call, std::string_view results, std::uint64_t window = 1,
                 const Integer& offset = 0);

/// Returns a query for `text` over all seeds.
Query text_query(std::string_view text, std::uint64_t window, const Integer& offset = 0);

/// Returns `count` distinct pseudo-random strings of `length` bytes, each byte from `lowest` to
/// `highest`. Equal arguments give equal strings.
std::vector<std::string> sample_targets(std::size_t count, std::size_t length,
                                        std::uint8_t lowest = 0, std::uint8_t highest = 255);

}  // namespace ens
