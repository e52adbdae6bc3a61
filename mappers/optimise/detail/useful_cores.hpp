#pragma once

#include "mappers/mapping.hpp"

namespace spikeloom::optimise {

/// For the latency objective, the problem without the cores that its network would hardly gain
/// from. What is left is a square around the host, so all meshes that hold it get the same mapping.
MappingProblem on_useful_cores(const MappingProblem& problem);

}  // namespace spikeloom::optimise
