#pragma once

#include <memory>
#include "network/network.hpp"
#include "workloads/cortex/hypercolumn.hpp"

namespace spikeloom::cortex {

/// The host's one control neuron sends this for a test, and more for training: 1 more for label 0.
inline constexpr std::int32_t test_command = 1;

/// One source of a level's hypercolumns.
struct Afferent {
  PopulationId source;
  std::vector<Box> fields;  ///< For each hypercolumn.
};

/// A population of hypercolumns. Each is a row, and its minicolumns are the channels.
struct Level {
  std::string name;
  Shape shape;
  Rule rule{};
  std::int64_t forget_after = 0;
  std::vector<Afferent> afferents;
  /// The number of its first hypercolumn in the whole network.
  std::int64_t first = 0;

  /// By hypercolumn, if the run starts from a saved state.
  std::vector<std::vector<double>> saved;
  /// Minicolumns that are silent from a step on, by hypercolumn and then minicolumn.
  std::vector<bool> disabled;
  Step disabled_from = never;

  std::size_t inputs_of(std::int64_t hypercolumn) const;
};

/// Adds the level and its projections. It also listens to `control`.
PopulationId add_level(Network& network, const std::shared_ptr<const Level>& level,
                       PopulationId control, bool saves_state);

}  // namespace spikeloom::cortex
