#include "report/figures.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"
#include "base/units.hpp"
#include "report/json.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"

namespace spikeloom {
namespace {

/// A fast chip's product is far below the attojoule, at which `format_quantity` ends.
std::string format_energy_delay(double joule_seconds) {
  if (joule_seconds == 0) {
    return "0";
  }
  if (joule_seconds >= 1e-18) {
    return format_quantity(joule_seconds, Dimension::energy) + "·s";
  }
  return joule_seconds >= 1e-21 ? fmt::format("{:.4g} zJ·s", joule_seconds * 1e21)
                                : fmt::format("{:.4g} yJ·s", joule_seconds * 1e24);
}

}  // namespace

std::string format_relative_energy(double joules) {
  const double units = joules * 1e12;
  return (units < 1000 ? fmt::format("{:.4g}", units) : with_commas(std::llround(units))) +
         " units";
}

std::string format_plain(const Value& value) {
  constexpr std::size_t longest = 60;
  if (const auto* real = std::get_if<double>(&value.content())) {
    return fmt::format("{:.6g}", *real);
  }
  const auto* text = std::get_if<std::string>(&value.content());
  const std::string whole = text != nullptr ? *text : to_script_json(value);
  if (whole.size() > longest) {
    return fmt::format("{:.{}}...", whole, longest);
  }
  return whole == "null" ? "-" : whole;
}

std::string format_figure(std::string_view key, const Value& value, bool energy_is_relative) {
  const std::optional<double> number = number_in(value);
  if (!number) {
    return format_plain(value);
  }
  if (key == "assumed_energy_share") {
    return percent(*number);
  }
  const Dimension dimension = dimension_of(key);
  const bool is_energy_delay = holds_energy(key) && dimension == Dimension::none;
  if (is_energy_delay) {
    return energy_is_relative ? format_relative_energy(*number) + "·s"
                              : format_energy_delay(*number);
  }
  if (energy_is_relative && holds_energy(key)) {
    return format_relative_energy(*number) + (dimension == Dimension::power ? " a second" : "");
  }
  return dimension == Dimension::none ? format_plain(value) : format_quantity(*number, dimension);
}

}  // namespace spikeloom
