// How single figures are written for a person.
#pragma once

#include <string>
#include <string_view>

#include "base/value.hpp"

namespace spikeloom {

/// An energy of a chip whose costs are relative, as "1,200 units".
std::string format_relative_energy(double joules);

/// A value without a unit, for a table's cell. A long one is cut short, and null is a dash.
std::string format_plain(const Value& value);

/// A figure of a summary, in the unit that its dotted key names.
std::string format_figure(std::string_view key, const Value& value, bool energy_is_relative);

}  // namespace spikeloom
