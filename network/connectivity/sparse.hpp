#pragma once

#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// Any list of synapses, in any order. A pair of neurons may be joined several times.
std::shared_ptr<const Connectivity> make_sparse(Shape source, Shape target,
                                                const std::vector<Synapse>& synapses);

/// Any connectivity's synapses one by one, by ascending source.
std::vector<Synapse> list_synapses(const Connectivity& connectivity);

}  // namespace spikeloom
