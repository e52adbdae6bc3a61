#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <memory>
#include "arch/description/standing.hpp"
#include "base/ledger.hpp"
#include "cores/kind/core_kind.hpp"
#include "cores/stepped/health.hpp"
#include "cores/tile/recording.hpp"
#include "network/engine/recorder.hpp"
#include "noc/packet_format.hpp"
#include "noc/timing.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

struct LayerResult {
  std::string name;
  Shape shape;
  bool is_stimulus = false;
  Activity activity;
  /// Added by the mapping, to sum part of a layer's input.
  bool is_partial_sum = false;
  // These stay zero without hardware.
  std::size_t cores = 0;
  double energy_j = 0;
  std::map<std::string, double> energy_by_component_j;

  /// The names of `Reading::variable` from 1 on.
  std::vector<std::string> state_names;
};

struct CoreResult {
  Position position;
  std::string kind;
  std::vector<std::string> layers;  ///< Empty for a core that is not used.
  std::int64_t neurons = 0;
  std::int64_t memory_used_bits = 0;
  std::int64_t memory_bits = 0;
  std::int64_t spilt_bits = 0;  ///< Moved to shared memory for want of room.
  Activity activity;
  double busy_s = 0;
  double output_stall_s = 0;
  double memory_stall_s = 0;
  /// At `fast`, an estimate of how long its input FIFO would be full.
  double input_overflow_s = 0;
  double energy_j = 0;
  std::optional<double> voltage_v{};  ///< Unset if each cost holds at its own.
  double asleep_s = 0;
  std::uint64_t wake_ups = 0;
  /// The mean share of its static power that it drew.
  double static_share = 1;
  std::int64_t run_ahead_sums = 0;       ///< See `Slice::run_ahead_sums`.
  std::uint64_t most_weight_writes = 0;  ///< To one synapse with a learning rule.
  // Parts of the used and the spilt bits. The rest are states, traces and parameters.
  std::int64_t weight_bits = 0;
  std::int64_t index_bits = 0;
};

struct LinkResult {
  std::string from;
  std::string to;
  std::uint64_t flits = 0;
  double utilisation = 0;
};

/// One line of the price list, over the whole chip.
struct EnergyItem {
  Charge charge;
  std::uint64_t count = 0;
  double joules = 0;
};

/// Packets are counted where they are sent, and those that stay in their core are among them.
struct TrafficCounts {
  std::uint64_t packets = 0;  ///< That carry spikes.
  std::uint64_t flits = 0;    ///< Of those packets.
  std::uint64_t sync_packets = 0;
  std::uint64_t flit_hops = 0;  ///< Of all packets.
  std::uint64_t sync_flit_hops = 0;
  std::uint64_t dropped_packets = 0;
};

/// What the latency of a mean sample is made of.
struct CriticalPath {
  IndexedVector<PopulationId, double> layers_s{};
  double mesh_s = 0;
  double synchronisation_s = 0;
  double memory_s = 0;
  /// For a timer, a step's time, a core to wake, or the samples before.
  double waiting_s = 0;
};

struct HardwareResults {
  double duration_s = 0;
  double area_m2 = 0;
  std::vector<double> latencies_s;  ///< By sample.
  std::vector<EnergyItem> energy;
  TrafficCounts traffic;
  IndexedVector<PopulationId, TrafficSize> sent_by_layer;
  bool energy_is_relative = false;
  std::optional<PublishedEstimate> published;
  std::size_t routing_entries = 0;  ///< In the fullest router.
  double shared_memory_busy_s = 0;
  IndexedVector<TileId, CoreResult> cores;
  std::vector<LinkResult> links;  ///< Those that carried anything.
  /// With the healthy lanes that a test has disabled.
  std::vector<Fault> faults;
  /// Where the target lists of rule-addressed projections are, if there are any.
  std::string connection_lists;
  double storage_busy_s = 0;
  std::string core_remedy;  ///< Unused; it keeps released programs compiling.
  std::shared_ptr<const Recording> recording;
  Step longest_sample_steps = 0;
  double idle_link_waits_s = 0;  ///< See `MeshTraffic::idle_link_waits`.
  std::optional<double> voltage_v;
  /// With no work, once every core that may sleep does.
  double idle_power_w = 0;
  double shared_memory_bytes = 0;  ///< In use.
  std::uint64_t missed_samples = 0;
  double worst_lateness_s = 0;
  double all_periods_s = 0;                                ///< 0 unless the workload is paced.
  IndexedVector<PopulationId, std::uint32_t> value_masks;  ///< See `RunContext::value_masks`.
  /// A sentence for each reason why the chip could not be built, or misses its deadlines.
  std::vector<std::string> violations;
  /// A phrase for each kind of cost that the figures leave out.
  std::vector<std::string> not_modelled;
  Pass passes = 1;
  bool has_bounded_queues = false;
  Standing standing{};
  /// When the first synapse would wear out, if this run were repeated. Unset if none would.
  std::optional<double> wear_out_s{};
  CriticalPath critical_path{};
  std::vector<double> answered_s{};  ///< When each sample's answer was out.
  /// Sentences on the largest part of the critical path, and on how to shorten it.
  std::string bottleneck{};

  double energy_j() const;
  /// The part of the energy whose costs name no source.
  double assumed_energy_j() const;
  std::map<std::string, double> energy_by_component() const;
  double mean_latency_s() const;
  std::size_t cores_used() const;
};

struct Provenance {
  std::string chip_name;
  std::string workload_name;
  Value chip;
  Value workload;
  std::uint64_t seed = 0;
  Timing timing = Timing::none;
  std::string mapper;
  std::map<std::string, std::string> input_hashes;
};

/// What the network computes on its own, for a run whose settings may have changed that.
struct IdealRun {
  Answer answer;
  std::uint64_t spike_digest = 0;
  Activity activity;
};

/// Everything that a run found. Two runs with the same provenance give the same results.
struct Results {
  Provenance provenance;
  std::uint64_t samples = 0;
  Answer answer;
  std::uint64_t spike_digest = 0;
  IndexedVector<PopulationId, LayerResult> layers;
  std::optional<HardwareResults> hardware;  ///< Absent at `--timing none`.
  /// The settings under which the spikes may differ from the network's own.
  std::vector<std::string> inexact_settings;
  std::optional<IdealRun> ideal;  ///< Given if there are any.
  std::vector<std::string> warnings;
  /// What the probes saw, in order.
  std::vector<Reading> readings;

  /// Of the neurons. The spikes of stimuli and partial sums are not among it.
  Activity activity() const;
  /// The parts of the critical path by name. A layer with the name of another part is called 'NAME
  /// (layer)'.
  std::vector<std::pair<std::string, double>> latency_by_layer() const;
};

}  // namespace spikeloom
