#pragma once

#include <cstdint>
#include <tuple>

#include "base/index.hpp"
#include "network/spike.hpp"

namespace spikeloom {

/// A synapse of a projection with a learning rule.
struct SynapsePlace {
  PopulationId from;
  PopulationId to;
  // The neurons' numbers.
  std::uint32_t source = 0;
  std::uint32_t target = 0;
  Step delay = 0;

  auto order() const { return std::tuple(from, to, target, source, delay); }
};

/// At the end of a run.
struct LearntWeight {
  SynapsePlace place;
  double weight = 0;
  std::uint64_t writes = 0;  ///< How often it has changed.
};

/// What a probe of weights saw.
struct WeightChange {
  Step step = 0;
  SynapsePlace place;
  double before = 0;
  double after = 0;
};

}  // namespace spikeloom
