#pragma once

#include "cores/seneca/settings.hpp"

namespace spikeloom::seneca {

/// The core's cost rules in rough, for a mapper: every spike is a packet, all memory is local, and
/// every instruction costs what an addition does.
Estimate estimate_work(const Settings& settings, const Population& layer, const SliceWork& work,
                       double clock_hz);

}  // namespace spikeloom::seneca
