#pragma once

#include <string>
#include <utility>
#include <vector>

#include "arch/simulate.hpp"

namespace spikeloom {

/// Things that all ranks must have alike. Each has a name for messages, and a text of any length.
using SharedFacts = std::vector<std::pair<std::string, std::string>>;

/// All ranks call it together. Throws InputError on each of them if any fact differs.
void check_ranks_agree(Ranks& ranks, const SharedFacts& facts);

/// All that a run's results depend on, but for its mapping.
SharedFacts facts_of_run(const Provenance& provenance, const Options& options);

}  // namespace spikeloom
