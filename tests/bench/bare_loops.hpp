// Baselines that are compiled for each instruction set.
#pragma once

namespace ens::bench {

/// Seeds a second of the seeding recurrence up to x[m] and nothing else, with whichever number of
/// interleaved vectors is fastest.
double bare_seeding_rate();
double bare_seeding_rate_64();

/// Values a second from std::mt19937, compiled for the instruction set in use.
double vectorised_standard_rate();

}  // namespace ens::bench
