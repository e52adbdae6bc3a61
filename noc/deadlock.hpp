#pragma once

#include "base/error.hpp"
#include "noc/routes.hpp"

namespace spikeloom {

/// Follows every way between two routers, and every route in the table. Throws InputError if a way
/// never arrives, or if packets could wait for each other's virtual channels in a cycle. Without
/// such a cycle there is no deadlock (Dally and Seitz 1987).
void check_free_of_deadlock(const RouteTable& routes, const Location& where);

}  // namespace spikeloom
