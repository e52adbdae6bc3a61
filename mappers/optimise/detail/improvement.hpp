#pragma once

#include "mappers/mapping.hpp"

namespace spikeloom::optimise {

/// The best mapping that it finds from `draft` and from other starts, within `mapping.effort`. It
/// refines them by the forecast, and lets the simulator judge. See docs/mapping.md.
Mapping improve_mapping(const MappingProblem& problem, Mapping draft);

}  // namespace spikeloom::optimise
