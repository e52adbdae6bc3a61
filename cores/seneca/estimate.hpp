#pragma once

#include "cores/seneca/settings.hpp"

namespace spikeloom::seneca {

/// For a mapper: what the core's cost rules give for an expected amount of work.
Estimate estimate_work(const Settings& settings, const Population& layer, const SliceWork& work,
                       double clock_hz);

}  // namespace spikeloom::seneca
