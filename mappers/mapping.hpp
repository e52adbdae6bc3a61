#pragma once

#include <functional>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/error.hpp"
#include "mappers/activity.hpp"
#include "mappers/settings.hpp"
#include "mappers/site.hpp"
#include "noc/settings.hpp"

namespace spikeloom {

/// The turn in which a slice has its core, from 0, where a network does not fit all at once.
using Pass = std::uint32_t;

struct Placement {
  PopulationId population;
  NeuronSet neurons;
  TileId tile;
  Pass pass = 0;

  // A structured binding takes the first three members, as released programs expect.
  template <std::size_t Index>
  auto& get() {
    return std::get<Index>(std::tie(population, neurons, tile));
  }
  template <std::size_t Index>
  const auto& get() const {
    return std::get<Index>(std::tie(population, neurons, tile));
  }
};

}  // namespace spikeloom

template <>
struct std::tuple_size<spikeloom::Placement> : std::integral_constant<std::size_t, 3> {};
template <std::size_t Index>
struct std::tuple_element<Index, spikeloom::Placement>
    : std::tuple_element<
          Index, std::tuple<spikeloom::PopulationId, spikeloom::NeuronSet, spikeloom::TileId>> {};

namespace spikeloom {

/// Where every neuron lives. Stimuli are not in it: they live on the host.
using Mapping = IndexedVector<SliceId, Placement>;

/// For each layer, the cores that may hold it, in ascending order. A stimulus has none.
using EligibleCores = IndexedVector<PopulationId, std::vector<TileId>>;

/// A part of a run's critical path.
struct PathShare {
  TileId core;
  PopulationId layer;
  double seconds = 0;
};

/// What a simulation of a mapping's first steps has measured, for a mean sample.
struct Trial {
  double joules = 0;
  double seconds = 0;
  bool is_feasible = true;
  /// The work of cores on it, for all the samples. Empty unless it was asked for.
  std::vector<PathShare> critical_path{};
  double lateness_s = 0;  ///< Of the sample that has missed its deadline by the most.
};

/// The costs of a chip that belong to no one core.
struct ChipCosts {
  Estimate shared_bit{};  ///< Moving it to or from shared memory.
  double shared_latency_s = 0;
  double floor_w = 0;
  /// What is left of a core's leakage while it is idle, and if it holds nothing.
  double idle_share = 1;
  double unused_share = 1;
  /// A paced workload's samples last at least so long.
  double sample_period_s = 0;
};

struct MappingProblem {
  const Network& network;
  /// Site n is tile n.
  std::vector<Site> sites;
  Topology topology;
  const NocSettings& noc;
  const MappingSettings& settings;
  std::int64_t shared_memory_bits = 0;
  std::int64_t samples_in_flight = 1;
  std::uint64_t seed = 0;
  /// The chip's description, for messages.
  Location chip;

  EligibleCores homes;  ///< For each layer, the cores that are eligible for it.
  /// It may run the network, so only a mapper that needs it should ask.
  std::function<NetworkActivity()> activity;
  /// Whether a mapping's multicast trees fit the routing tables.
  std::function<bool(const Mapping&)> is_routable;
  /// See `measure_peaks`. It runs the network, and may be empty.
  std::function<IndexedVector<PopulationId, std::int64_t>()> measured_peaks;
  /// The layers that the mapper is to place, if others are pinned or belong to other passes.
  std::optional<std::vector<PopulationId>> open_layers{};
  /// For each layer, the cores that one of its neurons is expected to send to. May be empty.
  IndexedVector<PopulationId, double> fan_outs{};
  /// Whether the `open_layers` are one pass of several, and so are loaded for each round of steps.
  bool is_reloaded = false;
  Estimate loading_a_bit{};
  Step steps_in_round = 1;
  ChipCosts costs{};
  /// Where the samples end on which `activity` was measured. There are none if it was estimated.
  std::function<std::vector<Step>()> measured_ends{};
  /// Simulates a whole mapping before step `end`, or gives nothing if that fails. May be empty.
  std::function<std::optional<Trial>(const Mapping&, Step end, bool finds_path)> try_out{};

  /// The same problem with other settings, which must outlive it.
  MappingProblem with(const MappingSettings& other) const;
  const Site& site(TileId tile) const { return sites[tile.value()]; }
  /// The populations that are no stimuli, or only the `open_layers`.
  std::vector<PopulationId> layers() const;
  SliceDemand demand(const Placement& slice, std::optional<std::int64_t> inputs = {}) const;
  Resources needs(const Placement& slice) const;
};

/// A way to cut and place a network. Register one with `Registration<Mapper, YourMapper>`.
class Mapper {
 public:
  static constexpr std::string_view category = "mapper";

  virtual ~Mapper() = default;

  /// Throws InputError, saying what is short and by how much, if the network does not fit.
  virtual Mapping map(const MappingProblem& problem) const = 0;
  /// `map` may get only some of the layers at a time. This gets the mapping of them all.
  virtual Mapping improve(const MappingProblem& /*problem*/, Mapping whole) const { return whole; }
};

Pass count_passes(const Mapping& mapping);

/// What a mapping takes of each site, in the pass that takes the most of each resource.
IndexedVector<TileId, Resources> resources_used(const MappingProblem& problem,
                                                const Mapping& mapping);

/// Throws InputError, naming `origin`, if a core is beyond any of its `hard_limits`.
void check_core_limits(const MappingProblem& problem, const Mapping& mapping,
                       const Location& origin);

/// Throws InputError, naming `origin`, unless every neuron is in exactly one slice, every slice is
/// on one of its eligible cores, and every core can hold its own.
void check_mapping(const MappingProblem& problem, const Mapping& mapping, const Location& origin);

/// A mapping's slices, followed by one on `host` for each stimulus.
Mapping with_stimuli(const Network& network, Mapping mapping, TileId host);

}  // namespace spikeloom
