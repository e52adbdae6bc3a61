#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/index.hpp"
#include "network/features.hpp"
#include "network/plasticity/learning_work.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

/// What a core must store to hold one slice, in values of whatever width it uses.
struct SliceDemand {
  std::int64_t neurons = 0;
  /// The neurons that have a synapse onto it, counted once for each projection.
  std::int64_t inputs = 0;
  /// Neuron variables, and a sum for every step that can have input pending.
  std::int64_t states = 0;
  std::int64_t parameters = 0;
  SynapseStorage synapses;
  /// For counters, which have a width of their own.
  std::int64_t packed_bits = 0;
  /// Its width, in columns of the input of its convolutions.
  std::int64_t columns = 0;
  /// Those of `synapses.weights` that belong to dense projections, and do not learn.
  std::int64_t dense_weights = 0;
  /// Pairs of a neuron and a core that it sends to. Only a whole mapping decides them.
  std::int64_t outputs = 0;
  /// Those of `synapses.weights` that learn. Their traces are among the `states`.
  std::int64_t learnt_weights = 0;
};

SliceDemand demand_of(const Network& network, PopulationId population, const NeuronSet& neurons);
/// Counting its `inputs` can take long, so a caller that knows them may give them.
SliceDemand demand_given_inputs(const Network& network, PopulationId population,
                                const NeuronSet& neurons, std::optional<std::int64_t> inputs);

inline constexpr std::int64_t unlimited = std::int64_t{1} << 50;

/// What slices take of a core, or what the core has.
struct Resources {
  std::int64_t memory_bits = 0;
  /// The part of the memory that cannot spill to shared memory.
  std::int64_t local_bits = 0;
  std::int64_t neurons = 0;
  std::int64_t inputs = 0;
  std::int64_t slices = 0;
  std::int64_t columns = 0;
  // See `soft_limits`.
  std::int64_t input_axons = 0;
  std::int64_t output_axons = 0;
  std::int64_t synapse_bits = 0;

  Resources& operator+=(const Resources& more);
  Resources& operator-=(const Resources& less);
  friend Resources operator+(Resources first, const Resources& second) { return first += second; }
  friend Resources operator-(Resources first, const Resources& second) { return first -= second; }

  /// Raises each amount to the other's, where that is larger.
  void widen_to(const Resources& other);
  void narrow_to(const Resources& other);

  /// The largest share of any of `limits`. It fits if that is at most 1.
  double share_of(const Resources& limits) const;
  bool fit(const Resources& limits) const {
    return memory_bits <= limits.memory_bits && fit_by_spilling(limits);
  }
  bool fit_by_spilling(const Resources& limits) const;
};

/// One of the resources, for checks and messages.
struct ResourceName {
  std::int64_t Resources::* amount;
  const char* noun;

  /// "256 KiB" or "1,024".
  std::string describe(std::int64_t count) const;
};

inline constexpr std::array<ResourceName, 5> hard_limits{{{&Resources::local_bits, "memory"},
                                                          {&Resources::neurons, "neurons"},
                                                          {&Resources::inputs, "input lines"},
                                                          {&Resources::slices, "slices"},
                                                          {&Resources::columns, "columns"}}};

/// Mappers keep to these where they can. A mapping beyond one still runs, but is not feasible.
inline constexpr std::array<ResourceName, 3> soft_limits{
    {{&Resources::input_axons, "input axons"},
     {&Resources::output_axons, "output axons"},
     {&Resources::synapse_bits, "synapse memory"}}};

/// A number of bits as "256 KiB".
std::string describe_bits(std::int64_t bits);

/// The expected work of one slice for one sample.
struct SliceWork {
  double neurons = 0;
  double fan_in = 0;       ///< Of each neuron.
  double sources = 0;      ///< The neurons that have a synapse onto it.
  bool is_on_mesh = true;  ///< Or else on dedicated wires.
  double events = 0;       ///< Spikes received.
  double runs = 0;         ///< See `IntegrationWork`.
  double run_length = 1;
  double evaluations = 0;
  double updates = 0;
  double spikes = 0;   ///< Sent.
  double markers = 0;  ///< Sent and received.
  double channels = 1;
  /// Of the synapses in `runs`, the shares of convolutions and of dense projections.
  double convolution_share = 0;
  double dense_share = 0;
  /// The positions of its kernels that events meet and that reach none of its neurons.
  double discarded = 0;
  double kernels = 0;  ///< See `ConvolutionGeometry::count_kernels`.
  /// The packets of spikes that it takes and sends, if that is not one for each spike.
  std::optional<double> packets_in{};
  std::optional<double> packets_out{};
  double flits_per_packet = 1;
  double flit_bits = 32;
  /// How many spikes of a packet have the same targets.
  double spikes_together = 1;
  bool has_graded_input = false;
  bool is_indexed = false;  ///< Whether each synapse stores its target.
  std::vector<ExpectedLearning> learning{};

  double received() const { return packets_in.value_or(events); }
  double sent() const { return packets_out.value_or(spikes); }
  double synapses() const { return runs * run_length; }
};

struct Estimate {
  double seconds = 0;
  double joules = 0;
  /// Moved to and from shared memory, whose price the caller adds.
  double shared_bits = 0;
  /// Moved as well, if all that can spill has done so.
  double spillable_bits = 0;

  Estimate& operator+=(const Estimate& more) {
    seconds += more.seconds;
    joules += more.joules;
    shared_bits += more.shared_bits;
    spillable_bits += more.spillable_bits;
    return *this;
  }
};

/// What a kind of core can do. By default that is everything, since `SteppedCore` computes any
/// layer.
struct Capabilities {
  std::vector<std::string> models;  ///< The neuron models that it has; any, if empty.
  /// Those of `LayerNeeds::inputs` that it takes; all, if unset.
  std::optional<FeatureSet> inputs;
  /// Whether `numerics: device` changes anything on it.
  bool rounds = true;
  /// Whether it can evaluate on a timer, or after each packet.
  bool runs_free = true;

  /// The first need that it does not meet, as in "takes no graded spikes". Empty if there is none.
  std::string unmet(const LayerNeeds& needs) const;
};

/// What a mapper may know of a kind of core.
class Capacity {
 public:
  struct Counts {
    std::int64_t neurons = unlimited;
    std::int64_t inputs = unlimited;
    std::int64_t slices = unlimited;
    std::int64_t columns = unlimited;
    std::int64_t input_axons = unlimited;
    std::int64_t output_axons = unlimited;
    std::int64_t synapse_bits = unlimited;
  };

  virtual ~Capacity() = default;

  virtual std::int64_t memory_bits() const = 0;
  virtual std::int64_t bits_for(const SliceDemand& demand) const = 0;
  /// The local memory for counters, unless the other functions count them among the states.
  virtual std::int64_t packed_bits_for(const SliceDemand& demand) const {
    return demand.packed_bits;
  }
  /// What it keeps in the chip's shared memory instead.
  virtual std::int64_t shared_bits_for(const SliceDemand& /*demand*/) const { return 0; }
  /// The part of `bits_for` that may move to shared memory when the core is full.
  virtual std::int64_t spillable_bits_for(const SliceDemand& /*demand*/) const { return 0; }
  /// What it takes to move a slice into the core, between passes.
  virtual std::int64_t bits_to_load(const SliceDemand& demand) const { return bits_for(demand); }
  /// What counts towards `Counts::synapse_bits`.
  virtual std::int64_t synapse_bits_for(const SliceDemand& /*demand*/) const { return 0; }
  virtual Counts most() const { return {}; }
  virtual Capabilities capabilities() const { return {}; }
  /// Why it cannot run a layer at all. Empty if it can. Override it only to add limits on numbers.
  virtual std::string refusal(const Network& network, PopulationId layer) const {
    return capabilities().unmet(needs_of(network, layer));
  }

  /// What the simulation would charge for some work. The closer it is, the better the mappings. The
  /// default is a cycle and a picojoule for each synapse and each update.
  virtual Estimate estimate(const Population& /*layer*/, const SliceWork& work,
                            double clock_hz) const {
    const double operations = work.events + work.synapses() + work.updates + work.markers;
    return {operations / clock_hz, operations * 1e-12};
  }
  virtual double leakage_w() const { return 0; }
  /// Whether it integrates input while it evaluates and sends.
  virtual bool overlaps_input() const { return false; }
  /// What it spends at the start of each round, if so many routers are in use.
  virtual double barrier_s(std::int64_t /*routers*/) const { return 0; }
  /// Whether a mapper may simulate it to judge a mapping. It must then be quick, and write no
  /// files.
  virtual bool allows_trials() const { return true; }

  Resources limits() const;
  Resources needs(const SliceDemand& demand) const;
};

/// A place for slices.
struct Site {
  TileId tile;
  Position position;
  const Capacity* capacity = nullptr;
  std::string kind;
  double clock_hz = 1;
  bool is_dead = false;
  bool heeds_soft_limits = false;
  /// What slices take that were placed before the mapper ran.
  Resources reserved{};

  /// Of the empty core, as far as a mapper has to keep to them.
  Resources limits() const;
  Resources room() const { return limits() - reserved; }
  /// Whether any work costs the same on both.
  bool is_like(const Site& other) const {
    return capacity == other.capacity && clock_hz == other.clock_hz;
  }
};

}  // namespace spikeloom
