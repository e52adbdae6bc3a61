#pragma once

#include "arch/description/chip.hpp"
#include "arch/results.hpp"
#include "noc/routes.hpp"
#include "noc/traffic.hpp"

namespace spikeloom {

/// The mesh cycles for which so many flits keep a link, within a chip or between two.
Cycles link_busy_cycles(const Chip& chip, LinkId link, std::uint64_t flits);

/// The links that carried anything in a run of so many mesh cycles.
std::vector<LinkResult> describe_links(const Chip& chip, const MeshTraffic& traffic, double cycles);

/// At `fast`, says so if a link is loaded beyond where that level can be trusted.
std::vector<std::string> saturation_warnings(const std::vector<LinkResult>& links, Timing timing,
                                             double active_share = 1);

/// The same for a run on a chip, whose cores can also saturate the mesh by not keeping up.
std::vector<std::string> saturation_warnings(const HardwareResults& hardware, Timing timing);

/// Says so if some of `noc.faults` come after a run of this duration has ended.
std::vector<std::string> warn_of_late_faults(const Chip& chip, double duration_s);

/// The size of the fullest routing table. Throws InputError if it is beyond the chip's limit.
std::size_t check_routing_tables(const Chip& chip, const RouteTable& routes);

}  // namespace spikeloom
