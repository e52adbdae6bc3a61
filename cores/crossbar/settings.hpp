#pragma once

#include <optional>

#include "base/cost.hpp"
#include "base/settings/schema.hpp"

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

enum class Accounting : std::uint8_t { events, published };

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

  void declare(Schema& schema);
  void check(const Node& section) const;
};

}  // namespace spikeloom::crossbar
