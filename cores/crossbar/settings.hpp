#pragma once

#include <optional>

#include "base/cost.hpp"
#include "base/settings/schema.hpp"
#include "cores/crossbar/converters.hpp"

namespace spikeloom::crossbar {

/// A neuron or a synapse.
struct Device {
  Cost area;
  Cost delay;
  Cost energy;
  Cost voltage;  ///< That it drives its wire with.
};

struct Wire {
  Cost capacitance;  ///< For each metre.
  Cost delay;        ///< Of a wire of the reference length, inside a core.
  Cost reference_length;
};

/// Circuits around the array, which the paper leaves out.
struct Peripherals {
  Cost input_energy;
  Cost update_energy;
  Cost line_area;
  Cost delay;
};

/// What `numerics: device` applies.
struct Limits {
  std::int64_t levels = 0;
  double min_conductance = 0;
  double max_conductance = 0;
  std::optional<double> full_scale;
  double variation = 0;
  double read_noise = 0;
  double stuck = 0;
};

/// What becomes of a change that falls between two levels.
enum class Rounding : std::uint8_t { stochastic, nearest };

/// Changing a synapse while the chip runs.
struct Writing {
  Cost energy;
  Cost time;
  double endurance = 0;
  Cost trace_energy;
  Rounding rounding{};
};

enum class Accounting : std::uint8_t { events, published };

/// What a spike makes conduct: the synapses that it has, or every device on its row.
enum class ReadExtent : std::uint8_t { synapses, rows };

struct Settings {
  /// Without them, a core is as large as its slice.
  std::optional<std::int64_t> rows;
  std::optional<std::int64_t> columns;
  Device neuron;
  Cost neuron_current;
  Device synapse;
  Wire wire;
  double area_factor = 0;
  Cost partial_sum_energy;
  Peripherals peripherals;
  Limits limits;
  Accounting accounting{};
  ReadExtent reads{};
  Converters converters;
  Cost leakage;
  Cost max_clock;
  std::int64_t max_lines = 0;
  double min_voltage_v = 0;
  Writing write;

  void declare(Schema& schema);
  void check(const Node& section) const;
  /// As `CoreKind::scale`.
  void scale();
};

}  // namespace spikeloom::crossbar
