#include "base/technology/technology.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/settings/schema.hpp"

namespace spikeloom {
namespace {

/// The alpha-power law of Sakurai and Newton (1990), with an assumed alpha.
double gate_speed(double voltage_v, double threshold_v) {
  constexpr double alpha = 1.3;
  // The law gives no speed at the threshold, and a run must still end.
  constexpr double least_overdrive_v = 0.01;
  const double overdrive = std::max(voltage_v - threshold_v, least_overdrive_v);
  return std::pow(overdrive, alpha) / (threshold_v + overdrive);
}

double voltage_factor(Dimension dimension, double from_v, double to_v, double threshold_v) {
  switch (dimension) {
    case Dimension::energy:
      return std::pow(to_v / from_v, 2);
    case Dimension::power:
      return to_v / from_v;
    case Dimension::time:
      return gate_speed(from_v, threshold_v) / gate_speed(to_v, threshold_v);
    case Dimension::frequency:
      return gate_speed(to_v, threshold_v) / gate_speed(from_v, threshold_v);
    default:
      return 1;
  }
}

/// Fitted to CACTI 7's memories from 22 to 65 nm, and assumed to hold for logic too.
double process_exponent(Dimension dimension) {
  constexpr double delay_exponent = 0.8;
  switch (dimension) {
    case Dimension::energy:
      return 1.85;
    case Dimension::area:
      return 1.9;
    case Dimension::power:
      return 0.45;
    case Dimension::time:
      return delay_exponent;
    case Dimension::frequency:
      return -delay_exponent;
    default:
      return 0;
  }
}

}  // namespace

void Technology::declare(Schema& schema) {
  constexpr const char* scaling = condition::scaling;
  constexpr Bounds<double> volts{0.01, 10};
  schema.flag({"technology.scaling", "true",
               "Whether costs follow sizes, voltage and process, or all hold as written"},
              scales);
  schema.quantity({"technology.process", "", "The node; that of each cost if unset", scaling,
                   condition::process_costs},
                  process_m, Dimension::length, {1e-9, 1e-6});
  schema.quantity({"technology.threshold_voltage", "0.35 V", "Of the transistors (assumed)",
                   scaling, condition::chosen_voltage},
                  threshold_v, Dimension::voltage, {0, 10});
  schema.quantity({"technology.min_voltage", "0.5 V", "The lowest supply that works (assumed)",
                   scaling, condition::chosen_voltage},
                  min_voltage_v, Dimension::voltage, volts);
  schema.quantity({"technology.max_voltage", "1.1 V", "The highest that is safe (assumed)", scaling,
                   condition::chosen_voltage},
                  max_voltage_v, Dimension::voltage, volts);
  schema.quantity(
      {"technology.max_area", "45000 mm2", "Of one chip; this is a square on a 300 mm wafer"},
      max_area_m2, Dimension::area, {1e-12, 1e6});
  schema.cost({"technology.sram.access_time", "1.527 ns at 22 nm and 0.8 V and 256 KiB (CACTI 7)",
               "Of any memory on the chip", scaling, condition::clocked_logic},
              sram_access_time, Dimension::time, {1e-15, 1});
  schema.cost(
      {"technology.sram.area_per_kib", "1250 um2 at 22 nm and 256 KiB and 128 bits (assumed)",
       "Of shared memory, FIFOs and routing tables", scaling, condition::priced_sram},
      sram_area_per_kib, Dimension::area);
  schema.cost({"technology.sram.leakage_per_kib", "0.1 uW at 22 nm and 0.8 V (assumed)",
               "Of the same memories", scaling, condition::priced_sram},
              sram_leakage_per_kib, Dimension::power);
}

void Technology::check(const Node& chip) const {
  if (threshold_v >= min_voltage_v || min_voltage_v > max_voltage_v) {
    throw InputError(chip.where_is("technology"),
                     fmt::format("the technology's voltages of {}, {} and {} V are out of order",
                                 threshold_v, min_voltage_v, max_voltage_v),
                     "Make threshold_voltage less than min_voltage, and that at most max_voltage.");
  }
}

Cost Technology::at_supply(Cost cost, Dimension dimension, std::optional<double> voltage_v) const {
  if (scales && process_m && cost.at.process_m) {
    cost.scale(std::pow(*process_m / *cost.at.process_m, process_exponent(dimension)));
    cost.at.process_m = process_m;
  }
  if (scales && voltage_v && cost.at.voltage_v) {
    cost.scale(voltage_factor(dimension, *cost.at.voltage_v, *voltage_v, threshold_v));
    cost.at.voltage_v = voltage_v;
  }
  return cost;
}

double Technology::highest_clock_hz(const std::vector<Cost>& limits,
                                    std::optional<double> voltage_v) const {
  double highest = std::numeric_limits<double>::infinity();
  for (const Cost& limit : limits) {
    highest = std::min(highest, at_supply(limit, Dimension::frequency, voltage_v).value);
  }
  return highest;
}

std::optional<double> Technology::lowest_voltage(const std::vector<Cost>& limits,
                                                 double clock_hz) const {
  if (limits.empty()) {
    return std::nullopt;
  }
  constexpr double millivolts = 1000;
  for (double step = std::ceil(min_voltage_v * millivolts - 1e-6);
       step < max_voltage_v * millivolts; ++step) {
    if (highest_clock_hz(limits, step / millivolts) >= clock_hz) {
      return step / millivolts;
    }
  }
  return max_voltage_v;
}

Cost Technology::access_time_of(Sram memory) const {
  Cost time = sram_access_time;
  scale_access_time(time, memory);
  return time;
}

Cost Technology::sram_clock_limit(Sram memory) const {
  const Cost time = access_time_of(memory);
  return {1 / time.value, time.source, time.at};
}

Footprint Technology::sram_footprint(Sram memory, std::optional<double> voltage_v) const {
  if (memory.bytes == 0) {
    return {};
  }
  Cost area = at_supply(sram_area_per_kib, Dimension::area, voltage_v);
  scale_area_per_kib(area, memory);
  const Cost leakage = at_supply(sram_leakage_per_kib, Dimension::power, voltage_v);
  return memory.bytes / 1024 * Footprint{area.value, leakage.value};
}

std::int64_t OperatingPoint::cycles_to_access(Sram memory) const {
  constexpr double rounding_slack = 1e-9;
  const double cycles =
      at_supply(technology.access_time_of(memory), Dimension::time).value * clock_hz;
  return static_cast<std::int64_t>(std::max(std::ceil(cycles - rounding_slack), 1.0));
}

void scale_with_units(Cost& cost, double units, double share) {
  cost.scale(1 + share * (take_ratio(cost.at.units, units) - 1));
}

}  // namespace spikeloom
