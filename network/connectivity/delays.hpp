#pragma once

#include <functional>
#include <string_view>
#include "base/error.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// Connects `projection` with a further delay for each synapse. That takes a projection for each
/// delay that occurs, with a list of its synapses, unless all have the same.
/// Throws InputError, with `where` and `remedy`, if those lists would not fit in memory.
void connect_with_delays(Network& network, const Projection& projection,
                         const std::function<Step(const Synapse&)>& delay_of, const Location& where,
                         std::string_view remedy);

}  // namespace spikeloom
