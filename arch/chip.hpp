#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/settings/document.hpp"
#include "base/settings/schema.hpp"
#include "cores/core_kind.hpp"
#include "cores/evaluation_settings.hpp"
#include "cores/run_ahead.hpp"
#include "mappers/mapping.hpp"
#include "memory/shared_memory_settings.hpp"
#include "noc/settings.hpp"

namespace spikeloom {

/// What stands at one place of the mesh.
struct CoreSpec {
  std::shared_ptr<const CoreKind> kind;
  std::string kind_name;
  double clock_hz = 0;
};

enum class Numerics : std::uint8_t { ideal, device };

/// A chip's description. It holds no state, and can be run any number of times.
struct Chip {
  std::string name;
  Location where;
  Value settings;  ///< All of them, defaults included.
  std::map<std::string, std::string> input_hashes;

  Topology topology;
  double clock_hz = 0;  ///< Of the mesh and the host.
  NocSettings noc;
  SharedMemorySettings shared_memory;
  RunAhead run_ahead;
  EvaluationSettings evaluation;
  Numerics numerics = Numerics::ideal;
  /// Whether its costs only compare with each other. A unit is then written as a picojoule.
  bool energy_is_relative = false;
  std::string mapper;  ///< Used unless a run names another.
  IndexedVector<TileId, CoreSpec> cores;

  double area_m2() const;
  MappingProblem mapping_problem(const Network& network, std::uint64_t seed) const;
};

Chip build_chip(const Document& document);

/// The keys of a chip file, apart from those of its kind of core.
std::vector<SettingHelp> chip_settings_help();

}  // namespace spikeloom
