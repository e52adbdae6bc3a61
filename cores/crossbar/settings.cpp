#include "cores/crossbar/settings.hpp"

#include <algorithm>

#include "network/features.hpp"

namespace spikeloom::crossbar {
namespace {

constexpr const char* with_devices = "chip.numerics=device";
constexpr Bounds<double> volts{0, 100};

// The defaults are those of configs/chips/mn3ir.yaml, which says where they come from.
void declare_technology(Schema& schema, Settings& core) {
  schema.cost({"neuron.area", "4500 nm2 (Cruz-Camacho et al. 2022)", "Of one neuron"},
              core.neuron.area, Dimension::area);
  schema.cost({"neuron.delay", "2.29885057 ps (Cruz-Camacho et al. 2022)", "For a neuron to fire"},
              core.neuron.delay, Dimension::time);
  schema.cost({"neuron.energy", "1.55 fJ (Cruz-Camacho et al. 2022)", "For a neuron to fire"},
              core.neuron.energy, Dimension::energy);
  schema.cost(
      {"neuron.voltage", "0.15 V (Cruz-Camacho et al. 2022)", "On the wire that leaves a neuron"},
      core.neuron.voltage, Dimension::voltage, volts);
  schema.cost({"neuron.current", "4.5 mA (Cruz-Camacho et al. 2022)",
               "That a neuron charges that wire with"},
              core.neuron_current, Dimension::current, {1e-15, 1});
  schema.cost({"synapse.area", "4500 nm2 (Cruz-Camacho et al. 2022)", "Of one synapse"},
              core.synapse.area, Dimension::area);
  schema.cost({"synapse.delay", "0.268 ps at 1.125 V and 165 uS (Cruz-Camacho et al. 2022)",
               "To read a synapse"},
              core.synapse.delay, Dimension::time);
  schema.cost({"synapse.energy", "81 aJ at 1.125 V and 165 uS (Cruz-Camacho et al. 2022)",
               "To read a synapse"},
              core.synapse.energy, Dimension::energy);
  schema.cost(
      {"synapse.voltage", "1.125 V (Cruz-Camacho et al. 2022)", "On the wires inside a core"},
      core.synapse.voltage, Dimension::voltage, volts);
  schema.cost({"wire.capacitance", "500 pF/m (Cruz-Camacho et al. 2022)", "Of any wire"},
              core.wire.capacitance, Dimension::capacitance_per_length);
  schema.cost({"wire.delay", "0.350747857 ps (Cruz-Camacho et al. 2022)",
               "Of the reference length, inside a core"},
              core.wire.delay, Dimension::time);
  schema.cost({"wire.reference_length", "600 nm (Cruz-Camacho et al. 2022)",
               "That the wire's delay is given for"},
              core.wire.reference_length, Dimension::length, {1e-12, 1});
  schema.quantity({"area_factor", "2", "A core's area over that of its devices"}, core.area_factor,
                  Dimension::none, {1, 1000});
}

void declare_peripherals(Schema& schema, Peripherals& circuits) {
  schema.cost({"peripherals.input_energy", "0", "To drive an input line for a spike"},
              circuits.input_energy, Dimension::energy);
  schema.cost({"peripherals.update_energy", "0", "To sense a column that had input"},
              circuits.update_energy, Dimension::energy);
  schema.cost({"peripherals.line_area", "0", "Of the circuit on each row and column"},
              circuits.line_area, Dimension::area);
  schema.cost({"peripherals.delay", "0", "That they add to each step"}, circuits.delay,
              Dimension::time);
}

void declare_limits(Schema& schema, Limits& limits) {
  const auto share = [&schema](Setting setting, double& target) {
    schema.quantity(setting, target, Dimension::none, {0, 1});
  };
  schema.integer({"device.levels", "64", "Conductances that a synapse can be set to, evenly spaced",
                  with_devices},
                 limits.levels, {2, 1 << 20});
  schema.quantity({"device.min_conductance", "16.5 uS", "The lowest (assumed)", with_devices},
                  limits.min_conductance, Dimension::conductance, {0, 1});
  schema.quantity(
      {"device.max_conductance", "165 uS", "The highest (assumed to be the paper's 6073 ohms)"},
      limits.max_conductance, Dimension::conductance, {1e-15, 1});
  schema.quantity(
      {"device.full_scale", "",
       "The highest level, in thresholds; if unset, enough for 90% of a layer's neurons",
       with_devices},
      limits.full_scale, Dimension::none, {1e-6, 1e6});
  share({"device.variation", "0",
         "Standard deviation of a programmed conductance, as a share of it", with_devices},
        limits.variation);
  share({"device.read_noise", "0",
         "Standard deviation of a step's input, as a share of the threshold", with_devices},
        limits.read_noise);
  share({"device.stuck", "0", "Share of devices that are stuck at the lowest or the highest level",
         with_devices},
        limits.stuck);
}

void declare_writing(Schema& schema, Writing& write) {
  constexpr const char* learning = feature::learning_input;
  schema.cost({"write.energy", "50 fJ (assumed)", "To change one synapse", learning}, write.energy,
              Dimension::energy);
  schema.cost({"write.time", "1 ns (assumed)",
               "To change the synapses of one row or column at once", learning},
              write.time, Dimension::time);
  schema.quantity(
      {"write.endurance", "1e12", "The writes that a synapse survives (assumed)", learning},
      write.endurance, Dimension::none, {1, 1e30});
  schema.cost({"write.trace_energy", "0", "To raise one trace of a learning rule", learning},
              write.trace_energy, Dimension::energy);
  schema.choice({"write.rounding", "stochastic",
                 "A change between two levels goes to one at random, or to the nearer", learning,
                 with_devices},
                write.rounding, {"stochastic", "nearest"});
}

void declare_feasibility(Schema& schema, Settings& core) {
  schema.integer({"max_lines", "2048", "The most rows or columns that can be built (assumed)"},
                 core.max_lines, {1, 1 << 30});
  schema.quantity({"min_voltage", "0.1 V", "The least on a wire that can be sensed (assumed)"},
                  core.min_voltage_v, Dimension::voltage, volts);
  schema.cost({"max_clock", "1 GHz at 22 nm and 0.8 V (assumed)",
               "At which it can exchange flits with a router", "chip.noc.kind=mesh"},
              core.max_clock, Dimension::frequency, {1, 1e15});
}

/// A read's voltage and conductance, over those that a cost names.
struct ReadRatios {
  double voltage;
  double conductance;

  /// Half of a read is the device's own delay, and in the other half its current charges the line.
  double time() const { return 0.5 + 0.5 / (voltage * conductance); }
};

ReadRatios take_read_ratios(Cost& cost, const Settings& core) {
  // At 0 V a read would never end.
  constexpr double least_voltage_v = 1e-3;
  return {take_ratio(cost.at.voltage_v, std::max(core.synapse.voltage.value, least_voltage_v)),
          take_ratio(cost.at.conductance_s, core.limits.max_conductance)};
}

}  // namespace

void Settings::declare(Schema& schema) {
  schema.integer({"rows", "", "Input lines; as many as its slice needs if unset"}, rows,
                 {2, 1 << 20});
  schema.integer({"columns", "", "Neurons; as many as its slice has if unset"}, columns,
                 {1, 1 << 20});
  declare_technology(schema, *this);
  schema.cost({"partial_sum_energy", "1 pJ (assumed)",
               "To digitise a column's sum, where a fan-in is split"},
              partial_sum_energy, Dimension::energy);
  declare_peripherals(schema, peripherals);
  schema.choice({"reads", "synapses",
                 "A spike is charged for the synapses that it has, or for every device on its row"},
                reads, {"synapses", "rows"});
  converters.declare(schema);
  schema.cost({"static_power", "0", "The leakage of one core's circuits"}, leakage,
              Dimension::power);
  declare_limits(schema, limits);
  declare_writing(schema, write);
  declare_feasibility(schema, *this);
  schema.choice({"accounting", "events",
                 "'published' adds the estimate of the paper's Table 7 to the results"},
                accounting, {"events", "published"});
}

void Settings::scale() {
  synapse.delay.scale(take_read_ratios(synapse.delay, *this).time());
  const ReadRatios read = take_read_ratios(synapse.energy, *this);
  synapse.energy.scale(read.voltage * read.voltage * read.conductance * read.time());
  converters.scale();
  if (rows && columns) {
    leakage.scale(take_ratio(leakage.at.units, static_cast<double>(*rows + *columns)));
  }
  leakage.at.units.reset();
}

void Settings::check(const Node& section) const {
  if (limits.min_conductance >= limits.max_conductance) {
    throw InputError(section.where_is("device.min_conductance"),
                     "the lowest conductance is not below the highest",
                     "Lower device.min_conductance, or raise device.max_conductance.");
  }
}

}  // namespace spikeloom::crossbar
