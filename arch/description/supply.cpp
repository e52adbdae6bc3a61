#include "arch/description/supply.hpp"

#include <fmt/core.h>

#include "base/settings/detail/reference_point.hpp"
#include "base/text.hpp"

namespace spikeloom {

void Supply::declare(Schema& schema, Setting setting) {
  constexpr Bounds<double> volts{1e-3, 100};
  const auto read = [this, volts](const Node& node, const std::string& name) -> Value {
    *this = {.is_auto = lower_case(read_text(node, name)) == "auto"};
    if (is_auto) {
      return "auto";
    }
    if (!parse_quantity(node.text, Dimension::voltage)) {
      throw InputError(node.where, fmt::format("'{}' cannot be {}", name, quote(node.text)),
                       "Write a voltage like 0.8 V or 650 mV, or 'auto'.");
    }
    voltage_v = read_quantity(node, name, Dimension::voltage, volts);
    return node.text;
  };
  schema.custom(setting, describe(volts, Dimension::voltage) + ", or auto", read);
}

std::optional<double> Supply::resolve(const Technology& technology, const std::vector<Cost>& limits,
                                      double clock_hz) const {
  if (!technology.scales) {
    return std::nullopt;
  }
  return is_auto ? technology.lowest_voltage(limits, clock_hz) : voltage_v;
}

void scale_to_supply(const std::vector<BoundCost>& costs, const OperatingPoint& point,
                     const Node& section, const std::string& prefix) {
  for (const auto& [key, dimension, cost] : costs) {
    if (const std::string size = first_size_of(cost->at); !size.empty()) {
      throw InputError(
          section.where_is(key),
          fmt::format("'{}{}' names {}, but no law scales it with that", prefix, key, size),
          "Leave that out. The default in 'spikeloom describe' shows what a cost can name.");
    }
    // Otherwise the clock would be the same at any voltage, and a lower one would be free.
    if (dimension == Dimension::frequency && point.voltage_v && !cost->at.voltage_v) {
      throw InputError(section.where_is(key),
                       fmt::format("the chip has a voltage, but '{}{}' names none", prefix, key),
                       "Write it like '800 MHz at 0.8 V'.");
    }
    *cost = point.at_supply(*cost, dimension);
  }
}

}  // namespace spikeloom
