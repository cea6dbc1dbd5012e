// Scanning in two stages. A vector of seeds must go on working while any one lane may still match.
// So a cheap first stage rejects most seeds, and its few survivors are then packed into full
// vectors, seeded again and tested in full.
#pragma once

#include "cpu/walk/findings.hpp"
#include "cpu/walk/seeded_states.hpp"

namespace ens {

/// Scans the seeds `all`, which must be a range and not a list, into `findings`, in pieces that
/// have one offset each. Calls `first_stage(piece, survivors)` and then `second_stage(survivors,
/// found)`; each takes a Seeds and adds to a Findings. Only the first stage is given
/// `all.stop_early`.
template <class FirstStage, class SecondStage>
void in_two_stages(const Seeds& all, Findings& findings, const FirstStage& first_stage,
                   const SecondStage& second_stage) {
  constexpr std::uint64_t kSeedsPerPiece = 1024 * kGroupSizeMultiple;
  const Block& block = all.block;
  std::vector<Candidate> survivors;  // Their positions are indices of the piece's seeds.
  std::vector<Candidate> found;      // Their positions are indices into `survivors`.
  for (std::uint64_t row = 0; row < block.width; ++row) {
    for (std::uint64_t done = 0; done < block.seeds; done += kSeedsPerPiece) {
      const Block piece{.first_seed = block.first_seed + done,
                        .seeds = std::min(kSeedsPerPiece, block.seeds - done),
                        .first_offset = block.first_offset + row,
                        .width = 1};
      survivors.clear();
      Findings first{.list = &survivors};
      first_stage(Seeds{.seeding = all.seeding, .block = piece, .stop_early = all.stop_early},
                  first);
      if (survivors.empty()) continue;
      found.clear();
      Findings second{.list = &found, .lists_all = findings.lists_all};
      second_stage(Seeds{.seeding = all.seeding, .block = piece, .listed = &survivors}, second);
      findings.unlisted += second.unlisted;
      for (const Candidate candidate : found) {
        const std::uint64_t seed_index = done + position_of(survivors[position_of(candidate)]);
        findings.list->push_back(make_candidate(seed_index * block.width + row));
      }
    }
  }
}

}  // namespace ens
