#pragma once

#include <map>
#include <memory>
#include <string>

#include "network/driver.hpp"
#include "workloads/described/stimuli.hpp"

namespace spikeloom::described {

/// What the host plays into a network that is written out in YAML, and what it counts.
struct Script {
  Step steps = 0;
  std::map<PopulationId, Player> players;
  std::map<PopulationId, std::string> counted;
  PopulationId output;
  Shape output_shape;
  /// Each has `steps` steps. If unset, each step counts as a sample.
  std::optional<std::int64_t> samples{};

  /// What a value of 1 from a population stands for.
  double unit_of(PopulationId id) const { return players.contains(id) ? players.at(id).unit : 1; }
};

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Script> script, std::uint64_t seed);

}  // namespace spikeloom::described
