#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/ledger.hpp"
#include "base/technology/technology.hpp"
#include "cores/kind/chip_contents.hpp"
#include "mappers/site.hpp"
#include "network/engine/layer.hpp"
#include "network/engine/recorder.hpp"

namespace spikeloom {

class InputFiles;
class Schema;
class Tile;
struct TileContext;

/// What a kind of core may know when it fits a layer to its devices.
struct DeviceContext {
  const Network& network;
  std::uint64_t seed = 0;
  /// The largest magnitude that each variable of a layer has in an ideal run, in the numbering of
  /// `StoreHook`. The first call makes that run.
  std::function<const std::vector<double>&(PopulationId)> ranges;
  /// The largest magnitude of a step's summed input to a layer, in an ideal run of its own.
  std::function<double(PopulationId)> largest_input{};
};

/// Figures for one sample by a paper's formulas. They stand beside the ledger, and are no part of
/// it.
struct PublishedEstimate {
  double area_m2 = 0;
  double latency_s = 0;
  double energy_j = 0;
};

/// In bits.
struct WordSizes {
  std::int64_t weight = 8;
  std::int64_t state = 16;
};

/// What a run shows of the busiest core of the layer that takes most of the critical path.
struct BottleneckInfo {
  /// The layer could be cut finer, half of the cores are idle, and the mapper has not aimed at
  /// speed.
  bool could_spread = false;
  /// Every spike had a packet of its own, and compression would have packed them.
  bool is_unpacked = false;
  /// The core's counts, by component.
  std::map<std::string, std::uint64_t> counts{};
  /// Clauses that say how to raise this core's clock and to pack spikes, within the chip's limits.
  std::string how_to_clock_faster{};
  std::string how_to_pack{};
  bool is_on_mesh = true;
  /// If synchronisation takes most, and no layer. Only the clause on the clock is given then.
  bool is_synchronising = false;
};

/// What a chip's `core.kind` names. Register one with `Registration<CoreKind, YourKind>`.
class CoreKind : public Capacity {
 public:
  static constexpr std::string_view category = "core kind";

  /// The other functions are called only once the declared settings have been read.
  virtual void declare(Schema& schema) = 0;

  /// Throws InputError for settings that contradict each other.
  virtual void check(const Node& /*section*/) const {}
  /// Reads the files that its settings name.
  virtual void load(const Node& /*section*/, InputFiles& /*files*/) {}

  /// The frequencies that its clock must not pass, each with its reference point.
  virtual std::vector<Cost> clock_limits(const Technology& /*technology*/) const { return {}; }
  /// Moves its costs from the sizes that they name to its own, and takes those out of their
  /// reference points. Afterwards, every cost that it has declared follows voltage and process.
  virtual void scale(const OperatingPoint& /*point*/, Sram /*fifo*/) {}
  /// Whether its area and leakage include a router. If not, it can be joined by wires, which it
  /// pays for itself.
  virtual bool includes_router() const { return true; }
  /// Whether its tiles have `Tile::queue_packets`.
  virtual bool has_bounded_queues() const { return false; }
  /// A sentence for each reason why one such core could not be built.
  virtual std::vector<std::string> violations(const ChipContents& /*contents*/,
                                              TileId /*core*/) const {
    return {};
  }
  /// A phrase for each kind of cost that its figures leave out.
  virtual std::vector<std::string> omissions() const {
    return {"the highest clock of the cores, and how their costs follow their size"};
  }

  /// The same for what learning costs. They are listed only for a run that has learnt.
  virtual std::vector<std::string> learning_omissions() const {
    return {"a learning rule's own instructions, which count as two synaptic operations"};
  }
  /// How often a synapse can be written, if that is limited.
  virtual std::optional<double> write_endurance() const { return std::nullopt; }

  virtual double area_m2(const ChipContents& contents, TileId core) const = 0;
  /// The shortest time that it has to resolve, if that is less than a cycle of its clock.
  virtual std::optional<double> shortest_time_s() const { return std::nullopt; }
  /// One core's share of a paper's own estimate, if the settings ask for that. `activity` is over
  /// all `samples`.
  virtual std::optional<PublishedEstimate> published_estimate(const ChipContents& /*contents*/,
                                                              TileId /*core*/,
                                                              const Activity& /*activity*/,
                                                              std::uint64_t /*samples*/) const {
    return std::nullopt;
  }
  /// Charges what one core draws all the time, whether or not it is used.
  virtual void charge_leakage(Ledger& ledger, TileId core) const = 0;
  /// For `numerics: device`: changes a layer's weights and neurons to what this hardware can hold.
  virtual void apply_device_numerics(Layer& /*layer*/, const DeviceContext& /*context*/) const {}

  /// The parallel units that can fail one by one.
  virtual std::int64_t lanes() const { return 0; }
  /// For bit flips.
  virtual WordSizes word_sizes() const { return {}; }

  std::int64_t bits_to_load(const SliceDemand& demand) const override {
    const WordSizes sizes = word_sizes();
    return memory_bits() != unlimited ? bits_for(demand)
                                      : demand.synapses.weights * sizes.weight +
                                            (demand.states + demand.parameters) * sizes.state;
  }

  /// Whether its settings of this dimension are only prices: they change no time, count or spike,
  /// and its tiles charge them as they are or not at all. A sweep over them then simulates once.
  virtual bool only_prices(Dimension /*dimension*/) const { return false; }

  /// The key, if any, under which nothing vouches that its spikes are the network's.
  virtual std::string inexact_setting() const { return ""; }
  /// Whether faults may be injected into it.
  virtual bool takes_faults() const { return true; }

  /// What to change if such a core is the bottleneck, as a sentence without its full stop.
  virtual std::string remedy(const BottleneckInfo& bottleneck) const {
    if (bottleneck.could_spread) {
      return "Many cores are idle, so spread the work, with --set chip.mapping.objective=latency "
             "--set chip.mapping.grain=0";
    }
    return "Its time follows the clock, so " + bottleneck.how_to_clock_faster;
  }

  /// The SystemC module for one core that holds slices.
  virtual std::unique_ptr<Tile> build(const TileContext& context) const = 0;
};

}  // namespace spikeloom
