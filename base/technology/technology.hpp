#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "base/cost.hpp"
#include "base/technology/sram.hpp"
#include "base/units.hpp"

namespace spikeloom {

class Schema;
struct Node;

/// What a part takes whether it works or not.
struct Footprint {
  double area_m2 = 0;
  double leakage_w = 0;

  friend Footprint operator+(Footprint first, Footprint second) {
    return {first.area_m2 + second.area_m2, first.leakage_w + second.leakage_w};
  }
  friend Footprint operator*(double times, Footprint each) {
    return {times * each.area_m2, times * each.leakage_w};
  }
};

/// The process that a chip is made in, and the laws by which costs follow it and the supply.
/// An unset voltage leaves each cost at the one that it was given for.
struct Technology {
  /// If false, every cost holds as written.
  bool scales = false;
  std::optional<double> process_m;
  double threshold_v = 0;
  double min_voltage_v = 0;
  double max_voltage_v = 0;
  double max_area_m2 = std::numeric_limits<double>::infinity();  ///< Of one chip.
  /// Of the memories that have no costs of their own.
  Cost sram_access_time;
  Cost sram_area_per_kib;
  Cost sram_leakage_per_kib;

  /// Declares the keys below `technology`.
  void declare(Schema& schema);
  /// Throws InputError for values that contradict each other.
  void check(const Node& chip) const;

  /// The cost in this process and at this voltage.
  Cost at_supply(Cost cost, Dimension dimension, std::optional<double> voltage_v) const;

  /// The least of these frequencies at a voltage, or infinity if there are none.
  double highest_clock_hz(const std::vector<Cost>& limits, std::optional<double> voltage_v) const;
  /// The lowest voltage that meets a clock, or the highest voltage if none does. Unset if there
  /// are no limits.
  std::optional<double> lowest_voltage(const std::vector<Cost>& limits, double clock_hz) const;

  Cost access_time_of(Sram memory) const;
  /// The clock at which a memory is read in one cycle, as one of those limits.
  Cost sram_clock_limit(Sram memory) const;
  Footprint sram_footprint(Sram memory, std::optional<double> voltage_v) const;
};

/// Where a part of a chip works.
struct OperatingPoint {
  const Technology& technology;
  std::optional<double> voltage_v;
  double clock_hz = 0;

  Cost at_supply(const Cost& cost, Dimension dimension) const {
    return technology.at_supply(cost, dimension, voltage_v);
  }
  /// The whole cycles that one access takes there, and at least one.
  std::int64_t cycles_to_access(Sram memory) const;
};

/// Scales the area or the leakage of a part in which `share` grows with the count that the cost
/// names, such as its shaders.
void scale_with_units(Cost& cost, double units, double share);

}  // namespace spikeloom
