#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "arch/description/standing.hpp"
#include "arch/faults/fault_settings.hpp"
#include "base/settings/document.hpp"
#include "base/settings/schema.hpp"
#include "cores/kind/core_kind.hpp"
#include "cores/stepped/evaluation_settings.hpp"
#include "cores/sync/run_ahead.hpp"
#include "cores/tile/power_settings.hpp"
#include "mappers/mapping.hpp"
#include "memory/shared_memory_settings.hpp"
#include "memory/storage_settings.hpp"
#include "noc/settings.hpp"

namespace spikeloom {

/// What stands at one place of the mesh.
struct CoreSpec {
  std::shared_ptr<const CoreKind> kind;
  std::string kind_name;
  double clock_hz = 0;
  /// It holds nothing. Its router still works.
  bool is_dead = false;
  /// Unset if each cost holds at its own.
  std::optional<double> voltage_v{};
  double max_clock_hz = std::numeric_limits<double>::infinity();  ///< At that voltage.
  /// All that its kind has declared, as scaled. May be null.
  std::shared_ptr<const std::vector<Cost>> costs{};
};

/// A setting that the user has changed, and that may not act in every run.
struct ConditionalSetting {
  std::string key;
  std::vector<std::string> needs;  ///< As in `Setting`.
  bool is_built_anyway = false;    ///< As in `Setting`.
  /// Its value, if it is any cost that a voltage or a process could scale.
  std::optional<Cost> cost{};
  Dimension dimension = Dimension::none;
};

/// A chip's description. It holds no state, and can be run any number of times.
struct Chip {
  std::string name;
  Location where;
  Value settings;  ///< All of them, defaults included.
  std::map<std::string, std::string> input_hashes;
  std::vector<std::string> warnings;

  Topology topology;
  double clock_hz = 0;  ///< Of the mesh and the host.
  NocSettings noc;
  SharedMemorySettings shared_memory;
  RunAhead run_ahead;
  EvaluationSettings evaluation;
  Numerics numerics = Numerics::ideal;
  /// Whether its costs only compare with each other. A unit is then written as a picojoule.
  bool energy_is_relative = false;
  MappingSettings mapping;
  IndexedVector<TileId, CoreSpec> cores;
  std::vector<FaultSettings> faults;
  StorageSettings storage;
  ListPlace lists_in = ListPlace::nearest;
  std::vector<ConditionalSetting> conditional_settings;
  Technology technology;
  PowerSettings power;
  /// Of the mesh, the shared memory and the cores outside the regions.
  std::optional<double> voltage_v;
  double mesh_max_clock_hz = std::numeric_limits<double>::infinity();
  /// Whether the costs of the cores outside the regions include a router of `noc.reference`.
  bool cores_include_routers = true;
  /// For each core, what its router and FIFOs take beyond that. It is negative for smaller ones.
  Footprint router_change;
  WeightPlace pass_weights = WeightPlace::nearest;
  Standing standing{};
  /// Those of the mesh, the memories, the core and each region's core, as scaled.
  std::vector<Cost> costs{};

  /// A core that is sized to what it holds has no area without a mapping.
  double area_m2(const Network& network = {}, const Mapping& slices = {}) const;
  ChipContents contents(const Network& network, const Mapping& slices) const;
  /// One over the shortest time that it has to resolve.
  double fastest_hz() const;
};

Chip build_chip(const Document& document, InputFiles& files);

/// The keys of a chip file, apart from those of its kind of core.
std::vector<SettingHelp> chip_settings_help();
std::vector<Declaration> chip_declarations();

}  // namespace spikeloom
