#pragma once

#include "workloads/connectivity/connectivity.hpp"

namespace spikeloom {

struct Synapse {
  std::int64_t source = 0;
  std::int64_t target = 0;
  float weight = 0;
};

/// Any list of synapses, in any order. A pair of neurons may be joined several times.
std::shared_ptr<const Connectivity> make_sparse(Shape source, Shape target,
                                                const std::vector<Synapse>& synapses);

/// Any connectivity's synapses one by one, by ascending source.
std::vector<Synapse> list_synapses(const Connectivity& connectivity);

}  // namespace spikeloom
