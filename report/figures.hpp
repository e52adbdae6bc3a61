// How single figures and counts are written for a person.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/value.hpp"

namespace spikeloom {

/// "1 spike" or "1,200 spikes". Without a `plural`, the noun gains an s.
std::string format_count(std::uint64_t count, std::string_view noun, std::string_view plural = {});

/// An energy of a chip whose costs are relative, as "1,200 units".
std::string format_relative_energy(double joules);

/// A value without a unit, for a table's cell. A long one is cut short, and null is a dash.
std::string format_plain(const Value& value);

/// A figure of a summary, in the unit that its dotted key names.
std::string format_figure(std::string_view key, const Value& value, bool energy_is_relative);

}  // namespace spikeloom
