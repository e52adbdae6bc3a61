#include "arch/description/chip.hpp"

#include <fmt/core.h>

#include "arch/costs/shared_parts.hpp"
#include "arch/description/core_section.hpp"
#include "arch/description/cut_off_cores.hpp"
#include "arch/description/idle_settings.hpp"
#include "noc/router_costs.hpp"
#include "noc/topology_settings.hpp"

namespace spikeloom {
namespace {

constexpr std::int64_t longest_side = 1024;
constexpr Span any_place{0, longest_side - 1};
constexpr Bounds<double> clock_bounds{1e3, 1e12};

enum class Sync : std::uint8_t { dataflow, barrier };

class ChipReader {
 public:
  explicit ChipReader(InputFiles& files) : files_(files) {}

  void declare(Schema& schema) {
    schema.integer({"chips.width", "1", "Chips along x, on a board"}, chips_.first, {1, 256});
    schema.integer({"chips.height", "1", "Chips along y"}, chips_.second, {1, 256});
    schema.integer({"mesh.width", "8", "A chip's cores along x"}, width_, {1, longest_side});
    schema.integer({"mesh.height", "8", "A chip's cores along y"}, height_, {1, longest_side});
    schema.integer_pair({"mesh.cores_per_router", "1", "Cores along x and y that share a router"},
                        cluster_, {1, Cluster::longest_side});
    schema.quantity({"clock", "200 MHz", "Of the cores and the mesh"}, core_.clock_hz,
                    Dimension::frequency, clock_bounds);
    declare_power(schema);
    schema.integer({"host.x", "0", "Column of the core whose router input and output pass through"},
                   host_x_, {0, longest_side - 1});
    schema.integer({"host.y", "0", "Row of that core"}, host_y_, {0, longest_side - 1});
    declare_stepping(schema);
    schema.choice({"numerics", "ideal", "Exact arithmetic, or what the cores' devices can hold"},
                  numerics_, {"ideal", "device"});
    schema.flag(
        {"energy_is_relative", "false", "Marks the costs as relative units, each written as 1 pJ"},
        energy_is_relative_);
    mapping_.declare(schema);
    topology_.declare(schema);
    noc_.declare(schema);
    shared_memory_.declare(schema);
    storage_.declare(schema);
    schema.choice({"connection_lists", "nearest",
                   "Where rule-addressed projections keep their targets; 'nearest' is the first of "
                   "the others that has room",
                   feature::addressed_input},
                  lists_in_, list_place_names());
    schema.choice({"pass_weights", "nearest",
                   "Where weights wait between passes; 'nearest' is shared memory if that has room",
                   condition::several_passes},
                  pass_weights_, {"nearest", "shared", "storage"});
    standing_.declare(schema);
    declare_cores(schema);
    schema.list(
        {"faults", "", "Broken shaders, dead cores and bit flips"},
        [](Schema& keys) {
          FaultSettings fault{.x = any_place, .y = any_place};
          fault.declare(keys, true);
        },
        [this](const Node& item, const std::string& prefix) {
          return faults_.emplace_back().read(item, prefix, {board_width(), board_height()});
        });
  }

  void declare_power(Schema& schema) {
    supply_.declare(
        schema,
        {"voltage", "",
         "The supply; 'auto' is the lowest that meets the clock. If unset, that of each cost",
         condition::scaling, condition::voltage_costs});
    technology_.declare(schema);
    power_.declare(schema);
  }

  /// After all that a core's costs depend on, since keys are read in this order.
  void declare_cores(Schema& schema) {
    schema.custom({"core", "", "Its 'kind' or the chip that it 'extends', and that kind's keys"},
                  "map", [this](const Node& section, const std::string& name) {
                    core_section_ = with_inherited(section, files_);
                    return read_core_in(core_section_, name, core_, files_,
                                        {technology_, supply_, mesh_limits(), mean_fifo(router())});
                  });
    schema.list(
        {"regions", "", "Parts of the mesh with another core, clock or voltage, or dead cores"},
        [this](Schema& keys) {
          Region region{any_place, any_place};
          declare_region(keys, region);
        },
        [this](const Node& item, const std::string& prefix) { return read_region(item, prefix); });
  }

  void declare_stepping(Schema& schema) {
    schema.choice({"sync", "dataflow", "A slice waits for its own sources, or for the whole chip",
                   condition::steps_to_overlap},
                  sync_, {"dataflow", "barrier"});
    schema.integer({"dataflow.window", "16", "Most steps that one slice may run ahead of another",
                    "chip.sync=dataflow", condition::long_samples},
                   run_ahead_.steps, {1, 1'000'000});
    schema.integer({"dataflow.samples_in_flight", "1", "Samples that may be on the chip at once",
                    "chip.sync=dataflow", condition::independent_samples},
                   run_ahead_.samples, {1, 1024});
    schema.choice({"evaluation.on", "step", "What makes a core evaluate its neurons",
                   condition::early_evaluation},
                  evaluation_.trigger, {"step", "timer", "timer-all", "packet"});
    schema.integer({"evaluation.period_cycles", "500000", "Of the timer, on the chip's clock",
                    "chip.evaluation.on=timer or timer-all"},
                   evaluation_.period_cycles, {1, 1'000'000'000});
    schema.integer({"evaluation.max_extra_spikes", "1000000",
                    "The run stops if evaluating steps again sends more in one sample",
                    "chip.evaluation.on=packet or timer or timer-all", feature::event_driven},
                   evaluation_.max_extra_spikes, {0, std::int64_t{1} << 50});
  }

  Chip finish(const Document& document, Value resolved) const {
    const Node& settings = document.settings;
    if (!core_.kind) {
      throw InputError(settings.where, "'chip.core' is missing",
                       "Add 'core: {kind: seneca}', or start from a shipped chip with 'extends'.");
    }
    check_on_mesh(host_x_, board_width(), "chip.host.x", settings.where_is("host.x"));
    check_on_mesh(host_y_, board_height(), "chip.host.y", settings.where_is("host.y"));
    noc_.check(settings);
    technology_.check(settings);

    Chip chip{.name = document.name,
              .where = settings.where,
              .settings = std::move(resolved),
              .topology = make_topology(settings),
              .clock_hz = core_.clock_hz,
              .noc = noc_,
              .shared_memory = shared_memory_,
              .run_ahead = sync_ == Sync::barrier ? RunAhead{} : run_ahead_,
              .evaluation = evaluation_,
              .numerics = numerics_,
              .energy_is_relative = energy_is_relative_,
              .mapping = mapping_};
    chip.faults = faults_;
    chip.noc.clock_hz = core_.clock_hz;
    chip.noc.virtual_channels = chip.topology.virtual_channels();
    chip.shared_memory.clock_hz = core_.clock_hz;
    chip.pass_weights = pass_weights_;
    chip.standing = standing_;
    chip.standing.note_changes(settings);
    chip.settings["standing"]["changed_keys"] = chip.standing.changed_keys;
    chip.storage = storage_;
    chip.lists_in = lists_in_;
    chip.evaluation.where = settings.where_is("evaluation.on");
    chip.conditional_settings = list_conditional_settings(chip, settings);
    chip.warnings = warn_of_idle_settings(chip, settings);
    add_cores(chip);
    add_technology(chip, settings);
    return chip;
  }

 private:
  struct Region {
    Span x;
    Span y;
    CoreSpec core;
    Supply supply{};
  };

  RouterSize router() const {
    return router_size(noc_, static_cast<int>(cluster_.first * cluster_.second));
  }

  std::vector<Cost> mesh_limits() const {
    return noc_.kind == Interconnect::mesh ? mesh_clock_limits(noc_, router(), technology_)
                                           : std::vector<Cost>{};
  }

  void add_cores(Chip& chip) const {
    for (const TileId core : chip.topology.cores()) {
      chip.cores.add(core_at(chip.topology.position(core)));
    }
    chip.noc.has_bounded_queues = noc_.kind == Interconnect::mesh &&
                                  std::ranges::any_of(chip.cores, [](const CoreSpec& core) {
                                    return core.kind->has_bounded_queues();
                                  });
    retire_cut_off_cores(chip);
  }

  void add_technology(Chip& chip, const Node& settings) const {
    chip.technology = technology_;
    chip.power = power_;
    // Regions may cover every core, and leave the mesh alone on this supply.
    const bool feeds_cores = std::ranges::count(chip.cores, core_.kind, &CoreSpec::kind) > 0;
    chip.voltage_v =
        feeds_cores ? core_.voltage_v : supply_.resolve(technology_, mesh_limits(), chip.clock_hz);
    chip.mesh_max_clock_hz = technology_.highest_clock_hz(mesh_limits(), chip.voltage_v);
    chip.cores_include_routers = core_.kind->includes_router();
    Schema parts("chip.");
    chip.noc.declare(parts);
    chip.shared_memory.declare(parts);
    chip.storage.declare(parts);
    if (technology_.scales) {
      scale_shared_parts(chip, core_);
      scale_to_supply(parts.costs(), {technology_, chip.voltage_v}, settings, "chip.");
    }
    chip.costs = parts.cost_values();
    std::ranges::copy(*core_.costs, std::back_inserter(chip.costs));
    for (const Region& region : regions_) {
      std::ranges::copy(*region.core.costs, std::back_inserter(chip.costs));
    }
  }

  static void check_on_mesh(std::int64_t place, std::int64_t extent, std::string_view name,
                            const Location& where) {
    if (place >= extent) {
      throw InputError(where, fmt::format("'{}' reaches {}, which is off the mesh", name, place),
                       fmt::format("Places count from 0, so the last is {}.", extent - 1));
    }
  }

  std::int64_t board_width() const { return width_ * chips_.first; }
  std::int64_t board_height() const { return height_ * chips_.second; }

  Topology make_topology(const Node& settings) const {
    const Cluster cluster{static_cast<int>(cluster_.first), static_cast<int>(cluster_.second)};
    if (width_ % cluster.width != 0 || height_ % cluster.height != 0) {
      throw InputError(settings.where_is("mesh.cores_per_router"),
                       fmt::format("{} x {} cores do not divide into routers of {} x {}", width_,
                                   height_, cluster.width, cluster.height),
                       "Make the mesh's width and height multiples of those.");
    }
    const bool is_board = chips_ != Span{1, 1};
    if (std::max(board_width(), board_height()) > longest_side ||
        (is_board && noc_.kind == Interconnect::wires)) {
      throw InputError(settings.where_is("chips"),
                       "a board needs a mesh, of at most 1,024 cores along each side",
                       "Use fewer chips, or set chip.noc.kind=mesh.");
    }
    const auto position = [](std::int64_t x, std::int64_t y) {
      return Position{static_cast<int>(x), static_cast<int>(y)};
    };
    Topology topology(static_cast<int>(board_width()), static_cast<int>(board_height()),
                      position(host_x_, host_y_), cluster, position(chips_.first, chips_.second));
    topology_.apply(topology, core_.clock_hz, settings);
    return topology;
  }

  void declare_region(Schema& schema, Region& region) {
    schema.integer_pair({"x", "", "First and last column"}, region.x, {0, region.x.second});
    schema.integer_pair({"y", "", "First and last row"}, region.y, {0, region.y.second});
    schema.quantity({"clock", "", "Of its cores"}, region.core.clock_hz, Dimension::frequency,
                    clock_bounds);
    region.supply.declare(schema, {"voltage", "", "Of its cores; the chip's setting if unset"});
    schema.flag({"dead", "", "Whether its cores are unusable"}, region.core.is_dead);
    schema.custom({"core", "", "What differs from the chip's core"}, "map",
                  [&](const Node& changes, const std::string& name) {
                    Node section = core_section_;
                    section.overlay(changes);
                    return read_regions_core(with_inherited(section, files_), name, region);
                  });
  }

  Value read_regions_core(const Node& section, const std::string& name, Region& region) {
    return read_core_in(section, name, region.core, files_,
                        {technology_, region.supply, {}, mean_fifo(router())});
  }

  Value read_region(const Node& item, const std::string& prefix) {
    Region region{{0, width_ - 1}, {0, height_ - 1}, core_, supply_};
    Schema schema(prefix);
    declare_region(schema, region);
    Value resolved = schema.read(item);
    if (region.x.first > region.x.second || region.y.first > region.y.second) {
      throw InputError(item.where, "this region ends before it starts", "Write [first, last].");
    }
    // The chip's core costs something else at another clock or voltage.
    const bool is_own_domain = item.find("clock") != nullptr || item.find("voltage") != nullptr;
    if (is_own_domain && core_.kind && item.find("core") == nullptr) {
      read_regions_core(core_section_, "chip.core", region);
    }
    regions_.push_back(std::move(region));
    return resolved;
  }

  /// Where regions overlap, the last one holds. Each chip of a board has the same.
  const CoreSpec& core_at(Position at) const {
    const CoreSpec* core = &core_;
    at = {at.x % static_cast<int>(width_), at.y % static_cast<int>(height_)};
    for (const auto& [x, y, changed, supply] : regions_) {
      if (x.first <= at.x && at.x <= x.second && y.first <= at.y && at.y <= y.second) {
        core = &changed;
      }
    }
    return *core;
  }

  InputFiles& files_;
  std::int64_t width_ = 0;
  std::int64_t height_ = 0;
  Span cluster_;
  Span chips_;
  std::int64_t host_x_ = 0;
  std::int64_t host_y_ = 0;
  Sync sync_{};
  RunAhead run_ahead_;
  EvaluationSettings evaluation_;
  Numerics numerics_{};
  bool energy_is_relative_ = false;
  Supply supply_;
  Technology technology_;
  PowerSettings power_;
  MappingSettings mapping_;
  TopologySettings topology_;
  NocSettings noc_;
  SharedMemorySettings shared_memory_;
  StorageSettings storage_;
  ListPlace lists_in_{};
  WeightPlace pass_weights_{};
  Standing standing_;
  Node core_section_;
  CoreSpec core_;
  std::vector<Region> regions_;
  std::vector<FaultSettings> faults_;
};

/// To be asked what it declares, and never to read.
Schema unbound_schema() {
  InputFiles files;
  Schema schema("chip.");
  ChipReader(files).declare(schema);
  return schema;
}

}  // namespace

double Chip::area_m2(const Network& network, const Mapping& slices) const {
  const ChipContents held = contents(network, slices);
  double area = 0;
  for (const TileId id : cores.ids()) {
    area += area_with_router_m2(*this, held, id);
  }
  return area + shared_memory_footprint(*this, shared_bytes_in_use(*this, network, slices)).area_m2;
}

ChipContents Chip::contents(const Network& network, const Mapping& slices) const {
  return {network, slices, cores.size(), numerics, noc.kind};
}

double Chip::fastest_hz() const {
  double fastest = clock_hz;
  for (const CoreSpec& core : cores) {
    fastest =
        std::max({fastest, core.clock_hz, ratio(1, core.kind->shortest_time_s().value_or(0))});
  }
  return fastest;
}

Chip build_chip(const Document& document, InputFiles& files) {
  if (const Node* type = document.settings.find("type")) {
    throw InputError(type->where, "a chip has no 'type'; this looks like a workload",
                     "Name the chip first, and then the workload.");
  }
  ChipReader reader(files);
  Schema schema("chip.");
  reader.declare(schema);
  return reader.finish(document, schema.read(document.settings));
}

std::vector<SettingHelp> chip_settings_help() {
  return unbound_schema().help();
}

std::vector<Declaration> chip_declarations() {
  return unbound_schema().declarations();
}

}  // namespace spikeloom
