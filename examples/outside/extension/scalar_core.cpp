// A kind of core: it takes a cycle for each flit, synapse and neuron update.

#include "base/registry.hpp"
#include "base/settings/schema.hpp"
#include "cores/kind/core_kind.hpp"
#include "cores/stepped/stepped_core.hpp"

namespace {

using namespace spikeloom;

/// `SteppedCore` computes the spikes. This says what the work costs.
class Core : public SteppedCore {
 public:
  Core(const sc_core::sc_module_name& name, const TileContext& context, const Cost& energy)
      : SteppedCore(name, context, {}),
        operation_(run().ledger.list({"datapath", "operation", energy})) {}

 private:
  WorkCost operate(Meter& meter, std::uint64_t operations) const {
    meter.count(operation_, operations);
    return {operations};
  }

  WorkCost charge_receiving(Meter& /*meter*/, TrafficSize traffic) override {
    return {traffic.flits};
  }
  WorkCost charge_integrating(Meter& meter, const Integration& job) override {
    return operate(meter, job.work.synapses);
  }
  WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& job) override {
    return operate(meter, job.updates);
  }
  WorkCost charge_sending(Meter& /*meter*/, TrafficSize traffic) override {
    return {traffic.flits};
  }

  ChargeId operation_;
};

/// Its settings, and what the mapper may know of it.
class Kind : public CoreKind {
 public:
  void declare(Schema& schema) override {
    schema.cost({"energy", "1 pJ (assumed)", "One synapse or update"}, energy_, Dimension::energy);
    schema.cost({"leakage", "10 uW (assumed)", "Of one core"}, leakage_, Dimension::power);
    schema.cost({"area", "0.1 mm2 (assumed)", "Of one core"}, area_, Dimension::area);
    schema.integer({"words", "65536", "Of 16 bits, for weights and states"}, words_, {1, 1 << 30});
  }

  std::int64_t memory_bits() const override { return 16 * words_; }
  std::int64_t bits_for(const SliceDemand& demand) const override {
    return 16 *
           (demand.states + demand.parameters + demand.synapses.weights + demand.synapses.indices);
  }
  Capabilities capabilities() const override { return {.rounds = false}; }

  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return area_.value;
  }
  void charge_leakage(Ledger& ledger, TileId core) const override {
    ledger.charge_leakage({.core = core}, "core", leakage_);
  }
  std::vector<std::string> omissions() const override {
    return {"the energy of the cores' memories and packets"};
  }

  Estimate estimate(const Population& /*layer*/, const SliceWork& work,
                    double clock_hz) const override {
    const double operations = work.synapses() + work.updates;
    const double flits = ((work.received() + work.sent()) * work.flits_per_packet) + work.markers;
    return {.seconds = (operations + flits) / clock_hz, .joules = operations * energy_.value};
  }
  double leakage_w() const override { return leakage_.value; }

  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return std::make_unique<Core>(context.module_name().c_str(), context, energy_);
  }

 private:
  Cost energy_;
  Cost leakage_;
  Cost area_;
  std::int64_t words_ = 0;
};

const Registration<CoreKind, Kind> registration("scalar", "One operation a cycle");

}  // namespace
