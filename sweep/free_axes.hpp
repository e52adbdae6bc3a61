#pragma once

#include "sweep/table.hpp"

namespace spikeloom::sweep {

/// A warning for each numeric axis of the chip along which an objective improves while nothing gets
/// worse, wherever the other axes stand.
std::vector<std::string> warn_of_free_axes(const Study& study, const Table& table,
                                           const std::vector<Objective>& objectives);

}  // namespace spikeloom::sweep
