#pragma once

#include "arch/description/chip.hpp"
#include "cores/tile/pass_load.hpp"

namespace spikeloom {

/// What a network that runs in passes keeps outside its cores. All is empty for one pass.
struct PassStore {
  IndexedVector<SliceId, PassLoad> loads;
  bool weights_are_in_storage = false;
  /// The states that wait between passes, and the weights unless those are in storage.
  double shared_bytes = 0;
};

/// Throws InputError if the memories have no room for it.
PassStore store_passes(const Chip& chip, const Network& network, const Mapping& mapping);

/// For the mapper, which takes the weights to be in shared memory unless storage is chosen.
Estimate cost_of_loading_a_bit(const Chip& chip);
Estimate cost_of_a_shared_bit(const Chip& chip);

}  // namespace spikeloom
