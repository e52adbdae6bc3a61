#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "noc/traffic_patterns.hpp"

namespace spikeloom {

inline constexpr std::int64_t longest_test_packet = 65'536;

/// Reads a CSV file with the columns created, source, destination and flits, in any order and among
/// others. A destination may be several nodes with spaces between them.
std::vector<TestPacket> read_trace(std::string_view bytes, const std::string& file,
                                   const Topology& topology);

/// Reads such a file, or the packets.csv of a run, whose times become cycles of this clock.
std::vector<TestPacket> read_any_trace(std::string_view bytes, const std::string& file,
                                       const Topology& topology, double clock_hz);

/// Reads a CSV file with the columns source, destination and rate, and perhaps flits.
std::vector<Flow> read_rates(std::string_view bytes, const std::string& file,
                             const Topology& topology, std::uint32_t usual_flits);

}  // namespace spikeloom
