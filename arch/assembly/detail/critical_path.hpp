#pragma once

#include <vector>

#include "cores/tile/recording.hpp"
#include "mappers/mapping.hpp"

namespace spikeloom {

/// Walks back from the end of a traced run. A busy tile was held up by its own work, and an idle
/// one by the sender of the message that ended its wait. Gives the work on that path, added up by
/// core and layer. The rest of the time went to the mesh, to memory and to synchronisation.
std::vector<PathShare> find_critical_path(const Recording& recording);

}  // namespace spikeloom
