#pragma once

#include "base/error.hpp"
#include "noc/routes.hpp"

namespace spikeloom {

/// Follows the ways between up to so many routers, spread over the grid. Throws InputError if one
/// never arrives.
void check_ways_arrive(const Topology& topology, std::size_t most_routers, const Location& where);

/// Follows every way between two routers, and every route in the table. Throws InputError if
/// packets could wait for each other's virtual channels in a cycle. Without such a cycle there is
/// no deadlock (Dally and Seitz 1987).
void check_free_of_deadlock(const RouteTable& routes, const Location& where);

}  // namespace spikeloom
