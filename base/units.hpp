#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spikeloom {

/// What a number measures. Values are held in SI units, and memory in bytes.
enum class Dimension : std::uint8_t {
  none,
  time,
  frequency,
  energy,
  power,
  area,
  memory,
  length,
  voltage,
  current,
  conductance,
  capacitance_per_length
};

/// Reads "200 MHz", "2.8pJ", "5 µs" or "256 KiB". Gives nothing if the unit is missing or measures
/// something else. Zero needs no unit, and a plain number may be a percentage.
std::optional<double> parse_quantity(std::string_view text, Dimension dimension);

/// The same for a quantity of whichever dimension its unit has.
std::optional<double> parse_any_quantity(std::string_view text);

/// Four significant digits with the best prefix: 2.8e-12 joules is "2.8 pJ".
std::string format_quantity(double value, Dimension dimension);

/// "frequency", "energy" and so on.
std::string_view name_of(Dimension dimension);
/// How such a quantity is written, for messages.
std::string_view examples_of(Dimension dimension);

}  // namespace spikeloom
